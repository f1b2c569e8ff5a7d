#include <fmt/core.h>

#include <algorithm>

#include "models/signal/statistics.hpp"
#include "modules/nitrogen/facts.hpp"
#include "modules/nitrogen/nitrogen_tests.hpp"
#include "modules/nitrogen/procedures.hpp"
#include "modules/nitrogen/single_breath.hpp"
#include "modules/toolkit/faults.hpp"

namespace pftlab::nitrogen {
namespace {

// Robinson et al., Eur Respir J 2013;41:507, table 8.
constexpr std::size_t kWantedBreaths = 3;
constexpr double kLeastShareOfLargest = 0.9;
constexpr double kBetweenBreaths_s = 120;
constexpr double kLeastShareOfKnownVc = 0.85;  // As for the transfer factor.

constexpr Fault kSmallBreath{
    "small_vc", Status::rejected,
    "The breath was well under this patient's best: go all the way in and all the way out."};

void reject_small_breaths(TestResult& result, const StudyContext& context) {
  double least_L = kLeastShareOfKnownVc *
                   std::max(context.earlier.find("VC"), context.earlier.find("FVC")).value_or(0);
  for (const Trial& trial : result.trials) {
    if (trial.status("TLC") != Status::rejected)
      least_L = std::max(least_L, kLeastShareOfLargest * trial.values.find("EVC").value_or(0));
  }
  for (Trial& trial : result.trials) {
    if (const auto expired_L = trial.values.find("EVC");
        expired_L && !within_limit(least_L, *expired_L))
      report(trial, "TLC", kSmallBreath, trial.marks.at("full_s"));
  }
}

void report_means(TestResult& result, std::span<const Trial* const> pool) {
  Values& values = result.values;
  values.set("TLC", mean(values_of(pool, "TLC")));
  values.set("VC", mean(values_of(pool, "IVC")));
  values.set("EVC", mean(values_of(pool, "EVC")));
  values.set("RV", values.at("TLC") - values.at("VC"));
  values.set_ratio("RV_TLC", "RV", "TLC");
  values.set("phase3_slope", mean(values_of(pool, "phase3_slope")));
  const std::vector<double> closing_L = values_of(pool, "CV");
  if (2 * closing_L.size() < pool.size())
    return result.withhold({"CV", "CC"}, "CV and CC: most breaths show no closing point.");
  values.set("CV", mean(closing_L));
  values.set("CC", values.at("CV") + values.at("RV"));
  values.set("CV_VC", mean(values_of(pool, "CV_VC")));
  values.set_ratio("CC_TLC", "CC", "TLC");
}

NextStep after_breaths(const TestResult& result) {
  if (result.repeatable == true) return {NextStep::Action::done, "Done: three breaths agree."};
  if (result.trials.size() >= kMostTrials)
    return {NextStep::Action::limit_reached, "Eight trials have been made; more will seldom help."};
  return NextStep{NextStep::Action::another,
                  phrase("Another breath, after 2 min. {}",
                         latest_words(result.trials, "Three are averaged."))};
}

Plot expirogram_plot(const OxygenBreath& breath, std::size_t trial) {
  const double expired_L = breath.expired_L();
  const Line& line = breath.plateau;
  Plot plot{.title = phrase("Single breath of oxygen {}", trial + 1),
            .x_label = "Breathed out (L)",
            .y_label = "N2 (%)",
            .series = {{.points = time_points(breath.expirogram, 0, expired_L)},
                       {"Phase III",
                        Series::Style::guide,
                        {{breath.plateau_L.from, line.at(breath.plateau_L.from)},
                         {expired_L, line.at(expired_L)}}}},
            .trial = trial};

  plot.handles = {{"closing_point",
                   "Closing point",
                   fact::kClosingPoint.name(),
                   breath.closing_L.value_or(expired_L),
                   {expired_L / 4, expired_L}}};
  return plot;
}

class SingleBreathNitrogenTest : public Test {
 public:
  const TestInfo& info() const override { return info_; }

  std::vector<Trial> analyse(const Recording& recording,
                             const Request& /*request*/) const override {
    return {analyse_single_breath(recording)};
  }

  void summarise(TestResult& result, std::span<const Recording> /*recordings*/,
                 const Request& request) const override {
    reject_small_breaths(result, request.context);
    result.repeatable =
        trials_with(result.trials, "TLC", Status::acceptable).size() >= kWantedBreaths;
    result.next = after_breaths(result);
    result.next.wait_s = kBetweenBreaths_s;
    const auto pool = best_available(result.trials, "TLC");
    if (pool.empty())
      return result.withhold({"TLC", "RV", "CV", "CC", "phase3_slope"},
                             "TLC, CV and the slope: no breath is acceptable or usable.");
    result.best_trial = pool.front() - result.trials.data();
    report_means(result, pool);
    result.remarks.emplace_back(
        "One breath of oxygen reads TLC low, and far too low in obstruction. ECSC 1993 advises "
        "against its routine use.");
  }

  std::optional<Procedure> procedure(const DeviceInfo& device,
                                     const StudyContext& /*context*/) const override {
    return single_breath_procedure(device);
  }

  std::vector<Trace> traces(const StudyContext& /*context*/) const override {
    return single_breath_traces();
  }

  std::vector<Plot> plots(const TestResult& result,
                          std::span<const Recording> recordings) const override {
    std::vector<Plot> plots;
    for (std::size_t k = 0; k < result.trials.size(); ++k) {
      const Recording& recording = recordings[result.trials[k].recording];
      const GasSignals mouth = read_gas_signals(recording);
      if (const auto breath = find_oxygen_breath(mouth, recording.number(fact::kClosingPoint)))
        plots.push_back(expirogram_plot(*breath, k));
      Plot breathing{
          .title = phrase("Breathing {}", k + 1),
          .x_label = "Time (s)",
          .y_label = "Volume (L)",
          .series = {{.points = time_points(mouth.volume, 0, mouth.volume.duration_s())}},
          .trial = k,
          .time_origin_s = 0};
      for (Point& point : breathing.series[0].points) point.y = -point.y;
      plots.push_back(std::move(breathing));
    }
    return plots;
  }

 private:
  static SectionInfo section() {
    SectionInfo made =
        volume_section("nitrogen-single-breath", "Single-breath nitrogen", kVolumesPlace + 55);
    for (const char* index : {"phase3_slope", "CV", "CV_VC", "CC", "CC_TLC"}) {
      made.rows.push_back({index});
      made.exported.emplace_back(index);
    }
    return made;
  }

  TestInfo info_{.id = "nitrogen-single-breath",
                 .title = "Single-breath nitrogen",
                 .role = TestInfo::Role::volumes,
                 .method = VolumeMethod::single_breath,
                 .channels = {{"flow_L_s"}, {"n2_pct", "o2_pct"}},
                 .standards = {{"ecsc-1993", "ECSC 1993"}},
                 .main_indices = {"TLC", "EVC", "phase3_slope", "CV", "CC"},
                 .facts = fact::all(),
                 .short_title = "Single-breath N2",
                 .panel = "nitrogen/SingleBreathPanel.qml",
                 .section = section(),
                 .naming = {"single-breath-nitrogen", {{"TLC", ""}}},
                 .recognised_by = fact::kClosingPoint.name(),
                 .resting_on_volumes = {"CC", "CC_TLC"}};
};

}  // namespace

std::shared_ptr<const Test> single_breath_test() {
  return std::make_shared<SingleBreathNitrogenTest>();
}

}  // namespace pftlab::nitrogen
