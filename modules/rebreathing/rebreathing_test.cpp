// Forced rebreathing (ECSC 1993, 3.7.3.3). That text gives no formula and no limit but the minute,
// so the volumes follow from the conservation of each tracer, and the limits are pftlab's own.

#include "modules/rebreathing/rebreathing_test.hpp"

#include <algorithm>

#include "models/signal/statistics.hpp"
#include "modules/rebreathing/facts.hpp"
#include "modules/rebreathing/mixing.hpp"
#include "modules/toolkit/faults.hpp"

namespace pftlab::rebreathing {
namespace {

constexpr double kUsableUnrest_pct = 2 * kSettled_pct;
constexpr Tolerance kRepeats{0.15, 0.1};
// Gas exchange only shrinks the bag and the lung, by less than a minute's oxygen. The analysers'
// errors may feign a little growth.
constexpr double kMostShrinkage_L = 0.8;
constexpr double kMostGrowth = 0.05;

constexpr Fault kNoMixture{
    "no_mixture", Status::rejected,
    "The bag and the lung never mixed: check the tap, and record for longer."};
constexpr Fault kUnmixed{"not_mixed", Status::rejected,
                         "Nitrogen had not settled within a minute: breathe deeper and faster, and "
                         "check for a leak."};
constexpr Fault kBarelyMixed{
    "barely_mixed", Status::usable,
    "Nitrogen was still moving a little: rebreathe for a few breaths more."};
constexpr Fault kTracersDisagree{"tracers_disagree", Status::rejected,
                                 "Helium and nitrogen rule each other out: check both analysers, "
                                 "the bag's gases and its volume."};
constexpr Fault kNoLung{"no_lung", Status::rejected,
                        "The readings leave no room for a lung: check the dead space and the bag."};

/// It reads high, since gas exchange shrinks the total.
double by_nitrogen_L(const Start& start, const Mixed& mixed) {
  return start.bag_L * (mixed.n2_pct - start.bag_n2_pct) / (start.alveolar_n2_pct - mixed.n2_pct);
}

/// Helium gives the total that is left, and nitrogen's balance then the lung.
std::optional<double> by_both_L(const Start& start, const Mixed& mixed) {
  if (*mixed.helium_pct <= 0) return std::nullopt;
  const double total_L = start.bag_L * *start.bag_helium_pct / *mixed.helium_pct;
  const double lung_L =
      (total_L * mixed.n2_pct - start.bag_L * start.bag_n2_pct) / start.alveolar_n2_pct;
  const Range shrinkage_L{-kMostGrowth * total_L, kMostShrinkage_L};
  return shrinkage_L.holds(lung_L + start.bag_L - total_L) ? std::optional(lung_L) : std::nullopt;
}

Trial analyse_mixing(const Recording& recording) {
  const Start start = read_start(recording);
  const auto mixed = read_mixed(recording, start);
  Trial trial;
  trial.judge("RV", Status::acceptable);
  if (!mixed) {
    report(trial, "RV", kNoMixture, 0);
    return trial;
  }
  const Range read_s = mixed->read_s.value_or(Range());
  if (mixed->read_s) trial.marks = {{"read_from_s", read_s.from}, {"read_to_s", read_s.to}};
  if (mixed->unrest_pct > kSettled_pct)
    report(trial, "RV", mixed->unrest_pct > kUsableUnrest_pct ? kUnmixed : kBarelyMixed, read_s.to);

  const double alone_L = by_nitrogen_L(start, *mixed);
  const auto lung_L = mixed->helium_pct ? by_both_L(start, *mixed) : alone_L;
  if (!lung_L)
    report(trial, "RV", kTracersDisagree, read_s.to);
  else if (*lung_L <= start.dead_space_L)
    report(trial, "RV", kNoLung, read_s.to);
  else
    trial.values.set("RV", *lung_L - start.dead_space_L);
  if (mixed->helium_pct && alone_L > start.dead_space_L)
    trial.values.set("RV_one_tracer", alone_L - start.dead_space_L);
  trial.values.set("mixed_N2", mixed->n2_pct);
  return trial;
}

void note_assumptions(TestResult& result, std::span<const Recording> recordings) {
  if (std::ranges::any_of(recordings, [](const Recording& one) {
        return !one.text(fact::kConditions) && !one.text(fact::kBagTemperature);
      }))
    result.notes.emplace_back("No conditions are stated, so the bag's volume is taken as BTPS.");
  for (const auto& [key, note] :
       {std::pair("alveolar_n2_pct", "The lung is taken to have held 78 % nitrogen."),
        {"bag_n2_pct", "The bag is taken to have held no nitrogen."},
        {"dead_space_L", "No dead space is stated, so RV includes that of the apparatus."}}) {
    if (std::ranges::any_of(recordings,
                            [name = key](const Recording& one) { return !one.text(name); }))
      result.notes.emplace_back(note);
  }
}

class RebreathingTest : public Test {
 public:
  const TestInfo& info() const override { return info_; }

  std::vector<Trial> analyse(const Recording& recording,
                             const Request& /*request*/) const override {
    return {analyse_mixing(recording)};
  }

  void summarise(TestResult& result, std::span<const Recording> recordings,
                 const Request& request) const override {
    note_assumptions(result, recordings);
    auto pool = best_available(result.trials, "RV");
    result.next = NextStep{
        NextStep::Action::another,
        phrase("Another trial. {}", latest_words(result.trials, "Two should agree within 10 %."))};
    if (pool.empty()) return result.withhold({"RV"}, "RV: no trial is acceptable or usable.");

    const auto has_one_tracer = [](const Trial* trial) {
      return !trial->values.has("RV_one_tracer");
    };
    if (std::ranges::all_of(pool, has_one_tracer))
      result.remarks.emplace_back("With nitrogen alone, gas exchange makes RV read high.");
    else if (std::erase_if(pool, has_one_tracer) > 0)
      result.notes.emplace_back("Trials without helium were left out, since they read high.");
    const std::vector<double> volumes_L = values_of(pool, "RV");
    result.values.set("RV", mean(volumes_L));
    result.repeatable =
        pool.size() > 1 && within_limit(spread(volumes_L), kRepeats.of(mean(volumes_L)));
    if (*result.repeatable)
      result.next = {NextStep::Action::done, "Done: the trials agree within 10 %."};
    else if (pool.size() > 1)
      result.remarks.push_back(phrase("The trials give {:.2f} to {:.2f} L, and need review.",
                                      smallest(volumes_L), largest(volumes_L)));
    if (pool.front()->status("RV") == Status::usable)
      result.remarks.emplace_back("No trial had fully mixed, so RV is less sure.");
    if (request.context.obstruction == true)
      result.remarks.emplace_back("In obstruction, rebreathing finds less gas than the body box.");
  }

  std::vector<Plot> plots(const TestResult& result,
                          std::span<const Recording> recordings) const override {
    std::vector<Plot> plots;
    for (std::size_t k = 0; k < result.trials.size(); ++k) {
      const Trial& trial = result.trials[k];
      const Recording& recording = recordings[trial.recording];
      if (!recording.has("n2_pct")) continue;
      const Signal n2 = recording.signal("n2_pct");
      Plot plot{.title = phrase("Rebreathing {}", k + 1),
                .x_label = "Time (s)",
                .y_label = "Gas (%)",
                .series = {{"Nitrogen", Series::Style::main, time_points(n2, 0, n2.duration_s())}},
                .trial = k,
                .time_origin_s = 0};
      if (recording.has("helium_pct"))
        plot.series.push_back({"Helium", Series::Style::post,
                               time_points(recording.signal("helium_pct"), 0, n2.duration_s())});
      if (const auto level = trial.values.find("mixed_N2"))
        plot.series.push_back(
            {"Read here",
             Series::Style::range,
             {{trial.marks.at("read_from_s"), *level}, {trial.marks.at("read_to_s"), *level}}});
      plots.push_back(std::move(plot));
    }
    return plots;
  }

 private:
  TestInfo info_{
      .id = "rebreathing",
      .title = "Forced rebreathing",
      .role = TestInfo::Role::volumes,
      .method = VolumeMethod::dilution,
      .standards = {{"ecsc-1993", "ECSC 1993"}},
      .main_indices = {"RV", "RV_one_tracer", "mixed_N2"},
      .facts = fact::all(),
      .short_title = "Rebreathing",
      .section = {"rebreathing", "Forced rebreathing", kVolumesPlace + 45, {{"RV"}}, {"RV"}},
      .naming = {"rebreathing", {{"RV", ""}}},
      .recognised_by = "bag_L",
      .resting_on_volumes = {"RV_one_tracer"},
      .readings = {&fact::kBag, &fact::kBagTemperature, &fact::kPressure, &fact::kBagNitrogen,
                   &fact::kLungNitrogen, &fact::kFinalNitrogen, &fact::kBagHelium,
                   &fact::kFinalHelium, &fact::kDeadSpace}};
};

}  // namespace

std::shared_ptr<const Test> rebreathing_test() { return std::make_shared<RebreathingTest>(); }

}  // namespace pftlab::rebreathing
