#include "models/signal/filters.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/shared_data.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {
namespace {

Trial boxed(const Recording& recording, const Request& request = {}) {
  return analysed_one("plethysmography", recording, request);
}

Recording changed(Recording recording, const char* channel,
                  const std::function<double(double time_s, double value)>& change) {
  Signal signal = recording.raw(channel);
  for (std::size_t i = 0; i < signal.size(); ++i)
    signal.samples[i] = change(signal.time_of(i), signal[i]);
  recording.set_channel(channel, signal);
  return recording;
}

}  // namespace

TEST_CASE("Boyle's law holds at any pressure, wherever the shutter closes") {
  Recording recording =
      BoxRun{.shutter_above_L = GENERATE(0.0, 0.3), .pant_kPa = GENERATE(0.4, 2.0)}.recording();
  if (GENERATE(false, true)) recording.channels.pop_back();  // The shutter's own signal.
  const Trial trial = boxed(recording);
  CHECK(findings(trial).empty());
  CHECK(trial.values.at("FRC") == near(3, 0.005));
  CHECK(trial.values.at("TLC") == near(5.5, 0.005));
  CHECK(trial.values.at("RV") == near(1.8, 0.005));
  for (const char* index : {"sRaw", "sRtot", "sR0.5"})
    CHECK(trial.values.at(index) == near(0.8, 0.01));
  CHECK(trial.values.at("Raw") == near(0.8 / 3.25, 0.003));
  CHECK(trial.values.at("sGaw") == near(1.25, 0.02));
}

TEST_CASE("Flow and displacement boxes add their pressure correction") {
  Recording recording = BoxRun().recording();
  const double gain = 6.0 * (800 - 70 / 1.07) / 800;
  const Signal displaced = changed(recording, "box_kPa", [&](double, double kPa) {
                             return 0.8 * gain * kPa;
                           }).raw("box_kPa");
  recording = changed(recording, "box_kPa", [](double, double kPa) { return 0.2 * kPa; });
  if (GENERATE(false, true))
    recording.set_channel("box_L", displaced);
  else
    recording.set_channel("box_flow_L_s", differentiated(displaced));
  CHECK(boxed(recording).values.at("TGV") == near(3, 0.005));
}

TEST_CASE("Volume that passes a closed shutter is flagged, and gives no TLC") {
  const double leak_s = GENERATE(0.2, 4.9);
  const Recording recording = changed(BoxRun().recording(), "flow_L_s", [&](double t, double flow) {
    return flow - (std::abs(t - 30.5) < leak_s / 2 ? 0.3 / leak_s : 0);
  });
  const TestResult result = analysed("plethysmography", {recording});
  CHECK(findings(result.trials[0]) == "volume_step");
  CHECK(result.trials[0].values.at("TLC") == near(5.5, 0.02));
  CHECK_FALSE(result.values.has("TLC"));
}

TEST_CASE("Panting is judged by its frequency, more strictly in obstruction") {
  const auto status = [](double hertz, bool obstruction) {
    return boxed(BoxRun{.pant_Hz = hertz}.recording(), {"", {.obstruction = obstruction}})
        .status("FRC");
  };
  CHECK(status(1.4, false) == Status::acceptable);
  CHECK(status(1.8, false) == Status::usable);
  CHECK(status(2.2, false) == Status::rejected);
  CHECK(status(1.0, true) == Status::acceptable);
  CHECK(status(1.4, true) == Status::usable);
  CHECK(status(1.8, true) == Status::rejected);
}

TEST_CASE("A skew is pointed out unless it is stated") {
  Recording recording = BoxRun().recording();
  recording.set_channel("box_kPa", advanced(recording.raw("box_kPa"), -0.08));
  const Trial skewed = boxed(recording);
  CHECK_THAT(text_of(skewed.finding("channel_skew")->advice),
             Contains("0.080 s") && Contains("box_delay_s"));
  CHECK(skewed.status("FRC") == Status::rejected);
  CHECK(boxed(with_keys(recording, {{"box_delay_s", "0.08"}})).values.at("FRC") == near(3, 0.005));
}

TEST_CASE("One bad pant is left out, and the operator's edits are on the record") {
  const Recording sound = BoxRun{.pant_Hz = 1}.recording();
  const Trial spoilt = boxed(changed(sound, "mouth_kPa", [](double t, double kPa) {
    return t > 30.05 && t < 30.45 ? kPa / 5 : kPa;
  }));
  CHECK(findings(spoilt) == "pant_left_out");
  CHECK(spoilt.values.at("FRC") == near(3, 0.01));

  CHECK_THROWS_WITH(boxed(with_keys(sound, {{"drop_pants", "2"}})), Contains("edit_reason"));
  CHECK_THAT(text_of(boxed(with_keys(sound, {{"drop_pants", "2"}, {"edit_reason", "swallowed"}}))
                         .finding("edited")
                         ->advice),
             Contains("swallowed"));
  CHECK(boxed(with_keys(sound, {{"line_L_per_kPa", "0.035"}, {"edit_reason", "drift"}}))
            .values.at("TGV") == near(0.035 * 93.72 - 0.1, 0.001));
}

TEST_CASE("Heavy drift and a shifting level are refused") {
  const Recording sound = BoxRun().recording();
  CHECK_THAT(findings(boxed(
                 changed(sound, "box_kPa", [](double t, double kPa) { return kPa + 0.015 * t; }))),
             Contains("heavy_drift") || Contains("no_panting"));
  CHECK_THAT(
      findings(boxed(changed(sound, "flow_L_s",
                             [](double t, double flow) { return flow + (t < 27 ? 0.03 : 0); }))),
      Contains("shifting_level"));
}

TEST_CASE("The real shutter logs yield their occlusion and a fit, but no TGV without a gain") {
  NEEDS_SHARED_DATA();
  const std::string name = GENERATE("A-baseline", "A-banded", "C-baseline", "C-banded");
  const bool stated = GENERATE(false, true);
  Recording recording = shared_recording("recordings/body-box/" + name + "-shutter.log",
                                         {{}, find_profile("bodystik")});
  if (stated)
    recording = with_keys(recording, {{"box_delay_s", "0.108"}, {"flow_delay_s", "0.208"}});
  const TestResult result = analysed("plethysmography", {recording});
  REQUIRE(result.trials.size() == 1);
  const Trial& trial = result.trials[0];
  CHECK(trial.marks.at("shutter_opened_s") - trial.marks.at("shutter_closed_s") ==
        near(370 / 125.0, 0.4));
  CHECK(trial.values.at("TGV_r2") >= 0.995);
  CHECK((trial.finding("channel_skew") == nullptr) == stated);
  CHECK(trial.finding("no_box_gain") != nullptr);
  CHECK_FALSE(trial.values.has("TGV"));
}

}  // namespace pftlab::testing
