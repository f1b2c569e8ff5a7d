#include "modules/spirometry/slow_manoeuvres.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "models/physiology/breathing.hpp"
#include "models/physiology/subdivisions.hpp"
#include "models/physiology/wander.hpp"
#include "models/signal/statistics.hpp"
#include "modules/spirometry/facts.hpp"
#include "modules/toolkit/capacities.hpp"
#include "modules/toolkit/faults.hpp"
#include "modules/toolkit/moved_level.hpp"

namespace pftlab::spirometry {
namespace {

constexpr std::size_t kStableBreaths = 3;
// Of the recording's largest manoeuvre: with a plateau, and without one where that has one.
constexpr double kSmallestAttempt = 0.5;
constexpr double kLargestSigh = 0.85;
// A drift fitted to chance costs little over the seconds that a manoeuvre takes.
constexpr double kErrorsForDrift = 1;
constexpr double kNotableDrift_L_s = 0.01;

constexpr Fault kNoManoeuvre{"no_manoeuvre", Status::rejected,
                             "No vital capacity was found: after quiet breathing, breathe all the "
                             "way in and all the way out."};
constexpr Fault kOneSided{
    "one_sided", Status::rejected,
    "The breath went to one extreme only: go both all the way in and all the way out."};
constexpr Fault kNoLevel{
    "no_resting_level", Status::rejected,
    "No quiet breathing came first: take at least three normal breaths before the manoeuvre."};
constexpr Fault kUnstableLevel{
    "unstable_level", Status::usable,
    "The resting level had not settled: wait for three even breaths before the manoeuvre."};
constexpr Fault kDrift{
    "drift_corrected", Status::acceptable,
    "The volume drifted, and was corrected: zero the sensor and check the lip seal."};

double range_L(std::span<const Turn> turns) {
  const auto [low, high] = std::ranges::minmax(turns, {}, &Turn::value);
  return high.value - low.value;
}

/// What lies between two runs of quiet breaths, and the quiet breaths since the last manoeuvre.
struct Stretch {
  Range span_s;
  std::vector<Breath> before;
  Manoeuvre manoeuvre;
};

/// The breath out to the residual volume may set out from one more quiet end-expiration, which
/// then is no turn but a standstill on the way. A swallow is one too, but further from the level.
std::optional<Breath> breath_before_squeeze(const Signal& volume, const Breathing& breathing,
                                            const Breath& last_quiet, const Manoeuvre& manoeuvre) {
  constexpr double step_s = 0.1;
  const auto next = std::ranges::find(breathing.breaths(), last_quiet.end.index,
                                      [](const Breath& breath) { return breath.start.index; });
  if (next == breathing.breaths().end() || next->end.time_s != manoeuvre.out.time_s ||
      manoeuvre.in.time_s < manoeuvre.out.time_s)
    return std::nullopt;
  const auto flow = [&](double time_s) { return volume.slope(time_s - step_s, time_s + step_s); };
  std::optional<Breath> found;
  double nearest_L = breathing.usual().size_L / 2;
  double fastest = 0;
  bool was_still = false;
  for (double time_s = next->inspired.time_s; time_s < next->end.time_s; time_s += step_s) {
    fastest = std::max(fastest, flow(time_s));
    const double level_L = volume.at(time_s);
    if (next->end.value - level_L < 0.05) break;
    const bool is_still =
        flow(time_s) <= fastest / 20 && level_L - next->inspired.value >= next->inspired_L() / 2;
    const double away_L = std::abs(level_L - last_quiet.end.value);
    if (!std::exchange(was_still, is_still) && is_still && away_L < nearest_L) {
      nearest_L = away_L;
      found = Breath{next->start, next->inspired, {0, time_s, level_L, true}, true};
    }
  }
  return found;
}

std::span<const Breath> last_breaths(const std::vector<Breath>& quiet) {
  return std::span(quiet).last(std::min(kStableBreaths, quiet.size()));
}

class ManoeuvreFinder {
 public:
  explicit ManoeuvreFinder(const Signal& volume) : volume_(volume), breathing_(volume) {}

  const Breathing& breathing() const { return breathing_; }

  std::vector<Stretch> attempts() const {
    std::vector<Stretch> stretches = all_stretches();
    if (stretches.empty()) return {};
    const Manoeuvre best = std::ranges::max(stretches, {}, [](const Stretch& one) {
                             return std::pair(one.manoeuvre.convincing(), one.manoeuvre.range_L());
                           }).manoeuvre;
    std::vector<Stretch> found;
    std::vector<Breath> quiet;
    for (Stretch& stretch : stretches) {
      std::ranges::copy(stretch.before, std::back_inserter(quiet));
      if (!is_attempt(stretch.manoeuvre, best)) continue;
      stretch.before = std::exchange(quiet, {});
      if (!stretch.before.empty()) {
        if (const auto one_more = breath_before_squeeze(volume_, breathing_, stretch.before.back(),
                                                        stretch.manoeuvre))
          stretch.before.push_back(*one_more);
        stretch.manoeuvre = measure(stretch.span_s, stretch.before);
      }
      found.push_back(std::move(stretch));
    }
    return found;
  }

 private:
  static bool is_attempt(const Manoeuvre& one, const Manoeuvre& best) {
    const bool stands_out = one.in.held || one.in.far || one.out.far;
    const bool like_a_sigh = !one.in.held && !one.out.far && (best.in.held || best.convincing());
    return stands_out &&
           one.range_L() >= (like_a_sigh ? kLargestSigh : kSmallestAttempt) * best.range_L();
  }

  Manoeuvre measure(Range span_s, const std::vector<Breath>& quiet) const {
    return breathing_.manoeuvre(span_s, {.mean_y = resting_level(last_breaths(quiet))->mean_L()},
                                robust_scatter_L(quiet));
  }

  std::vector<Stretch> all_stretches() const {
    const auto runs = breathing_.quiet_runs();
    std::vector<Stretch> stretches;
    std::vector<Breath> so_far;
    for (std::size_t k = 0; k <= runs.size() && !runs.empty(); ++k) {
      Stretch stretch{{k == 0 ? 0 : runs[k - 1].back().end.time_s,
                       k == runs.size() ? volume_.duration_s() : runs[k].front().start.time_s},
                      k == 0 ? std::vector<Breath>() : runs[k - 1]};
      std::ranges::copy(stretch.before, std::back_inserter(so_far));
      stretch.manoeuvre = measure(stretch.span_s, k == 0 ? runs.front() : so_far);
      stretches.push_back(std::move(stretch));
    }
    return stretches;
  }

  const Signal& volume_;
  Breathing breathing_;
};

Trial unjudged_trial(double from_s, double to_s) {
  Trial trial{.marks = {{"from_s", from_s}, {"to_s", to_s}}};
  trial.judge("VC", Status::acceptable);
  trial.judge("IC", Status::acceptable);
  return trial;
}

/// Without a resting level there is still the largest swing.
Trial bare_vital_capacity(std::span<const Turn> turns) {
  Trial trial = unjudged_trial(turns.front().time_s, turns.back().time_s);
  for (std::size_t i = 1; i < turns.size(); ++i) {
    const double swing_L = std::abs(turns[i].value - turns[i - 1].value);
    if (swing_L < 0.9 * range_L(turns)) continue;
    for (const char* index : {"VC", turns[i].is_peak ? "EVC" : "IVC"})
      trial.values.set(index, std::max(swing_L, trial.values.find(index).value_or(0)));
  }
  if (!trial.values.has("VC")) report(trial, "VC", kOneSided, turns.front().time_s);
  report(trial, "IC", kNoLevel, turns.front().time_s);
  return trial;
}

Trial measure_stretch(const Stretch& stretch, std::span<const Turn> turns, double stable_share,
                      std::optional<Point> own_rest) {
  if (stretch.before.empty()) {
    const auto last = std::ranges::upper_bound(turns, stretch.span_s.to, {}, &Turn::time_s);
    return bare_vital_capacity({turns.begin(), last});
  }
  const auto recent = last_breaths(stretch.before);
  const RestingLevel pattern = *resting_level(stretch.before);
  Manoeuvre manoeuvre = stretch.manoeuvre;
  double level_L = resting_level(recent)->mean_L();
  const bool is_moved =
      own_rest && Range{recent.front().start.time_s, stretch.span_s.to}.holds(own_rest->x);
  if (is_moved) level_L += move_resting_level(manoeuvre, own_rest->y - level_L);

  Trial trial = unjudged_trial(recent.front().start.time_s, stretch.span_s.to);
  store_manoeuvre(trial, manoeuvre);
  if (const auto ic_L = trial.values.find("IC"); ic_L > pattern.tidal_volume_L)
    trial.values.set("IRV", *ic_L - pattern.tidal_volume_L);
  trial.values.set("VT", pattern.tidal_volume_L);
  trial.values.set("rate", pattern.rate_per_min);
  trial.marks.set("level_L", level_L);
  trial.marks.set(is_moved ? fact::kRestingLevelAt.key : "rested_until_s",
                  is_moved ? own_rest->x : recent.back().end.time_s);

  const double start_s = stretch.span_s.from;
  const auto [low, high] =
      std::ranges::minmax(recent, {}, [](const Breath& breath) { return breath.end.value; });
  if (recent.size() < kStableBreaths ||
      !within_limit(high.end.value - low.end.value, stable_share * pattern.tidal_volume_L))
    report(trial, "IC", kUnstableLevel, start_s);
  if (!manoeuvre.two_sided()) {
    report(trial, "VC", kOneSided, start_s);
    if (!manoeuvre.in.held && !manoeuvre.in.far) trial.limit("IC", Status::rejected);
  }
  return trial;
}

}  // namespace

SlowSession find_slow_manoeuvres(const Signal& volume, double stable_share,
                                 std::optional<double> rest_at_s) {
  const double end_s = volume.duration_s();
  const double drift_L_s = drift_of(Breathing(volume).quiet_runs()).beyond_wander(kErrorsForDrift);
  SlowSession session{without_drift(volume, drift_L_s)};

  const ManoeuvreFinder finder(session.volume);
  const std::vector<Turn>& turns = finder.breathing().turns();
  const auto pattern = resting_level(tidal_only(finder.breathing().breaths()));
  const auto own_rest =
      rest_at_s ? std::optional(Point{*rest_at_s, session.volume.at(*rest_at_s)}) : std::nullopt;
  for (const Stretch& stretch : finder.attempts())
    session.trials.push_back(measure_stretch(stretch, turns, stable_share, own_rest));

  const bool too_few_to_be_quiet =
      !turns.empty() && (!pattern || pattern->breaths < kStableBreaths);
  if (session.trials.empty() && too_few_to_be_quiet)
    session.trials.push_back(bare_vital_capacity(turns));
  if (session.trials.empty()) {
    Trial& trial = session.trials.emplace_back(unjudged_trial(0, end_s));
    if (pattern) trial.values = {{"VT", pattern->tidal_volume_L}, {"rate", pattern->rate_per_min}};
    for (const char* index : {"VC", "IC"}) report(trial, index, kNoManoeuvre, end_s);
  }
  for (Trial& trial : session.trials) {
    trial.marks.set("drift_L_s", drift_L_s);
    if (std::abs(drift_L_s) > kNotableDrift_L_s)
      report(trial, "VC", kDrift, trial.marks.at("from_s"));
  }
  return session;
}

}  // namespace pftlab::spirometry
