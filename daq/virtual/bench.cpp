#include "daq/virtual/bench.hpp"

#include <numbers>

namespace pftlab::virtual_lab {
namespace {

using std::numbers::pi;

constexpr double kPause_s = 1.5;
constexpr double kInjection_s = 4;

}  // namespace

void Bench::stroke(double step_s, double peak_L_s) {
  if (stroked_s_ >= stroke_s_ + kPause_s && peak_L_s > 0) {
    stroke_s_ = pi / 2 * kSyringe_L / (peak_L_s * (1 + chance_.normal(0.04)));
    stroked_s_ = 0;
    direction_ = -direction_;
  }
  const auto position = [&] {
    return stroke_s_ > 0 ? -std::cos(pi * std::min(1.0, stroked_s_ / stroke_s_)) * kSyringe_L / 2
                         : 0;
  };
  const double before_L = position();
  stroked_s_ += step_s;
  syringe_flow_L_s = direction_ * (position() - before_L) / step_s;
}

void Bench::step(double step_s, Prompt prompt) {
  since_s_ = prompt.cue == prompt_.cue && prompt.target == prompt_.target ? since_s_ + step_s : 0;
  prompt_ = prompt;
  const auto asked = [&](Cue cue) { return prompt.cue == cue; };
  stroke(step_s, asked(Cue::stroke_syringe) ? prompt.target : 0);
  // An injection that has begun is finished.
  if (since_s_ == 0 && (asked(Cue::inject_air) || asked(Cue::inject_test_gas))) {
    left_to_inject_L_ = last_injection_L = prompt.target;
    injected = asked(Cue::inject_air) ? Mixture{} : kTestGas;
  }
  injected_L = std::min(left_to_inject_L_, last_injection_L * step_s / kInjection_s);
  left_to_inject_L_ -= injected_L;
  load_kPa = asked(Cue::load_bell) ? prompt.target : 0;
  mouth_kPa = asked(Cue::apply_pressure) ? prompt.target : 0;
  if (asked(Cue::run_stopwatch)) stopwatch_s = since_s_ + step_s;

  gas.reset();
  if (asked(Cue::apply_room_air)) gas = Mixture{};
  if (asked(Cue::apply_test_gas)) gas = kTestGas;
}

}  // namespace pftlab::virtual_lab
