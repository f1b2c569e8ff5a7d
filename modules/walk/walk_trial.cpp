#include "modules/walk/walk_trial.hpp"

#include "models/signal/statistics.hpp"
#include "modules/toolkit/faults.hpp"
#include "modules/walk/facts.hpp"
#include "modules/walk/oximetry.hpp"

namespace pftlab::walk {

namespace {

constexpr const char* kNadir = "SpO2_nadir";
constexpr double kRestBeforeAnother_s = 1800;  // ERS/ATS 2014
// These are our own.
constexpr double kProbeLag_s = 15;
constexpr double kLeastGoodShare = 0.5;

constexpr Fault kNoDistance{
    "no_distance", Status::rejected,
    "The distance is not known: the walk was broken off, or the file lacks distance_m."};
constexpr Fault kLooseProbe{
    "loose_probe", Status::acceptable,
    "Readings without a good signal were left out: warm the hand, and tape the probe on."};
constexpr Fault kNoSignal{
    "no_signal", Status::rejected,
    "The oximeter had a good signal for under half of the walk: try another finger, or the ear."};

std::optional<Oximetry> oximetry_in(const Recording& recording) {
  if (!recording.has("spo2_pct")) return std::nullopt;
  const Signal& saturation = recording.raw("spo2_pct");
  if (Range{0.5, 1}.holds(largest(saturation.samples)))
    throw recording.error("spo2_pct holds fractions, and must be in per cent");
  return Oximetry(saturation, recording.has("pulse_bpm") ? &recording.raw("pulse_bpm") : nullptr);
}

std::optional<double> final_tally(const Recording& recording, const char* name) {
  const std::string channel = std::string(kTallyChannel) + name;
  return recording.has(channel) ? std::optional(std::round(recording.raw(channel).samples.back()))
                                : std::nullopt;
}

std::optional<double> distance_in(const Recording& recording) {
  if (const auto stated_m = recording.number(kDistance)) return stated_m;
  const auto laps = final_tally(recording, kLaps);
  const auto part_m = recording.number(kPartLap);
  if (!laps || !part_m) return std::nullopt;
  return std::max(0.0, *laps - final_tally(recording, kLapsTakenBack).value_or(0)) *
             lap_m(recording) +
         *part_m;
}

void read_oximeter(const Oximetry& oximetry, Range walk_s, Trial& trial) {
  // Without a time of rest, the first seconds stand for it: the blood has not changed yet.
  const Range rest_s =
      walk_s.from >= 10 ? Range{walk_s.from - 60, walk_s.from} : Range{0, walk_s.from + 10};
  const Range effort_s{walk_s.from, walk_s.to + kProbeLag_s};
  trial.values.set("SpO2_rest", oximetry.usual_pct(rest_s));
  trial.values.set("pulse_rest", oximetry.usual_pulse(rest_s));
  trial.values.set("pulse_peak", oximetry.highest_pulse(effort_s));

  const double share = oximetry.good_share(walk_s);
  const auto lowest = oximetry.lowest_pct(effort_s);
  // A fall that was seen is real, however much else was missed.
  const bool has_fallen =
      lowest && trial.values.find("SpO2_rest") >= lowest->first + kDesaturation_pct;
  if (!lowest || (share < kLeastGoodShare && !has_fallen))
    return report(trial, kNadir, kNoSignal, walk_s.from);

  trial.values.set(kNadir, lowest->first);
  trial.marks.set("nadir_s", lowest->second);
  for (auto second = static_cast<std::size_t>(walk_s.from);
       second < std::min<double>(walk_s.to, oximetry.seconds()); ++second) {
    if (!oximetry.is_good(second)) report(trial, kNadir, kLooseProbe, second);
  }
}

void add_circumstances(const Trial& walk, TestResult& result) {
  constexpr std::array kAids{"", "The patient walked with a stick.",
                             "The patient walked with a frame.", "The patient walked with an aid."};
  if (const auto aid = static_cast<std::size_t>(walk.marks.find("aid").value_or(0)); aid > 0)
    result.remarks.emplace_back(kAids.at(aid));
  if (const auto stopped_s = walk.marks.find("stopped_s"))
    result.remarks.push_back(phrase("The walk was given up after {:.0f} s.", *stopped_s));
  if (const double course_m = walk.marks.at("lap_m") / 2; course_m < 30)
    result.remarks.push_back(
        phrase("The course was {:g} m long. Its turns shorten the distance, against one of 30 m.",
               course_m));
}

}  // namespace

Trial analyse_walk(const Recording& recording) {
  const double start_s = std::max(0.0, recording.number(kStart).value_or(0) - recording.start_s);
  const Range walk_s{start_s, start_s + recording.number(kStoppedAfter).value_or(kWalk_s)};
  Trial trial{
      .marks = {{"start_s", walk_s.from}, {"end_s", walk_s.to}, {"lap_m", lap_m(recording)}}};
  trial.judge(kWalked, Status::acceptable);
  trial.judge(kNadir, Status::acceptable);
  trial.marks.set("stopped_s", recording.number(kStoppedAfter));
  trial.marks.set("aid", recording.choice(kAid));

  const auto distance_m = distance_in(recording);
  if (distance_m > kDistance.range.to)
    report(trial, kWalked,
           {"impossible_distance", Status::rejected,
            "No one walks that far in six minutes: check the count of laps."},
           walk_s.to);
  else if (distance_m)
    trial.values.set(kWalked, distance_m);
  else
    report(trial, kWalked, kNoDistance, walk_s.to);

  if (const auto oximetry = oximetry_in(recording); oximetry && !recording.text(kReadLowest))
    read_oximeter(*oximetry, walk_s, trial);
  for (const auto& [index, read] : {std::pair("SpO2_rest", kReadAtRest),
                                    {kNadir, kReadLowest},
                                    {"pulse_rest", kPulseReadAtRest},
                                    {"pulse_peak", kPulseReadAtEnd},
                                    {"Borg_before", kBorgBefore},
                                    {"Borg_after", kBorgAfter}})
    trial.values.set(index, recording.number(read));
  if (!trial.values.has(kNadir)) trial.limit(kNadir, Status::rejected);
  if (const auto flow_L_min = recording.number(kOxygen); flow_L_min > 0)
    trial.values.set("walk_oxygen", flow_L_min);
  if (const auto presses = final_tally(recording, kRestKey))
    trial.values.set("walk_rests", std::ceil(*presses / 2));
  return trial;
}

void summarise_walks(TestResult& result) {
  std::vector<const Trial*> walks = best_available(result.trials, kWalked);
  std::vector<const Trial*> watched = best_available(result.trials, kNadir);
  const std::size_t made = walks.size();

  // Walks on different flows of oxygen are different tests.
  const auto oxygen = [](const Trial* walk) {
    return walk->values.find("walk_oxygen").value_or(0);
  };
  const auto& known = walks.empty() ? watched : walks;
  const double least_L_min = known.empty() ? 0 : oxygen(std::ranges::min(known, {}, oxygen));
  for (const Trial* other : walks) {
    if (oxygen(other) == least_L_min) continue;
    const auto nadir_pct = other->values.find(kNadir);
    result.remarks.push_back(
        in_turn({phrase("On {:g} L/min of oxygen the patient walked {:.0f} m.", oxygen(other),
                        other->values.at(kWalked)),
                 nadir_pct ? phrase("The lowest SpO2 was then {:.0f} %.", *nadir_pct) : Phrase()}));
  }
  for (auto* list : {&walks, &watched})
    std::erase_if(*list, [&](const Trial* walk) { return oxygen(walk) != least_L_min; });

  if (walks.empty()) {
    result.withhold({kWalked},
                    phrase("Distance: {}", result.trials.back().finding(kNoDistance.id) != nullptr
                                               ? Phrase(kNoDistance.advice)
                                               : "Every walk was rejected."));
  } else {
    const Trial* best =
        std::ranges::max(walks, {}, [](const Trial* walk) { return walk->values.at(kWalked); });
    result.values = best->values;
    result.values.erase(kNadir);
    result.best_trial = best - result.trials.data();
    add_circumstances(*best, result);
    if (walks.size() == 1)
      result.remarks.emplace_back("This is one walk. A second is often longer, by some 25 m.");
  }

  if (!watched.empty()) {
    const Trial* lowest =
        std::ranges::min(watched, {}, [](const Trial* walk) { return walk->values.at(kNadir); });
    result.values.copy_from(lowest->values, {"SpO2_rest", kNadir, "walk_oxygen"});
    const std::size_t place = lowest - result.trials.data();
    if (result.best_trial && result.best_trial != place &&
        result.trials[*result.best_trial].values.find(kNadir) != lowest->values.find(kNadir))
      result.remarks.push_back(
          phrase("The SpO2 is that of walk {}, in which it was lowest.", place + 1));
    if (!result.best_trial) result.best_trial = place;
  } else if (result.trials.back().finding(kNoSignal.id) != nullptr) {
    result.withhold({kNadir}, phrase("Lowest SpO2: {}", Phrase(kNoSignal.advice)));
  }

  if (made >= 2)
    result.next = {NextStep::Action::done, "Done: the better of two walks counts."};
  else if (result.trials.size() >= 3)
    result.next = {NextStep::Action::limit_reached,
                   "Stop: more walks would only tire the patient."};
  else
    result.next = {NextStep::Action::another,
                   "A second walk, after 30 min of rest. The better of the two counts.",
                   made == 0 ? 0 : kRestBeforeAnother_s, true};
}

std::array<Plot, 2> walk_plots(const Trial& trial, const Recording& recording) {
  const double start_s = trial.marks.at("start_s");
  Plot plot{.x_label = "Time (min)", .y_label = "SpO2 (%)", .least = Extent{{0, 6}, {84, 100}}};
  Plot pulse{
      .x_label = plot.x_label, .y_label = "Pulse (1/min)", .least = Extent{{0, 6}, {60, 120}}};
  const auto oximetry = oximetry_in(recording);
  for (std::size_t second = 0; oximetry && second < oximetry->seconds(); ++second) {
    if (!oximetry->is_good(second)) continue;
    // No line crosses a time without a signal.
    if (second == 0 || !oximetry->is_good(second - 1)) {
      plot.series.emplace_back();
      pulse.series.emplace_back();
    }
    if (oximetry->pulse(second) > 0)
      pulse.series.back().points.push_back({(second - start_s) / 60, oximetry->pulse(second)});
    plot.series.back().points.push_back({(second - start_s) / 60, oximetry->saturation(second)});
  }
  if (const auto at_s = trial.marks.find("nadir_s"))
    plot.markers.push_back({{(*at_s - start_s) / 60, trial.values.at(kNadir)}, "lowest"});
  return {pulse, plot};
}

}  // namespace pftlab::walk
