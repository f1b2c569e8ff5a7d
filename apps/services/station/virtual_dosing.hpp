#pragma once

#include <functional>

#include "apps/services/study/workflow/dosing_run.hpp"
#include "daq/virtual/patients.hpp"

namespace pftlab {

/// A virtual patient in a stage, with what a dosing has done to them.
virtual_lab::Physiology body_in(const virtual_lab::Physiology& usual, const Stage& stage);

/// What perfect tests and a perfect dosing would give.
Values truth_of(const virtual_lab::Physiology& body, const Protocol& protocol);

/// Makes one trial with these keys. Returns the seconds that it took.
using VirtualBlow = std::function<double(const Test&, const Stage&, const std::vector<Key>&)>;

/// Does what the guide says, in virtual time. `blow` keeps `study` up to date. Throws InputError,
/// with the reason, for a patient who may not be dosed.
void lead_virtual_dosing(const Protocol& protocol, const Study& study, const VirtualBlow& blow);

}  // namespace pftlab
