#include <fmt/core.h>

#include "models/study/record_findings.hpp"
#include "modules/spirometry/envelope.hpp"
#include "modules/spirometry/facts.hpp"
#include "modules/spirometry/forced_summary.hpp"
#include "modules/spirometry/forced_traces.hpp"
#include "modules/spirometry/forced_trial.hpp"
#include "modules/spirometry/procedures.hpp"
#include "modules/spirometry/several_blows.hpp"
#include "modules/spirometry/spirometry_tests.hpp"
#include "modules/spirometry/whole_loop.hpp"

namespace pftlab::spirometry {
namespace {

constexpr double kShownBeforeTimeZero_s = 1;     // ATS/ERS 2019, "Display"
constexpr double kLeastBeforeTimeZero_s = 0.25;  // ATS/ERS 2005, "Display"

Plot empty_loop(Phrase title) {
  return {Plot::Kind::flow_volume, std::move(title), "Volume (L)", "Flow (L/s)"};
}
Plot empty_spirogram(Phrase title) {
  return {Plot::Kind::volume_time, std::move(title), "Time (s)", "Volume (L)"};
}

Series loop_of(const ForcedCurve& curve, const Trial& trial) {
  const Blow& blow = *curve.blow;
  const double to_s = trial.values.has("FIVC") ? blow.refilled->time_s : blow.empty.time_s;
  return {.points = shifted(
              loop_points(curve.spirogram.volume, curve.spirogram.flow, blow.full.time_s, to_s),
              {blow.full.value, 0})};
}

Series spirogram_of(const ForcedCurve& curve) {
  const Blow& blow = *curve.blow;
  const double from_s =
      std::max(0.0, std::clamp(blow.full.time_s, blow.time_zero_s - kShownBeforeTimeZero_s,
                               blow.time_zero_s - kLeastBeforeTimeZero_s));
  return {.points = shifted(time_points(curve.spirogram.volume, from_s, curve.found_end_s),
                            {blow.time_zero_s, blow.full.value})};
}

class ForcedTest : public Test {
 public:
  const TestInfo& info() const override { return info_; }

  std::vector<Trial> analyse(const Recording& recording, const Request& request) const override {
    return analyse_blows(recording, rules_named(request.standard), request.context.subject);
  }

  void summarise(TestResult& result, std::span<const Recording> recordings,
                 const Request& request) const override {
    summarise_blows(result, recordings, rules_named(request.standard), request.context);
  }

  std::optional<Procedure> procedure(const DeviceInfo& device,
                                     const StudyContext& context) const override {
    return forced_procedure(device, expected_fvc_L(context));
  }

  std::vector<Trace> traces(const StudyContext& context) const override {
    return forced_traces(context);
  }

  std::vector<Plot> plots(const TestResult& result,
                          std::span<const Recording> recordings) const override {
    const Rules& rules = rules_named(result.standard);
    std::vector<Plot> plots{empty_loop("Flow-volume"), empty_spirogram("Volume-time")};
    plots[0].summary = plots[1].summary = true;
    for (std::size_t k = 0; k < result.trials.size(); ++k) {
      const Trial& trial = result.trials[k];
      const Recording recording = part_for(trial, recordings[trial.recording]);
      const ForcedCurve curve = read_forced_curve(recording, rules);
      if (!curve.blow) continue;
      Plot loop = empty_loop(phrase("Blow {}", k + 1));
      Plot spirogram = empty_spirogram(loop.title);
      loop.trial = spirogram.trial = k;
      spirogram.time_origin_s =
          curve.blow->time_zero_s + recording.start_s - recordings[trial.recording].start_s;
      const double zero_s = curve.blow->time_zero_s;
      spirogram.handles = {
          {"start", "Start", fact::kTimeZeroShift.name(), 0, fact::kTimeZeroShift.range},
          {"end",
           "End",
           fact::kBlowEnd.name(),
           curve.blow->end_s - zero_s,
           {fact::kBlowEnd.range.from,
            std::clamp(curve.found_end_s - zero_s, fact::kBlowEnd.range.from,
                       fact::kBlowEnd.range.to)}}};
      if (trial.marks.has("part_to_s"))
        spirogram.handles.clear();  // A key cannot say which blow it moves.
      loop.series = {loop_of(curve, trial)};
      spirogram.series = {spirogram_of(curve)};
      for (const Finding& finding : trial.findings) {
        if (is_for_the_record(finding)) continue;
        const double time_s = std::max(curve.blow->time_zero_s, finding.time_s - recording.start_s);
        loop.markers.push_back({{curve.spirogram.volume.at(time_s) - curve.blow->full.value,
                                 curve.spirogram.flow.at(time_s)},
                                finding.id});
      }
      if (k == result.best_trial) {
        plots[0].series = loop.series;
        plots[1].series = spirogram.series;
        std::erase_if(plots[1].series[0].points,
                      [&](Point point) { return point.x > curve.blow->end_s - zero_s + 1e-6; });
      }
      plots.push_back(std::move(loop));
      plots.push_back(std::move(spirogram));
    }
    if (const auto pool = best_available(result.trials, "FVC");
        rules.flows == FlowChoice::envelope && pool.size() > 1) {
      plots[0].series.push_back(
          {"Envelope", Series::Style::guide, envelope_curve(pool, recordings, rules)});
    }
    if (rules.reports_whole_loop && !plots[0].series.empty())
      plots[0].series = composite_loop(result, recordings, rules);
    return plots;
  }

  std::optional<ResponseCriterion> response_criterion(const Request& request) const override {
    const Rules& rules = rules_named(request.standard);
    const bool child = request.context.subject.age_y.value_or(kAdultAge_y) < kAdultAge_y;
    return child ? rules.response_in_children.value_or(rules.response) : rules.response;
  }

 private:
  TestInfo info_{.id = "forced",
                 .title = "Forced spirometry",
                 .role = TestInfo::Role::forced,
                 .channels = {{"flow_L_s", "volume_L"}},
                 .standards = standards(),
                 .main_indices = {"FVC", "FEV1", "FEV1_FVC", "PEF", "FEF25_75", "BEV", "FET"},
                 .facts = fact::all(),
                 .short_title = "Forced",
                 .panel = "spirometry/ForcedPanel.qml",
                 .section = {"spirometry",
                             "Spirometry",
                             kSpirometryPlace,
                             {{"FVC"},
                              {"FEV1"},
                              {"FEV1_FVC"},
                              {"FEV0.75", "", RowInfo::Shown::under_7_years},
                              {.index = "FEV1_VC", .from_all_tests = true},
                              {"PEF"},
                              {"FET"}},
                             {"FEV1", "FVC"},
                             {"FVC", "FEV1", "FEV1_FVC", "FEV6", "PEF", "FEF25_75", "FET"}},
                 .screen_indices = {"FVC", "FEV1", "FEV1_FVC", "PEF", "FIVC", "BEV", "FET"}};
};

}  // namespace

std::shared_ptr<const Test> forced_test() { return std::make_shared<ForcedTest>(); }

}  // namespace pftlab::spirometry
