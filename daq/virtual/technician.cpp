#include "daq/virtual/technician.hpp"

#include <utility>

namespace pftlab::virtual_lab {
namespace {

constexpr double kHandFlow_L_s = 1;
constexpr double kHandLate_s = 0.3;
constexpr double kTrimEvery_s = 30;
constexpr double kTraceReadTo_L = 0.015;

}  // namespace

void Technician::prepare(double step_s, Prompt prompt, Circuit& circuit) {
  if (std::exchange(cue_, prompt.cue) != prompt.cue) {
    if (cue_ == Cue::empty_bell || cue_ == Cue::fill_bell) circuit.refill(prompt.target);
    if (cue_ == Cue::add_oxygen) left_to_add_L_ = prompt.target * (1 + chance_.usual(0.02));
  }
  const double added_L = std::min(left_to_add_L_, kHandFlow_L_s * step_s);
  left_to_add_L_ -= added_L;
  if (added_L > 0) circuit.add_dry({0, 1, 0}, added_L);
}

bool Technician::turn_tap(double step_s, bool wanted, const Breather& patient) {
  // The heartbeat's ripple is slower than this.
  const bool turned_in = was_breathing_out_ && patient.flow_L_s() < -0.06;
  if (std::abs(patient.flow_L_s()) > 0.06) was_breathing_out_ = patient.flow_L_s() > 0;
  if (wanted && turned_in && !turning_s_) turning_s_ = std::abs(chance_.usual(kHandLate_s));
  if (!wanted) turning_s_.reset();
  if (turning_s_) *turning_s_ -= step_s;
  return turning_s_ && *turning_s_ <= 0;
}

double Technician::feed_oxygen(double step_s, bool on_circuit, double resting_bell_L,
                               const Physiology& patient) {
  if (!on_circuit) {
    oxygen_L_min_.reset();
    return 0;
  }
  if (!oxygen_L_min_) {
    oxygen_L_min_ = std::clamp(0.005 * patient.weight_kg, 0.12, 0.28);
    seen_L_ = resting_bell_L;
    since_trim_s_ = 0;
  }
  since_trim_s_ += step_s;
  if (since_trim_s_ >= kTrimEvery_s) {
    const double now_L = resting_bell_L + chance_.usual(kTraceReadTo_L);
    *oxygen_L_min_ -= 0.6 * (now_L - std::exchange(seen_L_, now_L)) * 60 / since_trim_s_;
    since_trim_s_ = 0;
  }
  return std::max(0.0, *oxygen_L_min_);
}

}  // namespace pftlab::virtual_lab
