#include "modules/oscillometry/wave_test.hpp"

#include "modules/oscillometry/signals.hpp"
#include "modules/oscillometry/wave_summary.hpp"
#include "modules/oscillometry/wave_trial.hpp"
#include "modules/toolkit/common_steps.hpp"

namespace pftlab::oscillometry {

namespace {

Procedure wave_procedure(const DeviceInfo& device, const Subject& subject) {
  Procedure procedure = steps::with_breathing_sensor(device);
  procedure.needs = procedure.needs | Inputs{Input::flow, wave_sensor()};
  procedure.recorded = {Input::flow, wave_sensor()};
  procedure.drives = {loudspeaker()};
  procedure.keys.insert(procedure.keys.end(),
                        {stated_tones(), kFilter(device.apparatus[filter_size()])});

  const double trial_s = subject.age_y.value_or(kAdultAge_y) < 12 ? 16 : 30;  // ERS 2020
  Step settle = steps::quiet_breathing(2);
  settle.text = "Nose clip on, lips sealed, chin up, and both hands on the cheeks.";
  settle.prompt = {cheeks_cue()};
  steps::append(procedure.steps, {settle,
                                  {.phase = "sound",
                                   .text = "The waves begin.",
                                   .prompt = {cheeks_cue()},
                                   .longest_s = 1,
                                   .outputs = {loudspeaker()}},
                                  {.phase = "measure",
                                   .text = "Quiet breathing, without swallowing.",
                                   .prompt = {cheeks_cue()},
                                   .longest_s = trial_s,
                                   .outputs = {loudspeaker()},
                                   .starts_recording = true}});
  return procedure;
}

class OscillometryTest : public Test {
 public:
  const TestInfo& info() const override { return info_; }

  std::vector<Trial> analyse(const Recording& recording, const Request& request) const override {
    return {analyse_waves(recording, request.context.subject)};
  }

  void summarise(TestResult& result, std::span<const Recording> recordings,
                 const Request& request) const override {
    summarise_waves(result, request.context.subject);
    if (std::ranges::any_of(recordings, [](const Recording& one) { return !one.text(kFilter); }))
      result.remarks.emplace_back("No filter's resistance is stated, so none was taken off.");
  }

  void complete_typed(TestResult& result, const Recording& recording,
                      const Request& /*request*/) const override {
    Values& values = result.values;
    if (!values.has("R5") || !values.has("R19")) return;
    const double difference = values.at("R5") - values.at("R19");
    if (std::abs(values.find("R5_R19").value_or(difference) - difference) > 0.03)
      throw recording.error("R5-R19 is not R5 less R19: check all three");
    values.set("R5_R19", difference);
  }

  std::vector<Plot> plots(const TestResult& result,
                          std::span<const Recording> recordings) const override {
    return wave_plots(result, recordings);
  }

  std::optional<Procedure> procedure(const DeviceInfo& device,
                                     const StudyContext& context) const override {
    return wave_procedure(device, context.subject);
  }

  std::vector<Trace> traces(const StudyContext& /*context*/) const override {
    Trace breathing = breathing_sweep(45);
    breathing.frame.least->y = {-0.5, 1};
    return {breathing,
            sweep("Waves", "Pressure (kPa)", {-0.15, 0.15}, 2,
                  [](const Live& live, const Step&) { return live.now[wave_sensor()]; })};
  }

 private:
  TestInfo info_{
      .id = "oscillometry",
      .title = "Oscillometry",
      .role = TestInfo::Role::other,
      .channels = {{"flow_L_s"}, {"mouth_kPa"}},
      .standards = {{"ers-2020", "ERS 2020"}},
      .main_indices = {"R5", "X5", "R19", "R5_R19", "AX", "Fres", "dX5"},
      .facts = {&kFrequencies, &kFilter},
      .section = {.id = "oscillometry",
                  .title = "Oscillometry",
                  .place = kFurtherTestsPlace + 40,
                  .rows = {{"R5"}, {"R19"}, {"R5_R19"}, {"X5"}, {"AX"}, {"Fres"}, {"dX5"}},
                  .trends = {"R5", "X5"},
                  .shows_curve = true},
      .recognised_by = std::string(kFrequencies.key),
      .screen_indices = {"R5", "X5", "R19", "AX", "clean_breaths"}};
};

}  // namespace

std::shared_ptr<const Test> oscillometry_test() { return std::make_shared<OscillometryTest>(); }

}  // namespace pftlab::oscillometry
