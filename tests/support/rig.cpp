#include "tests/support/rig.hpp"

#include <algorithm>

namespace pftlab::testing {
namespace {

/// The inverse of a screen that reads `volts` (1 + 0.006 Q) for each L/s, as a series.
FlowBranch inverse_of(double volts) {
  return {{1 / volts, -0.006 / std::pow(volts, 2), 0.000062 / std::pow(volts, 3)}};
}

}  // namespace

Rig::Rig(const virtual_lab::Physiology& patient, unsigned seed, double rate_Hz)
    : Rig(patient, virtual_lab::VirtualLab::Options{seed, rate_Hz}) {}

Rig::Rig(const virtual_lab::Physiology& patient, const virtual_lab::VirtualLab::Options& options)
    : lab(options) {
  lab.seat(patient);
  setup.gains = {.flow = FlowCurve{0.018, inverse_of(0.49), inverse_of(0.505)}};
  setup.gains.settings = {{"typed_room_temperature", 22},
                          {"typed_barometer", 100.4},
                          {"typed_humidity", 45},
                          {"box_L_per_kPa", 800 / (1.4 * 100.4)},
                          {"box_time_constant_s", 20}};
  setup.context.earlier = {{"VC", patient.vc_L()}};
  setup.keys = {{"weight_kg", std::to_string(patient.weight_kg)}};
  setup.controllers = Registry::installed().controllers();
}

Procedure Rig::procedure(std::string_view test) const {
  return Registry::installed().test(test).procedure(lab.info(), setup.context).value();
}

Recording Rig::record(std::string_view test) {
  RunOutcome outcome = ProcedureRun(lab, procedure(test), setup).finish();
  if (!outcome.failure.empty()) throw Failure(outcome.failure);
  return outcome.recording.value();
}

bool run_to(ProcedureRun& run, std::size_t index, double seconds) {
  while (run.step_index() < index || (run.step_index() == index && run.live().step_s < seconds)) {
    if (!run.step()) return false;
  }
  return true;
}

bool run_to(ProcedureRun& run, std::string_view phase, double seconds) {
  const std::vector<Step>& steps = run.procedure().steps;
  return run_to(run, std::ranges::find(steps, phase, &Step::phase) - steps.begin(), seconds);
}

}  // namespace pftlab::testing
