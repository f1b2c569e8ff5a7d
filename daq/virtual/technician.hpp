#pragma once

#include "daq/virtual/breather.hpp"
#include "daq/virtual/circuit.hpp"

namespace pftlab::virtual_lab {

/// Works the tap and the gases of a circuit by hand, a little late and never exactly.
class Technician {
 public:
  explicit Technician(unsigned seed) : chance_(seed) {}

  /// Does what a prompt asks of the circuit.
  void prepare(double step_s, Prompt prompt, Circuit& circuit);
  /// Whether the tap stands towards the circuit.
  bool turn_tap(double step_s, bool wanted, const Breather& patient);
  /// The needle valve's flow in L/min, trimmed by eye to keep the resting level.
  double feed_oxygen(double step_s, bool on_circuit, double resting_bell_L,
                     const Physiology& patient);

 private:
  Chance chance_;
  Cue cue_ = Cue::off_mouthpiece;

  double left_to_add_L_ = 0;

  bool was_breathing_out_ = false;
  std::optional<double> turning_s_;

  std::optional<double> oxygen_L_min_;
  double since_trim_s_ = 0;
  double seen_L_ = 0;
};

}  // namespace pftlab::virtual_lab
