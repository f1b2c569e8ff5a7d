#include "modules/cough/cough_test.hpp"

#include "modules/cough/coughs.hpp"
#include "modules/toolkit/common_steps.hpp"
#include "modules/toolkit/spirogram.hpp"

namespace pftlab::cough {

namespace {

class CoughTest : public Test {
 public:
  const TestInfo& info() const override { return info_; }

  std::vector<Trial> analyse(const Recording& recording, const Request& request) const override {
    return find_coughs(recording, request.context);
  }

  void summarise(TestResult& result, std::span<const Recording> /*recordings*/,
                 const Request& /*request*/) const override {
    result.units = kCoughUnits;
    summarise_coughs(result);
  }

  void complete_typed(TestResult& result, const Recording& /*recording*/,
                      const Request& /*request*/) const override {
    result.units = kCoughUnits;
  }

  std::vector<Plot> plots(const TestResult& result,
                          std::span<const Recording> recordings) const override {
    std::vector<Plot> all;
    for (std::size_t k = 0; k < result.trials.size(); ++k) {
      const Trial& trial = result.trials[k];
      const Signal flow = read_spirogram(recordings[trial.recording]).flow;
      const double start_s = trial.marks.find("start_s").value_or(0);
      const double end_s = trial.marks.has("start_s") ? std::min(start_s + 1.2, flow.duration_s())
                                                      : flow.duration_s();
      std::vector<Point> points = time_points(flow, std::max(0.0, start_s - 0.3), end_s);
      for (Point& point : points) point = {point.x - start_s, 60 * point.y};
      all.push_back({.title = phrase("Cough {}", k + 1),
                     .x_label = "Time (s)",
                     .y_label = "Flow (L/min)",
                     .series = {{.points = std::move(points)}},
                     .trial = k,
                     .time_origin_s = start_s,
                     .least = Extent{{0, 1}, {0, 300}}});
    }
    return all;
  }

  std::optional<Procedure> procedure(const DeviceInfo& device,
                                     const StudyContext& /*context*/) const override {
    Procedure procedure = steps::with_breathing_sensor(device);
    procedure.needs.set(Input::flow);  // A bell is too slow for it.
    Step quiet = steps::quiet_breathing(2);
    quiet.starts_recording = true;
    const auto has_coughed = [](Live& live) {
      return live.operator_went_on || (live.volume_L - live.step_start_L > 0.1 &&
                                       live.step_s > 1.5 && live.volume_change_L(0.5) < 0.03);
    };
    steps::append(procedure.steps,
                  {quiet,
                   steps::breathe_in_fully(),
                   {"cough", "Now one cough, as hard as possible.", {cough_cue()}, has_coughed, 6},
                   steps::recover(1)});
    return procedure;
  }

  std::vector<Trace> traces(const StudyContext& /*context*/) const override {
    return {sweep("Flow", "Flow (L/min)", {-100, 300}, 20, [](const Live& live, const Step& step) {
      return step.prompt.cue == Cue::off_mouthpiece ? std::nullopt
                                                    : std::optional(60 * live.now[Input::flow]);
    })};
  }

 private:
  TestInfo info_{.id = "cough",
                 .title = "Peak cough flow",
                 .role = TestInfo::Role::other,
                 .channels = {{"flow_L_s"}},
                 .standards = {{"ers-2019", "ERS 2019"}},
                 .main_indices = {kPeakFlow},
                 .short_title = "Cough",
                 .section = {"cough", "Cough", kFurtherTestsPlace + 55, {{kPeakFlow}}, {kPeakFlow}},
                 // A flow alone would be taken for a blow, so a file must name this test.
                 .recognised_by = "test"};
};

}  // namespace

std::shared_ptr<const Test> cough_test() { return std::make_shared<CoughTest>(); }

}  // namespace pftlab::cough
