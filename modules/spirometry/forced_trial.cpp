#include "modules/spirometry/forced_trial.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "models/signal/statistics.hpp"
#include "modules/spirometry/facts.hpp"
#include "modules/spirometry/forced_faults.hpp"
#include "modules/spirometry/forced_indices.hpp"
#include "modules/spirometry/quiet_breath.hpp"
#include "modules/spirometry/zero_level.hpp"
#include "modules/toolkit/faults.hpp"

namespace pftlab::spirometry {
namespace {

constexpr double kLargestVitalCapacity_L = 15;
constexpr double kLargestFlow_L_s = 40;
constexpr double kLongestPause_s = 2;    // ATS/ERS 2019; unconfirmed
constexpr double kLongestRise_s = 0.15;  // likewise
constexpr double kLatestPeak = 0.4;
constexpr double kLongestCough_s = 0.25;
constexpr double kSmallestLateSurge_L_s = 0.6;  // Straining alone ripples the tail by half this.
constexpr double kClosingFlow_L_s = 0.15;
constexpr double kLongSilence_s = 1.5;
constexpr double kStraightEnd_s = 0.16;
constexpr double kSmallestMissedVolume_L = 0.04;

class Inspection {
 public:
  Inspection(const Spirogram& spirogram, const Blow& blow, const Rules& rules, Trial& trial)
      : spirogram_(spirogram),
        volume_(spirogram.volume),
        blow_(blow),
        rules_(rules),
        trial_(trial) {}

  void check_start(const Recording& recording) {
    const Values& values = trial_.values;
    if (!within_limit(values.at("BEV"), rules_.extrapolated_volume.of(blow_.fvc_L())))
      found(BlowFault::hesitation, blow_.time_zero_s);
    if (values.find("hesitation_time") >
        recording.number(fact::kLongestPause).value_or(kLongestPause_s))
      found(BlowFault::long_pause, blow_.time_zero_s);
    if (values.find("rise_time") > recording.number(fact::kLongestRise).value_or(kLongestRise_s))
      found(BlowFault::slow_rise, blow_.time_zero_s);
    if (expired_by(blow_.peak_s) > rules_.latest_peak.value_or(kLatestPeak) * blow_.fvc_L())
      found(BlowFault::weak_effort, blow_.peak_s);
    if (std::min(values.at("FEF25"), values.at("FEF50")) > 0.9 * blow_.peak_L_s &&
        values.at("FEF75") > 0.7 * blow_.peak_L_s)
      found(BlowFault::flat_peak, blow_.peak_s);
  }

  void check_interruptions() {
    for (const Interruption& pause : blow_.interruptions) {
      const bool first_second = pause.time_s <= blow_.time_zero_s + 1;
      if (!first_second && pause.rebound_L_s - pause.lowest_L_s < kSmallestLateSurge_L_s) continue;
      const bool stopped = pause.stopped_s > kLongestCough_s;
      const bool more_followed = blow_.fvc_L() - expired_by(pause.time_s) > 0.15;
      if (pause.duration_s <= kLongestCough_s)
        found(first_second ? BlowFault::cough : BlowFault::late_cough, pause.time_s);
      else if (first_second)
        found(BlowFault::blocked_mouthpiece, pause.time_s);
      else if (stopped && more_followed)
        found(BlowFault::extra_breath, pause.time_s);
    }
  }

  void check_end(const Subject& subject) {
    const bool abrupt = check_abrupt_stop(subject);
    const double effort_s = (abrupt ? blow_.arrival_s : blow_.end_s) - blow_.time_zero_s;
    // A plateau takes a second to show; time spent on it beyond that is not expiration.
    trial_.values.set("FET", std::min(effort_s, blow_.arrival_s + 1 - blow_.time_zero_s));
    if (has_fault(trial_, BlowFault::glottic_closure) ||
        has_fault(trial_, BlowFault::early_glottic_closure))
      return;

    const Plateau plateau =
        effort_s >= 10 ? rules_.plateau_from_10_s.value_or(rules_.plateau) : rules_.plateau;
    const bool level = within_limit(blow_.fvc_L() - expired_by(blow_.end_s - plateau.window_s),
                                    plateau.volume_L) &&
                       blow_.end_s - plateau.window_s > blow_.time_zero_s;
    const double shortest_s =
        subject.age_y.value_or(10) < 10 ? rules_.shortest_under_10_years_s : rules_.shortest_s;
    const double held_s = blow_.end_s - blow_.time_zero_s;
    const bool long_enough =
        rules_.long_enough_s && held_s >= *rules_.long_enough_s - volume_.period_s;
    if (!long_enough && (!level || held_s < shortest_s)) found(BlowFault::early_end, blow_.end_s);
    if (!level && took_extra_breath()) found(BlowFault::extra_breath, blow_.end_s);
  }

  void check_filling() {
    const auto fivc_L = trial_.values.find("FIVC");
    const Tolerance allowed = rules_.fivc_excess.value_or(*all_rules().front().fivc_excess);
    if (fivc_L && !within_limit(*fivc_L - blow_.fvc_L(), allowed.of(blow_.fvc_L())))
      found(BlowFault::incomplete_filling, blow_.refilled->time_s);
  }

  void check_sensor(const Recording& recording) {
    if (const auto tail = steady_tail(volume_, blow_)) {
      found(tail->flow_L_s < 0 && !spirogram_.flow_was_measured ? BlowFault::leak
                                                                : BlowFault::zero_flow,
            tail->time_s);
    }
    if (!spirogram_.flow_was_measured) return;
    const auto clipped_s = find_clipping(recording.raw("flow_L_s"), blow_.time_zero_s,
                                         std::min(blow_.arrival_s, blow_.peak_s + 1));
    if (clipped_s) found(BlowFault::clipping, *clipped_s);
  }

 private:
  void found(BlowFault fault, double time_s) { report(trial_, fault, time_s); }
  double expired_by(double time_s) const { return volume_.at(time_s) - blow_.full.value; }

  /// Whether the flow, had it gone on fading as it did, would have brought much more air.
  bool check_abrupt_stop(const Subject& subject) {
    const double stop_s = blow_.arrival_s;
    if (blow_.end_s - stop_s < 0.4) return false;
    const double last_flow =
        std::min(volume_.slope(stop_s - 0.08, stop_s), volume_.slope(stop_s - 0.5, stop_s));
    const double earlier_flow = volume_.slope(stop_s - 0.28, stop_s - 0.2);
    const double fading_s =
        earlier_flow > 1.1 * last_flow ? 0.2 / std::log(earlier_flow / last_flow) : 2;
    const double missed_L = last_flow * (fading_s - 0.04) - (blow_.fvc_L() - expired_by(stop_s));
    if (last_flow <= 0.04 || missed_L <= kSmallestMissedVolume_L) return false;
    // A small child's flow falls straight to nothing, since the chest wall ends the blow.
    const double slowing_L_s2 = (earlier_flow - last_flow) / 0.2;
    if (subject.age_y.value_or(10) < 10 && last_flow < kStraightEnd_s * slowing_L_s2) return false;
    // Most people end at a trickle and soon breathe in, which is no fault.
    if (last_flow < kClosingFlow_L_s && blow_.end_s - stop_s < kLongSilence_s) return false;
    if (last_flow < kClosingFlow_L_s)
      found(BlowFault::abrupt_end, stop_s);
    else
      found(stop_s < blow_.time_zero_s + 1 ? BlowFault::early_glottic_closure
                                           : BlowFault::glottic_closure,
            stop_s);
    return true;
  }

  bool took_extra_breath() const {
    return blow_.emptied_again && blow_.empty.value - blow_.refilled->value < blow_.fvc_L() / 2 &&
           blow_.emptied_again->value > blow_.empty.value + 0.025;
  }

  const Spirogram& spirogram_;
  const Signal& volume_;
  const Blow& blow_;
  const Rules& rules_;
  Trial& trial_;
};

void move_marks(ForcedCurve& curve, const Recording& recording) {
  Blow& blow = *curve.blow;
  curve.found_end_s = blow.end_s;
  if (const auto shift_s = recording.number(fact::kTimeZeroShift))
    blow.time_zero_s =
        std::clamp(blow.time_zero_s + *shift_s, blow.full.time_s,
                   std::max(blow.time_zero_s, (blow.full.time_s + blow.arrival_s) / 2));
  const auto lasts_s = recording.number(fact::kBlowEnd);
  if (!lasts_s || blow.time_zero_s + *lasts_s >= blow.end_s) return;
  const Signal& volume = curve.spirogram.volume;
  blow.end_s = std::max(blow.time_zero_s + *lasts_s, blow.peak_s + volume.period_s);
  if (blow.end_s >= blow.empty.time_s) return;
  blow.empty = {volume.index_at(blow.end_s), blow.end_s, volume.at(blow.end_s), true};
  blow.arrival_s = std::min(blow.arrival_s, blow.end_s);
  // The breath in that follows does not set out from this volume.
  if (blow.arrival_s == blow.end_s) blow.refilled = blow.emptied_again = std::nullopt;
  std::erase_if(blow.interruptions,
                [&](const Interruption& pause) { return pause.time_s > blow.end_s; });
}

/// A blast inwards followed by a long, fading tail is a blow with the wrong sign.
bool is_upside_down(const ForcedCurve& curve, const Rules& rules) {
  const Spirogram& upright = curve.spirogram;
  const auto early_share = [](const Spirogram& spirogram, const Blow& blow) {
    return (spirogram.volume.at(blow.peak_s) - blow.full.value) / blow.fvc_L();
  };
  const auto skew = [](const Blow& blow) {
    return (blow.arrival_s - blow.time_zero_s) * blow.peak_L_s / blow.fvc_L();
  };
  if (curve.blow && skew(*curve.blow) > 2.5 && early_share(upright, *curve.blow) < 0.3)
    return false;
  Spirogram flipped = upright;
  for (double& sample : flipped.volume.samples) sample = -sample;
  for (double& sample : flipped.flow.samples) sample = -sample;
  const auto other = find_blow(flipped, rules);
  if (!other || other->peak_L_s < 1 || skew(*other) < 3 || early_share(flipped, *other) > 0.3)
    return false;
  return !curve.blow ||
         (other->fvc_L() > 0.8 * curve.blow->fvc_L() && skew(*other) > 1.5 * skew(*curve.blow));
}

}  // namespace

ForcedCurve read_forced_curve(const Recording& recording, const Rules& rules) {
  ForcedCurve curve{read_spirogram(recording)};
  curve.blow = find_blow(curve.spirogram, rules);
  if (is_upside_down(curve, rules))
    throw recording.error(
        "the blow points the wrong way: expiration must be positive, or add --set "
        "expiration=negative");
  if (!curve.blow) return curve;
  // In very severe obstruction a quiet breath can be faster than the blow, but not larger.
  const bool by_size = is_quiet_breath(curve.spirogram, *curve.blow);
  if (by_size) {
    curve.blow = find_blow(curve.spirogram, rules, by_size);
    curve.is_quiet = is_quiet_breath(curve.spirogram, *curve.blow);
  }
  if (curve.blow->fvc_L() > kLargestVitalCapacity_L || curve.blow->peak_L_s > kLargestFlow_L_s) {
    throw recording.error(
        phrase("no one blows {:.4g} L at {:.4g} L/s: check the units of the columns, and the "
               "sampling rate",
               curve.blow->fvc_L(), curve.blow->peak_L_s));
  }
  if (const auto offset = confirmed_zero_error(curve.spirogram, *curve.blow)) {
    curve.spirogram.remove_flow_offset(*offset);
    curve.blow = find_blow(curve.spirogram, rules, by_size);
    curve.zero_was_corrected = true;
  }
  if (curve.blow) move_marks(curve, recording);
  return curve;
}

Trial analyse_blow(const ForcedCurve& curve, const Recording& recording, const Rules& rules,
                   const Subject& subject) {
  Trial trial;
  if (curve.blow) {
    measure(curve.spirogram, *curve.blow, rules, trial.values);
    trial.marks.set("time_zero_s", curve.blow->time_zero_s);
  }
  if (curve.blow && !curve.is_quiet) {
    Inspection inspection(curve.spirogram, *curve.blow, rules, trial);
    inspection.check_sensor(recording);
    inspection.check_start(recording);
    inspection.check_interruptions();
    inspection.check_end(subject);
    inspection.check_filling();
    if (curve.zero_was_corrected) report(trial, BlowFault::zero_corrected, 0);
  } else {
    report(trial, BlowFault::no_blow, 0);
  }
  moved_handle(recording, fact::kTimeZeroShift, "the marks of the blow", trial);
  moved_handle(recording, fact::kBlowEnd, "the marks of the blow", trial);
  judge_blow(trial, rules, false);
  return trial;
}

}  // namespace pftlab::spirometry
