#include "models/signal/statistics.hpp"
#include "modules/oscillometry/impedance.hpp"
#include "modules/oscillometry/signals.hpp"
#include "modules/oscillometry/wave_test.hpp"
#include "modules/toolkit/bench_steps.hpp"
#include "modules/toolkit/common_steps.hpp"
#include "modules/toolkit/sensor_steps.hpp"

namespace pftlab::oscillometry {

namespace {

constexpr float kUsualLoad = 1.5;
constexpr double kLoadError_pct = 10;
constexpr const char* kLoadClause = "ERS 2020";
constexpr const char* kLoadKey = "test_load_kPa_s_L";
constexpr double kLargestSwing_kPa = 0.3;  // From peak to peak.

Procedure load_procedure(const DeviceInfo& /*device*/) {
  const Prompt loaded{load_cue(), kUsualLoad};
  Procedure preparation{
      .steps = {checks::ask_certificate(kLoadKey, "Resistance of the test load (kPa·s/L)",
                                        "What is the test load's resistance, in kPa·s/L?",
                                        {0.1, 3}),
                checks::instruct("Put the test load on the oscillometer, without a filter.",
                                 loaded),
                steps::zero_flow(),
                steps::with(checks::hold("The waves begin.", 1, loaded), {loudspeaker()})},
      .keys = {stated_tones()}};
  return checks::on_the_bench(
      preparation, {Input::flow, wave_sensor()},
      {steps::with(checks::hold("Measuring the test load.", 8, loaded), {loudspeaker()})});
}

CheckRecord judge_load(const CheckData& data) {
  const Oscillations waves(data.recording);
  const double load = data.key(kLoadKey);
  const std::size_t edge = waves.breathing().count(1);
  Spectrum spectrum{waves.tones_Hz(), std::vector<Complex>(waves.tones_Hz().size())};
  for (std::size_t tone = 0; tone < spectrum.tones_Hz.size(); ++tone) {
    for (std::size_t moment = edge; moment + edge < waves.moments(); ++moment)
      spectrum.impedances[tone] += waves.impedance(tone, moment) / (waves.moments() - 2.0 * edge);
  }

  const auto error = [&](const char* name, double read, double target) {
    return checks::within(name, 100 * (read - target) / load, "%", kLoadError_pct, kLoadClause)
        .of(read, target, "kPa·s/L");
  };
  const Samples pressure = data.recording.raw("mouth_kPa").samples;
  // A delay between the two sensors shows as a reactance.
  CheckRecord record{.figures = {error("Resistance at 5 Hz", spectrum.at(5).real(), load),
                                 error("Resistance at 19 Hz", spectrum.at(19).real(), load),
                                 error("Reactance at 19 Hz", spectrum.at(19).imag(), 0),
                                 {"Pressure from peak to peak",
                                  quantile(pressure, 0.999) - quantile(pressure, 0.001),
                                  "kPa",
                                  {0.03, kLargestSwing_kPa},
                                  kLoadClause,
                                  false}}};
  record.cause = record.figures.back().passed()
                     ? "The test load reads wrong. Check for a leak and for water in the tubes, "
                       "then the sensors' gains and delays in the wiring."
                     : "The waves are too weak or too strong. Set the loudspeaker's on_volts in "
                       "the wiring, or its amplifier.";
  return record;
}

}  // namespace

Check test_load_check() {
  return {.id = "test-load",
          .title = "Oscillometry: test load",
          .interval = kDaily,
          .guards = {wave_sensor()},
          .due_after = {"sensor", "repair"},
          .procedure = load_procedure,
          .judge = judge_load,
          .place = 1300,
          .tool = "The oscillometer's test load",
          .gain_of = wave_sensor()};
}

}  // namespace pftlab::oscillometry
