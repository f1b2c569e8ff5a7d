#pragma once

#include "daq/device/device.hpp"

namespace pftlab::gas_transfer {

inline Input co_analyser() { return input_named("transfer_co"); }
inline Input tracer_analyser() { return input_named("transfer_tracer"); }

/// While it is on, the patient breathes in the test gas in place of room air.
inline Output gas_valve() { return output_named("transfer_gas_valve"); }
/// While it is on, the airway is shut.
inline Output hold_valve() { return output_named("breath_hold_valve"); }
/// While it is on, the breath goes into the sample bag.
inline Output bag_valve() { return output_named("sample_bag_valve"); }

inline Cue hold_cue() { return cue_named("hold_for_transfer"); }
inline Cue read_bag_cue() { return cue_named("read_sample_bag"); }
/// Its target is what the syringe should hold, in litres.
inline Cue syringe_cue() { return cue_named("draw_syringe"); }
/// Its target is the share of test gas in air.
inline Cue mixture_cue() { return cue_named("apply_transfer_gas"); }

/// From the lips to the analysers. Unless the wiring gives it, the flow head is taken for the
/// box's.
inline double apparatus_dead_space_L(const Apparatus& apparatus) {
  return apparatus.sampling_dead_space_L.value_or(apparatus.mouthpiece_dead_space_L);
}

/// Analysers that are read by eye can only measure a bag.
inline bool has_rapid_analysers(const DeviceInfo& device) {
  return !device.read_by_eye.has_any({co_analyser(), tracer_analyser()});
}

constexpr std::string_view kTransferGas = "The test gas for gas transfer";

}  // namespace pftlab::gas_transfer
