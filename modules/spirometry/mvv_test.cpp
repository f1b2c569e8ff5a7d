// Maximal voluntary ventilation.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "models/signal/statistics.hpp"
#include "models/signal/turning_points.hpp"
#include "modules/spirometry/facts.hpp"
#include "modules/spirometry/forced_grades.hpp"
#include "modules/spirometry/procedures.hpp"
#include "modules/spirometry/rules.hpp"
#include "modules/spirometry/spirometry_tests.hpp"
#include "modules/toolkit/faults.hpp"
#include "modules/toolkit/spirogram.hpp"

namespace pftlab::spirometry {
namespace {

constexpr double kMeasured_s = 12;  // ATS 1987: 12 to 15 s
constexpr double kShortestUsable_s = 6;
constexpr double kSmallestSwing_L = 0.06;  // An FEV1 of 0.4 L allows breaths of about 0.15 L.
// Breathing that is both slower and smaller than this is breathing at rest.
constexpr double kSlowestEffort_per_min = 30;
constexpr double kSmallestSlowEffort_L_min = 30;
// Unconfirmed, so each has a key.
constexpr Range kRates_per_min{90, 110};
constexpr double kRepeatability = 0.2;
constexpr double kLowestTimesFev1 = 0.8 * 40;

constexpr Fault kNoEffort{"no_manoeuvre", Status::rejected,
                          "No run of fast, deep breaths was found: breathe as fast and deeply as "
                          "possible for 12 seconds."};
constexpr Fault kTooShort{"too_short", Status::usable,
                          "The effort lasted under 12 seconds: keep going until told to stop."};
constexpr Fault kSlow{"slow_breathing", Status::acceptable,
                      "The breathing was slow: aim at 90 to 110 breaths a minute."};
constexpr Fault kFast{"fast_breathing", Status::acceptable,
                      "The breathing was very fast: aim at 90 to 110 deeper breaths a minute."};

using Turns = std::span<const Turn>;

double span_s(Turns turns) { return turns.back().time_s - turns.front().time_s; }

/// Half of all the volume moved, in and out.
double ventilation_L_min(Turns turns) {
  double moved_L = 0;
  for (std::size_t i = 1; i < turns.size(); ++i)
    moved_L += std::abs(turns[i].value - turns[i - 1].value);
  return 60 * moved_L / 2 / span_s(turns);
}

/// The longest run of half-breaths that are at least half as brisk as the briskest usually are.
Turns find_effort(Turns turns) {
  std::vector<double> briskness;
  for (std::size_t i = 0; i + 1 < turns.size(); ++i)
    briskness.push_back(ventilation_L_min(turns.subspan(i, 2)));
  const double least = quantile(briskness, 0.85) / 2;
  Turns longest = turns.first(1);
  for (std::size_t i = 0, first = 0; i < briskness.size(); ++i) {
    if (briskness[i] < least)
      first = i + 1;
    else if (const Turns run = turns.subspan(first, i + 2 - first); span_s(run) > span_s(longest))
      longest = run;
  }
  return longest;
}

/// The best 12 s of whole half-breaths, or all of a shorter effort.
Turns best_window(Turns effort) {
  Turns best = effort;
  for (std::size_t first = 0, last = 1; last < effort.size(); ++first) {
    while (last < effort.size() && effort[last].time_s - effort[first].time_s < kMeasured_s) ++last;
    if (last == effort.size()) break;
    const Turns window = effort.subspan(first, last - first + 1);
    if (ventilation_L_min(window) > ventilation_L_min(best)) best = window;
  }
  return best;
}

Trial analyse_ventilation(const Recording& recording) {
  const Signal volume = read_spirogram(recording).volume;
  const std::vector<Turn> turns = turning_points(volume, kSmallestSwing_L);
  Trial trial;
  // The first and last turns are where the recording was cut, not where the breath turned.
  const Turns effort =
      turns.size() < 7 ? Turns() : find_effort(Turns(turns).subspan(1, turns.size() - 2));
  if (effort.size() < 5) {
    report(trial, "MVV", kNoEffort, 0);
    return trial;
  }
  const Turns window = best_window(effort);
  const double rate = 60 * (window.size() - 1) / 2.0 / span_s(window);
  const double start_s = window.front().time_s;
  trial.values = {
      {"MVV", ventilation_L_min(window)}, {"VT", ventilation_L_min(window) / rate}, {"rate", rate}};
  trial.marks = {{"from_s", start_s}, {"to_s", window.back().time_s}};
  trial.judge("MVV", Status::acceptable);

  const double lasted_s = span_s(effort) + 1.5 * 60 / rate;  // With the part-breaths at its ends.
  if (rate < kSlowestEffort_per_min && ventilation_L_min(window) < kSmallestSlowEffort_L_min)
    report(trial, "MVV", kNoEffort, start_s);
  if (lasted_s < kMeasured_s) report(trial, "MVV", kTooShort, effort.back().time_s);
  if (lasted_s < kShortestUsable_s) trial.limit("MVV", Status::rejected);
  if (std::round(rate) < recording.number(fact::kMvvSlowest).value_or(kRates_per_min.from))
    report(trial, "MVV", kSlow, start_s);
  if (std::round(rate) > recording.number(fact::kMvvFastest).value_or(kRates_per_min.to))
    report(trial, "MVV", kFast, start_s);
  return trial;
}

class MvvTest : public Test {
 public:
  const TestInfo& info() const override { return info_; }

  std::vector<Trial> analyse(const Recording& recording,
                             const Request& /*request*/) const override {
    return {analyse_ventilation(recording)};
  }

  void summarise(TestResult& result, std::span<const Recording> recordings,
                 const Request& request) const override {
    note_borrowed(result, "the rate and repeatability of MVV");
    result.next = NextStep{
        NextStep::Action::another,
        phrase("Another run, after a rest. {}", latest_words(result.trials, "Two must agree."))};
    const auto pool = best_available(result.trials, "MVV");
    if (pool.empty()) {
      result.withhold({"MVV"}, "MVV: no run is acceptable or usable.");
      return;
    }
    const Trial* best =
        std::ranges::max(pool, {}, [](const Trial* trial) { return trial->values.at("MVV"); });
    const double mvv = best->values.at("MVV");
    const Facts& settings = recordings.front();
    result.values = best->values;
    result.best_trial = best - result.trials.data();
    const auto gap =
        gap_of_largest(values_of(trials_with(result.trials, "MVV", Status::acceptable), "MVV"));
    result.repeatable =
        gap && *gap <= settings.number(fact::kMvvWithin).value_or(kRepeatability) * mvv;
    if (*result.repeatable) result.next = {NextStep::Action::done, "Done: two runs agree."};

    const double multiple = settings.number(fact::kMvvLowest).value_or(kLowestTimesFev1);
    const auto fev1_L = request.context.earlier.find("FEV1");
    if (!fev1_L)
      result.notes.emplace_back("No FEV1 is known, so MVV was not checked against it.");
    else if (mvv < multiple * *fev1_L)
      result.notes.push_back(phrase(
          "MVV is under {:g} times FEV1, which suggests poor effort or weakness.", multiple));
  }

  std::optional<Procedure> procedure(const DeviceInfo& device,
                                     const StudyContext& /*context*/) const override {
    return mvv_procedure(device);
  }

  std::vector<Plot> plots(const TestResult& result,
                          std::span<const Recording> recordings) const override {
    std::vector<Plot> plots;
    for (const Trial& trial : result.trials) {
      const Signal volume = read_spirogram(recordings[trial.recording]).volume;
      Plot plot{Plot::Kind::free,
                fmt::format("MVV {}", plots.size() + 1),
                "Time (s)",
                "Volume (L)",
                {{"", Series::Style::other, time_points(volume, 0, volume.duration_s())}}};
      if (const auto from_s = trial.marks.find("from_s"))
        plot.series.push_back({"Measured", Series::Style::main,
                               time_points(volume, *from_s, trial.marks.at("to_s"))});
      plot.trial = plots.size();
      plot.time_origin_s = 0;
      plots.push_back(std::move(plot));
    }
    return plots;
  }

 private:
  TestInfo info_{.id = "mvv",
                 .title = "Maximal voluntary ventilation",
                 .role = TestInfo::Role::ventilation,
                 .channels = {{"flow_L_s", "volume_L"}},
                 .standards = standards(),
                 .main_indices = {"MVV", "VT", "rate"},
                 .facts = fact::all(),
                 .short_title = "MVV",
                 .panel = "spirometry/VentilationPanel.qml",
                 .section = {"spirometry", "Spirometry", kSpirometryPlace + 2, {{"MVV"}}}};
};

}  // namespace

std::shared_ptr<const Test> mvv_test() { return std::make_shared<MvvTest>(); }

}  // namespace pftlab::spirometry
