#pragma once

#include "apps/services/station/station.hpp"
#include "apps/services/study/analysis/study.hpp"
#include "apps/services/study/workflow/protocol.hpp"
#include "apps/services/study/workflow/typed_results.hpp"
#include "daq/virtual/virtual_lab.hpp"

namespace pftlab {

/// Has the virtual engineer make every calibration and check that is due or failed, or only
/// those that guard some inputs.
void commission(Station& station, virtual_lab::VirtualLab& lab,
                const std::filesystem::path& scratch, std::optional<Inputs> only_for = {});
/// Those that its tests need.
Inputs inputs_for(const Protocol& protocol, const DeviceInfo& device);

/// The keys that name a virtual patient as such.
std::vector<Key> keys_of(const virtual_lab::Physiology& patient);

/// Each test of the protocol that the lab can run, until it is done. The recordings are saved in
/// `folder`.
Study run_virtual_study(Station& station, virtual_lab::VirtualLab& lab,
                        const virtual_lab::Physiology& patient, const Protocol& protocol,
                        const std::filesystem::path& folder);

/// What the virtual analyser of a test that is only typed shows for this patient.
TypedEntry virtual_entry(const Test& test, const virtual_lab::Physiology& patient,
                         const Stage& stage);

}  // namespace pftlab
