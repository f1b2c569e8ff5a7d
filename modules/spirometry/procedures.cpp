#include "modules/spirometry/procedures.hpp"

#include <cmath>

#include "modules/spirometry/live_volume.hpp"
#include "modules/spirometry/signals.hpp"
#include "modules/toolkit/common_steps.hpp"

namespace pftlab::spirometry {
namespace {

// The blow goes on until every standard would count it as ended.
constexpr double kShortestBlow_s = 6.3;
constexpr double kShortestBlowUnder10_s = 3.3;
constexpr double kLongestBlow_s = 15.3;
constexpr double kPlateau_L = 0.012;
constexpr double kBlastBegun_L = 0.1;

Procedure after_quiet_breaths(const DeviceInfo& device, Step quiet) {
  Procedure procedure = steps::with_breathing_sensor(device);
  quiet.starts_recording = true;
  procedure.steps.push_back(std::move(quiet));
  return procedure;
}

/// The screen shows it in the moment that the cue moves on, so that the two never disagree.
bool has_plateau(const Live& live) {
  const double shortest_s = live.context.subject.age_y.value_or(kAdultAge_y) < 10
                                ? kShortestBlowUnder10_s
                                : kShortestBlow_s;
  return live.step_s >= shortest_s && live.volume_change_L(1) < kPlateau_L;
}

/// How far the blow has come, for the screen.
class BlowProgress {
 public:
  explicit BlowProgress(double expected_fvc_L) : expected_fvc_L_(expected_fvc_L) {}

  /// True once the blast has begun.
  bool follow(Live& live) {
    if (!began_s_) {
      full_L_ = live.step_extremes_L.from;
      if (live.volume_L - full_L_ <= kBlastBegun_L) return false;
      began_s_ = live.time_s;
    }
    const double blow_s = live.time_s - *began_s_;
    volume_.follow(live);
    const double last_second_L = volume_.at_btps(live.volume_change_L(1));
    highest_L_s_ = std::max(highest_L_s_, live.mean(Input::flow, 0.02));
    live.readouts = {{"blow_s", blow_s},
                     {"last_second_L", last_second_L},
                     {"plateau", has_plateau(live) ? 1 : 0},
                     {"blast_share", highest_L_s_ / best_peak_L_s(live)},
                     {"blown_share", volume_.at_btps(live.volume_L - full_L_) / expected_fvc_L_}};
    return true;
  }

 private:
  /// Before a first blow, a healthy person's peak is near twice their FVC.
  double best_peak_L_s(const Live& live) const {
    return live.context.earlier.find("PEF").value_or(1.5 * expected_fvc_L_);
  }

  LiveVolume volume_;
  double expected_fvc_L_;
  double highest_L_s_ = 0;
  double full_L_ = 0;
  std::optional<double> began_s_;
};

bool blow_has_ended(const Live& live) {
  const bool breathed_in = live.step_extremes_L.to - live.volume_L > 0.3;
  return live.operator_went_on || breathed_in || has_plateau(live);
}

}  // namespace

Procedure forced_procedure(const DeviceInfo& device, double expected_fvc_L) {
  Procedure procedure = after_quiet_breaths(device, steps::quiet_breathing(2));
  Step refill = steps::breathe_in_fully();
  refill.phase = "refill";
  refill.text = "Now a fast, full breath in.";
  refill.prompt = {Cue::breathe_in_fast};
  refill.longest_s = 5;
  const auto progress = std::make_shared<BlowProgress>(expected_fvc_L);
  const auto has_begun = [progress](Live& live) {
    return progress->follow(live) && live.step_s > 0.7;
  };
  const auto has_ended = [progress](Live& live) {
    progress->follow(live);
    return blow_has_ended(live);
  };
  procedure.steps.insert(
      procedure.steps.end(),
      {steps::breathe_in_fully(),
       {"blast", "Blast out, as hard and fast as possible.", {blast_out()}, has_begun, 8},
       {"blow",
        "Keep going, keep going, until the curve is flat.",
        {keep_blowing()},
        has_ended,
        kLongestBlow_s},
       refill});
  return procedure;
}

Procedure slow_procedure(const DeviceInfo& device) {
  Procedure procedure = after_quiet_breaths(device, steps::end_expiration(4));
  procedure.steps.insert(procedure.steps.end(), {steps::breathe_in_fully(),
                                                 steps::breathe_out_fully(), steps::recover(4)});
  return procedure;
}

Procedure mvv_procedure(const DeviceInfo& device) {
  Procedure procedure = after_quiet_breaths(device, steps::quiet_breathing(2));
  procedure.steps.insert(procedure.steps.end(),
                         {{"ventilate",
                           "As fast and as deep as possible, for 14 seconds.",
                           {breathe_hard(), 100.0F / 60},
                           {},
                           14},
                          steps::recover(2)});
  return procedure;
}

}  // namespace pftlab::spirometry
