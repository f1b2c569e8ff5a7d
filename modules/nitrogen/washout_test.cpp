#include <fmt/core.h>

#include <cmath>

#include "models/signal/statistics.hpp"
#include "modules/nitrogen/facts.hpp"
#include "modules/nitrogen/nitrogen_tests.hpp"
#include "modules/nitrogen/procedures.hpp"
#include "modules/nitrogen/washout.hpp"
#include "modules/nitrogen/washout_trial.hpp"
#include "modules/toolkit/static_volumes.hpp"
#include "modules/toolkit/whole_lung.hpp"

namespace pftlab::nitrogen {
namespace {

// Robinson et al., Eur Respir J 2013;41:507. The last two are unconfirmed.
constexpr std::size_t kWantedTrials = 3;
constexpr double kOutlier_pct = 25;
constexpr double kWaitFactor = 2;

void report_clearance(TestResult& result, std::span<const Trial* const> chosen) {
  for (const char* index : {"LCI", "CEV", "washout_time", "Scond", "Sacin"}) {
    if (const auto values = values_of(chosen, index); !values.empty())
      result.values.set(index, mean(values));
  }
  const std::vector<double> indices = values_of(chosen, "LCI");
  if (indices.empty()) return result.withhold({"LCI"}, "LCI: no washout is acceptable or usable.");
  double own = 0;
  for (const Trial* trial : chosen) own += trial->margins.find("LCI").value_or(0) / chosen.size();
  result.margins.set("LCI",
                     std::max(own, 1.96 * standard_deviation(indices) / std::sqrt(indices.size())));
}

/// Many washouts are made for LCI alone.
void leave_out_untried_capacity(TestResult& result) {
  const auto was_tried = [](const Trial& trial) {
    return trial.values.has("IC") || trial.marks.has("range_L");
  };
  if (!result.values.has("FRC") || std::ranges::any_of(result.trials, was_tried)) return;
  result.grades.erase("TLC");
  result.drop_reasons_for("TLC");
  result.remarks.emplace_back(
      "No vital capacity was linked to the washout, so there is no TLC or RV.");
  if (result.repeatable == true)
    result.next = {NextStep::Action::done, "Done: the washouts meet the standard."};
}

void remark_on_apparatus(TestResult& result) {
  for (const Trial& trial : result.trials) {
    for (const char* id : {"large_dead_space", "known_analyser_error"}) {
      if (const Finding* found = trial.finding(id)) add_once(result.remarks, found->advice);
    }
  }
}

void note_method(TestResult& result, const Recording& last) {
  result.notes.emplace_back(
      "The washout follows the ERS/ATS consensus of 2013; its grades are those of gas dilution.");
  if (is_ecsc_1993(result.standard))
    result.notes.emplace_back(
        "The nitrogen at the start is measured, where ECSC 1993 takes it as 80 %.");
  if (!last.text(fact::kPostDeadSpace))
    result.notes.emplace_back(
        "No dead space beyond the analyser is stated (post_dead_space_L), so LCI reads a little "
        "high.");
  if (last.flag(fact::kTissueNitrogen))
    result.remarks.emplace_back("Nitrogen from the tissues has been taken off.");
  else
    result.notes.emplace_back(
        "Nitrogen from the tissues is not taken off, so FRC reads a little high.");
  if (const auto fraction = last.number(fact::kEndFraction);
      fraction && std::abs(*fraction - kEndFraction) > 1e-6)
    result.remarks.push_back(
        phrase("The washout ended at {:g} % of its start. The predicted LCI is for 2.5 %.",
               100 * *fraction));
}

void hold_wait(TestResult& result, const Recording& last) {
  const auto lasted_s = result.trials.back().marks.find("oxygen_s");
  if (!lasted_s) return;
  result.next.wait_s = last.number(fact::kWaitFactor).value_or(kWaitFactor) * *lasted_s;
  if (result.next.action == NextStep::Action::another && result.next.wait_s > 0)
    result.next.advice = in_turn({result.next.advice, phrase("First wait {:.0f} min on air.",
                                                             std::ceil(result.next.wait_s / 60))});
}

/// End-tidal N2 against the breaths' volume, in lungs where their size is known.
std::vector<Point> clearance_curve(const Washout& run) {
  const double apparatus_L = run.mouth.dead_space_L + run.mouth.post_dead_space_L.value_or(0);
  const double lung_L = run.lung_L(run.end->breath).value_or(1);
  std::vector<Point> points{{0, run.start_pct}};
  for (std::size_t k = *run.first; k <= run.last(); ++k)
    points.push_back({points.back().x + (run.breaths[k].expired_L() - apparatus_L) / lung_L,
                      run.breaths[k].end_tidal_pct});
  return points;
}

std::vector<Plot> plots_in_time(const Washout& run, std::size_t trial) {
  const double switch_s = run.first ? run.switch_in().time_s : 0;
  const double until_s = run.mouth.known_until_s();
  Plot gas = washout_frame(run.first ? std::optional(run.target_pct) : std::nullopt);
  gas.title = phrase("Nitrogen {}", trial + 1);
  Series ends{"End-tidal"};
  for (std::size_t k = 0; k < run.breaths.size() && (!run.first || k <= run.last()); ++k)
    ends.points.push_back({run.breaths[k].end.time_s - switch_s, run.breaths[k].end_tidal_pct});
  gas.series.insert(gas.series.begin(), std::move(ends));
  gas.series.push_back({"At the mouth", Series::Style::other,
                        shifted(time_points(run.mouth.n2_pct, 0, until_s), {switch_s, 0})});
  Plot breathing{.title = phrase("Breathing {}", trial + 1),
                 .x_label = gas.x_label,
                 .y_label = "Volume (L)",
                 .series = {{.points = time_points(run.mouth.volume, 0, until_s)}}};
  for (Point& point : breathing.series[0].points)
    point = {point.x - switch_s, run.level.at(point.x) - point.y};
  gas.trial = breathing.trial = trial;
  gas.time_origin_s = switch_s;
  return {std::move(gas), std::move(breathing)};
}

class WashoutTest : public Test {
 public:
  const TestInfo& info() const override { return info_; }

  std::vector<Trial> analyse(const Recording& recording, const Request& request) const override {
    return {analyse_washout(recording, is_ecsc_1993(request.standard))};
  }

  void summarise(TestResult& result, std::span<const Recording> recordings,
                 const Request& request) const override {
    const double outlier_pct =
        recordings.empty() ? kOutlier_pct
                           : recordings.back().number(fact::kOutlier).value_or(kOutlier_pct);
    report_clearance(result,
                     summarise_static_volumes(result, VolumeMethod::dilution, request.context,
                                              {outlier_pct / 100, kWantedTrials}));
    leave_out_untried_capacity(result);
    remark_on_apparatus(result);
    if (recordings.empty()) return;
    note_method(result, recordings.back());
    hold_wait(result, recordings.back());
  }

  std::optional<Procedure> procedure(const DeviceInfo& device,
                                     const StudyContext& context) const override {
    return washout_procedure(device, context);
  }

  std::vector<Trace> traces(const StudyContext& context) const override {
    return washout_traces(context);
  }

  std::vector<Plot> plots(const TestResult& result,
                          std::span<const Recording> recordings) const override {
    Plot summary = washout_frame(std::nullopt);
    summary.title = "Nitrogen washout";
    summary.x_label = "Lung turnovers";
    summary.least = Extent{{0, 8}, {1, 100}};
    summary.summary = true;
    std::vector<Plot> plots;
    for (std::size_t k = 0; k < result.trials.size(); ++k) {
      const Trial& trial = result.trials[k];
      const Washout run = read_washout(recordings[trial.recording]);
      std::ranges::move(plots_in_time(run, k), std::back_inserter(plots));
      if (!trial.values.has("LCI") || trial.status("FRC") == Status::rejected) continue;
      const bool is_best = k == result.best_trial;
      summary.series.push_back(
          {"", is_best ? Series::Style::main : Series::Style::other, clearance_curve(run)});
      if (is_best)
        summary.series.push_back({"Target", Series::Style::guide, {{0, run.target_pct}}, true});
    }
    if (!summary.series.empty()) plots.insert(plots.begin(), std::move(summary));
    return plots;
  }

 private:
  static SectionInfo section() {
    SectionInfo made = volume_section("nitrogen", "Nitrogen washout", kVolumesPlace + 20);
    add_whole_lung_rows(made);
    for (const char* index : {"LCI", "Scond", "Sacin"}) made.rows.push_back({index});
    made.rows.push_back({.index = "trapped_gas", .from_all_tests = true});
    made.trends.emplace_back("LCI");
    made.exported.insert(made.exported.end(), {"LCI", "CEV", "Scond", "Sacin"});
    return made;
  }

  TestInfo info_{.id = "nitrogen",
                 .title = "Nitrogen washout",
                 .role = TestInfo::Role::volumes,
                 .method = VolumeMethod::dilution,
                 .channels = {{"flow_L_s"}, {"n2_pct", "o2_pct"}},
                 .standards = static_volume_standards(),
                 .main_indices = {"FRC", "LCI", "TLC", "RV", "VC", "CEV"},
                 .facts = fact::all(),
                 .short_title = "Nitrogen",
                 .panel = "nitrogen/WashoutPanel.qml",
                 .section = section(),
                 .naming = {kMethod, {{"FRC", ""}, {"TLC", ""}}, "n2"},
                 .resting_on_volumes = {"LCI", "Scond", "Sacin"}};
};

}  // namespace

std::shared_ptr<const Test> washout_test() { return std::make_shared<WashoutTest>(); }

}  // namespace pftlab::nitrogen
