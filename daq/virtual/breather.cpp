#include "daq/virtual/breather.hpp"

#include <algorithm>
#include <numbers>
#include <utility>

namespace pftlab::virtual_lab {
namespace {

using std::numbers::pi;

constexpr double kReaction_s = 0.25;

constexpr double kWanderKept = 0.6;  // From one breath to the next.
constexpr double kSwallow_s = 1.5;
constexpr double kHeart_Hz = 1.2;

}  // namespace

void Breather::aim(double target_L, double duration_s) {
  from_L_ = volume_L_;
  to_L_ = target_L;
  glide_s_ = std::max(duration_s, pi / 2 * std::abs(to_L_ - from_L_) / body_.widest_flow_L_s);
  glided_s_ = 0;
}

double Breather::glide(double step_s) {
  glided_s_ = std::min(glide_s_, glided_s_ + step_s);
  if (glide_s_ <= 0) return 0;
  const double share = steady_ ? glided_s_ / glide_s_ : rise(glided_s_, glide_s_);
  return (volume_L_ - std::lerp(from_L_, to_L_, share)) / step_s;
}

void Breather::begin(Prompt prompt) {
  const Cue before = std::exchange(cue_, prompt.cue);

  swallowing_s_ = 0;
  swallow_at_s_ = -1;
  const double shortfall_L = std::abs(chance_.normal(body_.habits.effort * body_.vc_L()));

  if (cue_ == Cue::off_mouthpiece) mistake_.clear();
  if (before == Cue::off_mouthpiece) breaths_ = 0;
  if (cue_ == Cue::breathe_in_fully)
    aim(body_.tlc_L - shortfall_L, before == Cue::breathe_out_fully ? 3.5 : 2);
  else if (cue_ == Cue::breathe_in_fast)
    aim(body_.tlc_L - shortfall_L, 1.1);
  else if (cue_ == Cue::breathe_out_fully)
    aim(std::min(volume_L_, body_.rv_L + std::min(shortfall_L, (body_.frc_L - body_.rv_L) / 4)),
        2 + 1.5 * body_.compartments[1].emptying_s * (volume_L_ - body_.rv_L) / body_.vc_L());
  else if (cue_ != Cue::breathe_normally || before != Cue::off_mouthpiece)
    aim(volume_L_, 0);
  steady_ = prompt.target > 0 && (cue_ == Cue::breathe_in_fully || cue_ == Cue::breathe_out_fully);
  if (steady_) glide_s_ = std::abs(to_L_ - from_L_) / (prompt.target * (1 + chance_.usual(0.04)));
}

void Breather::begin_inspiration() {
  const Habits& habits = body_.habits;
  ++breaths_;
  const double tidal_L = std::max(body_.tidal_L, guided_L_);
  breath_s_ = 60 / body_.breaths_per_min * (1 + chance_.usual(habits.irregularity)) *
              std::sqrt(tidal_L / body_.tidal_L);
  double to_L = body_.frc_L + wander_L_ + tidal_L * (1 + chance_.usual(habits.irregularity));
  if (deviation.breath_s) {
    breath_s_ = *deviation.breath_s;
    to_L = deviation.top_L.value_or(to_L + deviation.raised_L);
  } else if (deviation.sighs ? *deviation.sighs : chance_.happens(habits.sighs)) {
    breath_s_ *= 1.5;
    to_L = std::max(to_L, std::lerp(body_.frc_L, body_.tlc_L, 0.7));
  }
  aim(std::min(to_L, std::lerp(body_.frc_L, body_.tlc_L, 0.9)), 0.45 * breath_s_);
}

void Breather::begin_expiration() {
  const Habits& habits = body_.habits;
  wander_L_ = kWanderKept * wander_L_ +
              chance_.normal(habits.wander_L * std::sqrt(1 - kWanderKept * kWanderKept));

  aim(std::max(body_.frc_L + deviation.raised_L + wander_L_,
               std::lerp(body_.rv_L, body_.frc_L, 0.3)),
      0.55 * breath_s_);
  if (!deviation.is_rhythmic && chance_.happens(habits.swallows)) swallow_at_s_ = glide_s_ / 2;
}

double Breather::quiet_flow(double step_s) {
  if (swallow_at_s_ >= 0 && glided_s_ >= swallow_at_s_) {
    swallow_at_s_ = -1;
    swallowing_s_ = kSwallow_s;
  }
  swallowing_s_ -= step_s;
  if (swallowing_s_ > 0) return 0;
  if (glided_s_ >= glide_s_) {
    if (is_breathing_out() || volume_L_ < body_.frc_L + wander_L_ + body_.tidal_L / 3)
      begin_inspiration();
    else
      begin_expiration();
  }

  return glide(step_s);
}

/// The heart moves a little air, unless the glottis is shut or the chest is pressing hard.
double Breather::heartbeat_flow(double step_s, bool felt) {
  lived_s_ += step_s;
  const double before_L = ripple_L_;
  if (felt)
    relax(ripple_L_, body_.habits.heartbeat_L * std::sin(2 * pi * kHeart_Hz * lived_s_), step_s,
          0.03);
  return (before_L - ripple_L_) / step_s;
}

void Breather::strain(double step_s) {
  const double hertz = deviation.efforts_Hz.value_or(body_.breaths_per_min / 60);
  // Each effort, in or out, has its own strength and pace.
  const double before = std::exchange(effort_turns_, effort_turns_ + hertz * effort_pace_ * step_s);
  if (before == 0 || std::floor(2 * before) != std::floor(2 * effort_turns_)) {
    effort_kPa_ = 0.7 * (1 + chance_.usual(2 * body_.habits.irregularity));
    effort_pace_ = 1 + chance_.usual(body_.habits.irregularity / 2);
  }
  flow_L_s_ = 0;
  alveolar_kPa_ = -effort_kPa_ * std::sin(2 * pi * effort_turns_);
  relax(transmitted_kPa_, deviation.glottis_is_shut ? 0 : alveolar_kPa_, step_s,
        deviation.cheeks_lag_s);
  aim(volume_L_, 0);
}

void Breather::hear(double step_s, Prompt prompt) {
  heard_s_ = std::exchange(heard_, prompt.cue) == prompt.cue ? heard_s_ + step_s : 0;
  has_just_begun_ = prompt.cue != cue_ && heard_s_ >= kReaction_s;
  if (has_just_begun_) begin(prompt);
  guided_L_ = prompt.cue == Cue::breathe_normally ? prompt.target : 0;
  deviation = {};
}

void Breather::move(double step_s, bool shutter_closed) {
  if (shutter_closed && on_mouthpiece()) return strain(step_s);
  const bool rhythmic =
      cue_ == Cue::off_mouthpiece || cue_ == Cue::breathe_normally || deviation.is_rhythmic;
  flow_L_s_ = deviation.flow_L_s ? *deviation.flow_L_s
              : rhythmic         ? quiet_flow(step_s)
                                 : glide(step_s);
  volume_L_ -= flow_L_s_ * step_s;
  flow_L_s_ += heartbeat_flow(step_s, !deviation.flow_L_s && swallowing_s_ <= 0);
  alveolar_kPa_ = body_.raw_kPa_s_L * flow_L_s_;
  transmitted_kPa_ = effort_turns_ = 0;
}

}  // namespace pftlab::virtual_lab
