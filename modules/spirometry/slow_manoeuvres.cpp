#include "modules/spirometry/slow_manoeuvres.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "models/signal/statistics.hpp"
#include "models/subdivisions.hpp"
#include "modules/api/faults.hpp"

namespace pftlab::spirometry {
namespace {

constexpr std::size_t kStableBreaths = 3;
constexpr double kSmallestManoeuvre = 2;  // Tidal volumes.
constexpr double kLargestSigh = 0.6;      // Of the recording's largest manoeuvre.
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

/// The runs of quiet breaths between the manoeuvres.
std::vector<std::vector<Breath>> quiet_runs(std::span<const Turn> turns, double until_s) {
  std::vector<std::vector<Breath>> runs(1);
  for (const Breath& breath : find_breaths(turns, until_s)) {
    if (breath.tidal)
      runs.back().push_back(breath);
    else if (!runs.back().empty())
      runs.emplace_back();
  }
  if (runs.back().empty()) runs.pop_back();
  return runs;
}

double range_L(std::span<const Turn> turns) {
  const auto [low, high] = std::ranges::minmax(turns, {}, &Turn::value);
  return high.value - low.value;
}

/// The turns between two runs of quiet breaths, and the quiet breaths since the last manoeuvre.
struct Stretch {
  std::span<const Turn> turns;
  std::vector<Breath> before;
};

std::vector<Stretch> deep_stretches(std::span<const Turn> turns,
                                    const std::vector<std::vector<Breath>>& runs,
                                    double tidal_volume_L) {
  std::vector<Stretch> stretches;
  const auto place = [&](const Turn& turn) {
    return std::ranges::find(turns, turn.index, &Turn::index);
  };
  double largest_L = 0;
  for (std::size_t k = 0; k <= runs.size(); ++k) {
    const auto first = k == 0 ? turns.begin() : place(runs[k - 1].back().end);
    const auto last = k == runs.size() ? turns.end() : place(runs[k].front().start) + 1;
    stretches.push_back({{first, last}, k == 0 ? std::vector<Breath>() : runs[k - 1]});
    largest_L = std::max(largest_L, range_L(stretches.back().turns));
  }
  std::vector<Stretch> deep;
  std::vector<Breath> quiet;
  for (const Stretch& stretch : stretches) {
    std::ranges::copy(stretch.before, std::back_inserter(quiet));
    if (range_L(stretch.turns) >=
        std::max(kSmallestManoeuvre * tidal_volume_L, kLargestSigh * largest_L))
      deep.push_back({stretch.turns, std::exchange(quiet, {})});
  }
  return deep;
}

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

Trial measure_stretch(const Stretch& stretch, double stable_share) {
  if (stretch.before.empty()) return bare_vital_capacity(stretch.turns);
  const auto recent =
      std::span(stretch.before).last(std::min(kStableBreaths, stretch.before.size()));
  const RestingLevel level = *resting_level(recent);
  const RestingLevel pattern = *resting_level(stretch.before);
  const Subdivisions parts =
      measure_subdivisions(stretch.turns, level.mean_L(), pattern.tidal_volume_L);

  Trial trial = unjudged_trial(recent.front().start.time_s, stretch.turns.back().time_s);
  parts.store(trial.values);
  if (parts.ic_L) trial.values.set("IRV", *parts.ic_L - pattern.tidal_volume_L);
  trial.values.set("VT", pattern.tidal_volume_L);
  trial.values.set("rate", pattern.rate_per_min);
  trial.marks.set("level_L", level.mean_L());

  const double start_s = stretch.turns.front().time_s;
  const auto [low, high] =
      std::ranges::minmax(recent, {}, [](const Breath& breath) { return breath.end.value; });
  if (recent.size() < kStableBreaths ||
      !within_limit(high.end.value - low.end.value, stable_share * pattern.tidal_volume_L))
    report(trial, "IC", kUnstableLevel, start_s);
  if (!parts.vc_L()) report(trial, "VC", kOneSided, start_s);
  if (!parts.ic_L) trial.limit("IC", Status::rejected);
  return trial;
}

}  // namespace

SlowSession find_slow_manoeuvres(const Signal& volume, double stable_share) {
  const double end_s = volume.duration_s();
  const double drift_L_s = significant_drift(quiet_runs(breathing_turns(volume), end_s));
  SlowSession session{without_drift(volume, drift_L_s)};
  std::vector<Turn> turns = breathing_turns(session.volume);
  const auto runs = quiet_runs(turns, end_s);
  const auto pattern = resting_level(tidal_only(find_breaths(turns, end_s)));
  // The turns were found on a smoothed curve, which cuts the corner of a quick reversal.
  for (Turn& turn : turns)
    turn.value = mean(session.volume.between(turn.time_s - 0.01, turn.time_s + 0.01));

  if (pattern) {
    for (const Stretch& stretch : deep_stretches(turns, runs, pattern->tidal_volume_L))
      session.trials.push_back(measure_stretch(stretch, stable_share));
  }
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
