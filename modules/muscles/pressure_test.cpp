#include "modules/muscles/pressure_test.hpp"

#include <fmt/core.h>

#include "models/physiology/gas.hpp"
#include "modules/muscles/efforts.hpp"
#include "modules/muscles/facts.hpp"
#include "modules/muscles/pressure_procedure.hpp"
#include "modules/muscles/pressure_summary.hpp"
#include "modules/muscles/pressure_trials.hpp"

namespace pftlab::muscles {
namespace {

TestInfo info_for(const Manoeuvre& manoeuvre) {
  return {.id = manoeuvre.test,
          .title = manoeuvre.title,
          .role = TestInfo::Role::other,
          .channels = {{"mouth_kPa"}},
          .standards = {{"ers-2019", "ATS/ERS 2002 and ERS 2019"}},
          .main_indices = {manoeuvre.index, "effort_time"},
          .facts = fact::all(),
          .short_title = manoeuvre.index,
          .panel = "muscles/PressurePanel.qml",
          .section = {.id = "muscle-strength",
                      .title = "Respiratory muscle strength",
                      .place = kFurtherTestsPlace + 50,
                      .rows = {{manoeuvre.index}},
                      .trends = {manoeuvre.index}},
          // A pressure alone does not tell which effort made it, so a file must name its test.
          .recognised_by = "test"};
}

Plot effort_plot(const Trial& trial, const Recording& recording, const Manoeuvre& manoeuvre) {
  const bool in_kPa = MuscleSettings::of(recording).in_kPa;
  const double unit = in_kPa ? 1 : kCmH2OPerKPa;
  const Signal pressure = effort_pressure_kPa(recording, manoeuvre);
  const double start_s = trial.marks.find("start_s").value_or(0);
  const double end_s = trial.marks.find("end_s").value_or(pressure.duration_s());
  const double margin_s = manoeuvre.is_sniff ? 0.3 : 0.7;
  std::vector<Point> points = time_points(pressure, std::max(0.0, start_s - margin_s),
                                          std::min(end_s + margin_s, pressure.duration_s()));
  for (Point& point : points) point = {point.x - start_s, unit * point.y};
  Plot plot{.x_label = "Time (s)",
            .y_label = in_kPa ? pftlab::in_kPa("Pressure") : "Pressure (cmH2O)",
            .series = {{.points = std::move(points)}},
            .time_origin_s = start_s,
            .least = Extent{{0, manoeuvre.is_sniff ? 0.6 : 2.5}, {0, 3.9 * unit}}};
  const auto value_kPa = trial.values.find(manoeuvre.index);
  if (!value_kPa) return plot;
  const double from_s = trial.marks.at("best_from_s") - start_s;
  const double to_s = trial.marks.at("best_to_s") - start_s;
  const double top = unit * *value_kPa;
  if (manoeuvre.is_sniff)
    plot.markers.push_back({{from_s, top}, "peak"});
  else
    plot.series.push_back(
        {"Best second", Series::Style::post, {{from_s, 0}, {from_s, top}, {to_s, top}, {to_s, 0}}});
  return plot;
}

class PressureTest : public Test {
 public:
  explicit PressureTest(const Manoeuvre& manoeuvre)
      : manoeuvre_(manoeuvre), info_(info_for(manoeuvre)) {}

  const TestInfo& info() const override { return info_; }

  std::vector<Trial> analyse(const Recording& recording, const Request& request) const override {
    return analyse_efforts(recording, manoeuvre_, request.context);
  }

  void summarise(TestResult& result, std::span<const Recording> recordings,
                 const Request& request) const override {
    summarise_efforts(result, manoeuvre_,
                      recordings.empty() ? MuscleSettings() : MuscleSettings::of(recordings.back()),
                      request.context.subject);
  }

  void complete_typed(TestResult& result, const Recording& recording,
                      const Request& /*request*/) const override {
    complete_typed_pressure(result, manoeuvre_, recording);
  }

  std::vector<Plot> plots(const TestResult& result,
                          std::span<const Recording> recordings) const override {
    std::vector<Plot> all;
    for (std::size_t k = 0; k < result.trials.size(); ++k) {
      const Trial& trial = result.trials[k];
      Plot& plot = all.emplace_back(effort_plot(trial, recordings[trial.recording], manoeuvre_));
      plot.title = fmt::format("{} {}{}", manoeuvre_.is_sniff ? "Sniff" : "Effort", k + 1,
                               result.best_trial == k ? ", reported" : "");
      plot.trial = k;
    }
    return all;
  }

  std::optional<Procedure> procedure(const DeviceInfo& device,
                                     const StudyContext& /*context*/) const override {
    return pressure_procedure(manoeuvre_, device);
  }

  std::vector<Trace> traces(const StudyContext& /*context*/) const override {
    return {pressure_trace(manoeuvre_)};
  }

 private:
  Manoeuvre manoeuvre_;
  TestInfo info_;
};

}  // namespace

std::shared_ptr<const Test> pressure_test(const Manoeuvre& manoeuvre) {
  return std::make_shared<PressureTest>(manoeuvre);
}

}  // namespace pftlab::muscles
