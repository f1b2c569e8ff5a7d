#pragma once

#include "modules/api/trace.hpp"

namespace pftlab::gas_transfer {

/// Valves that the rig lacks are turned by hand, and analysers that are read by eye measure a bag.
Procedure transfer_procedure(const DeviceInfo& device, const StudyContext& context);
std::vector<Trace> transfer_traces(const StudyContext& context);

// The syringe test takes these steps too.
Step zero_analysers();
std::vector<Step> read_test_gas();
/// The steps that fill a bag from a breath out, after a breath in of the readout `inspired_L`.
std::vector<Step> fill_bag(const DeviceInfo& device, Prompt prompt);
std::vector<Step> read_bag();

/// The line at 90 % of the VC, which the breath in must pass.
Series line_to_pass(double vc_L);

}  // namespace pftlab::gas_transfer
