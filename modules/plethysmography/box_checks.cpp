#include <fmt/core.h>

#include <cmath>
#include <complex>
#include <numbers>

#include "models/physiology/gas.hpp"
#include "models/signal/filters.hpp"
#include "models/signal/fit.hpp"
#include "models/signal/statistics.hpp"
#include "models/signal/turning_points.hpp"
#include "modules/plethysmography/box_checks.hpp"
#include "modules/plethysmography/box_trial.hpp"
#include "modules/plethysmography/facts.hpp"
#include "modules/plethysmography/signals.hpp"
#include "modules/toolkit/bench_steps.hpp"
#include "modules/toolkit/common_steps.hpp"

namespace pftlab::plethysmography {
namespace {

using namespace checks;
using std::numbers::pi;

constexpr std::array kShakes_Hz{2.0F, 5.0F, 10.0F};
constexpr int kFlaskTrials = 5;
constexpr std::string_view kEmptyBox = "The empty body box";
constexpr Tolerance kFlaskAccuracy{0.05, 0.03};
constexpr double kPhaseLimit_deg = 10;

/// A box without a vent is sealed by its door, so no check needs one.
Procedure in_the_box(Procedure preparation, Inputs recorded, const std::vector<Step>& series) {
  Procedure procedure = checks::on_the_bench(std::move(preparation), recorded, series);
  procedure.drives.set(vent_output(), false);
  return procedure;
}

Step sealed(Step step, Outputs outputs = {}) {
  return steps::with(std::move(step), outputs.set(vent_output()));
}
Procedure with_door_shut(const Phrase& text) {
  return {.steps = {instruct(text), sealed(hold("Waiting for the box to settle.", 10))}};
}

std::vector<double> times_of(const Signal& signal) {
  std::vector<double> times(signal.size());
  for (std::size_t i = 0; i < times.size(); ++i) times[i] = signal.time_of(i);
  return times;
}

/// From its turning points; nothing if it does not swing regularly.
std::optional<double> frequency_Hz(const Signal& signal) {
  const Signal steady{detrended(times_of(signal), signal.samples, 2), signal.period_s};
  const std::vector<Turn> turns =
      turning_points(steady, std::max(spread(steady.samples) / 2, 10 * noise_level(steady)));
  if (turns.size() < 8) return std::nullopt;
  std::vector<double> counts;
  std::vector<double> times;
  for (std::size_t k = 1; k + 1 < turns.size(); ++k) {
    counts.push_back(k);
    times.push_back(turns[k].time_s);
  }
  return 0.5 / fit_line(counts, times).slope;
}

/// Amplitude and phase at one frequency, apart from drift.
std::complex<double> tone(const Signal& signal, double hertz) {
  const std::vector<double> times = times_of(signal);
  Columns columns(2);
  for (const double time_s : times) {
    columns[0].push_back(std::cos(2 * pi * hertz * time_s));
    columns[1].push_back(-std::sin(2 * pi * hertz * time_s));
  }
  append_polynomial(columns, times, 2);
  const LinearFit fit = fit_linear(columns, signal.samples);
  return {fit.coefficients[0], fit.coefficients[1]};
}

/// A wiring that gives a stroke but no pump has one that is worked by hand.
Procedure with_pump(const DeviceInfo& device, std::vector<Step> series) {
  const bool by_hand = !device.outputs.has(pump_output()) && device.apparatus[pump_stroke()] > 0;
  if (by_hand)
    series.front().text =
        "Work the hand pump from stop to stop, once a second. Hold it still when this step ends.";
  Procedure procedure =
      in_the_box(with_door_shut("Empty the box, and shut its door."), {box_input()}, series);
  procedure.drives.set(pump_output(), !by_hand);
  if (by_hand) procedure.keys = {fact::kHandPump("yes")};
  return procedure;
}

/// A hand keeps no steady pace, so each stroke is measured on its own.
double median_swing_kPa(const Signal& pressure) {
  const Signal steady =
      smoothed({detrended(times_of(pressure), pressure.samples, 2), pressure.period_s}, 0.03);
  const std::vector<Turn> turns = turning_points(steady, spread(steady.samples) / 2);
  std::vector<double> swings;
  for (std::size_t k = 2; k + 1 < turns.size(); ++k)
    swings.push_back(std::abs(turns[k].value - turns[k - 1].value));
  return swings.empty() ? spread(steady.samples) : median(swings);
}

Procedure box_gain_procedure(const DeviceInfo& device) {
  const auto stroke = [](const Live& live) {
    const double stroke_mL = 1000 * live.device.apparatus[pump_stroke()];
    const double gain = live.gains.settings.find("box_L_per_kPa").value_or(0);
    return std::vector{Aim{"The pump's stroke", 1000 * gain * live.spread(box_input(), 1.5), "mL",
                           stroke_mL, 0.05 * stroke_mL}};
  };
  return with_pump(device,
                   {aiming(sealed(hold("The pump is running.", 20), {pump_output()}), stroke)});
}

CheckRecord judge_box_gain(const CheckData& data) {
  const Signal pressure = data.recording.raw("box_kPa").part(data.step_span(0, 2));
  const auto hertz = frequency_Hz(pressure);
  if (!hertz)
    return {
        .figures = {within("Pump seen", 100, "%", 0, kOwnLimit)},
        .cause =
            "The pump does not show in the box's pressure. Check the pump, the vent and the door."};
  const double gain = data.apparatus[pump_stroke()] / (data.recording.flag(fact::kHandPump)
                                                           ? median_swing_kPa(pressure)
                                                           : 2 * std::abs(tone(pressure, *hertz)));
  CheckRecord record{
      .figures = {within("Gain error",
                         100 * (data.gains.settings.find("box_L_per_kPa").value_or(0) / gain - 1),
                         "%", 2, kOwnLimit)
                      .of(data.gains.settings.find("box_L_per_kPa").value_or(0), gain, "L/kPa")},
      .remarks = {phrase("The empty box gives {:.3f} L/kPa.", gain)},
      .settings = {{"box_L_per_kPa", gain}}};
  // Its air is compressed adiabatically, so its size sets its gain.
  if (const auto room_kPa = data.recording.number(fact::kPressure))
    record.figures.push_back(within(
        "Against the box's volume",
        100 * (gain * 1.4 * *room_kPa / data.apparatus[box_volume()] - 1), "%", 30, kOwnLimit));
  record.cause = data.gains.settings.find("box_L_per_kPa")
                     ? "The box's gain has changed. Check the door and that "
                       "the box is empty, then calibrate it."
                     : "The box has never been calibrated.";
  return record;
}

Procedure box_leak_procedure(const DeviceInfo& device) {
  const auto at_top = [](Live& live) {
    return live.step_s > 4 && live.mean(box_input(), 0.04) - live.mean(box_input(), 3) >
                                  0.45 * live.spread(box_input(), 3);
  };
  const Step pump{"pump", "The pump is running to the top of its stroke.", {}, at_top, 20};
  return with_pump(
      device, {sealed(pump, {pump_output()}), sealed(hold("Watching the pressure fade.", 30))});
}

CheckRecord judge_box_leak(const CheckData& data) {
  // p = p0 - (integral of p) / tau + drift t
  const Signal pressure = data.recording.raw("box_kPa").part(data.step_span(1, 0.5));
  Columns columns{integrated(pressure).samples};
  append_polynomial(columns, times_of(pressure), 1);
  const bool pumped =
      frequency_Hz(data.recording.raw("box_kPa").part(data.step_span(0))).has_value();
  const double seconds =
      pumped ? 1 / std::max(1e-3, -fit_linear(columns, pressure.samples).coefficients[0]) : 0;
  return {
      .figures = {{"Time constant", seconds, "s", {5, 1000}, "ECSC 1993, 3.8.2", false}},
      .cause =
          pumped
              ? "The box leaks. Check the door seal and the vent."
              : "The pump does not show in the box's pressure. Check the pump and the door seal.",
      .remarks = seconds >= 5 && seconds < 15
                     ? std::vector<Phrase>{"ECSC 1993 asks for 15 s where resistance is measured."}
                     : std::vector<Phrase>(),
      .settings = {{"box_time_constant_s", seconds}}};
}

Procedure flask_procedure(const DeviceInfo& device) {
  const Prompt squeeze{squeeze_flask(), 0.8F};
  std::vector<Step> series;
  for (int trial = 0; trial < kFlaskTrials; ++trial)
    series.insert(series.end(),
                  {sealed(hold("Let go of the bulb.", 4)),
                   sealed(hold("Squeeze the bulb gently, in time with the beat.", 5, squeeze),
                          {Output::shutter})});
  series.push_back(sealed(hold("Let go of the bulb.", 1)));
  Procedure preparation =
      with_door_shut("Connect the isothermal flask to the mouthpiece, and shut the door.");
  preparation.steps.insert(
      preparation.steps.begin(),
      ask_certificate("flask_L", "Gas in the flask (L)",
                      "How much gas does the flask hold, in litres?", {0.5, 10}));
  Procedure procedure = in_the_box(preparation, {Input::flow, Input::mouth, box_input()}, series);
  procedure.recorded_outputs = {Output::shutter};
  procedure.keys = {fact::kConditions("BTPS"), fact::kBoxVolume(device.apparatus[box_volume()]),
                    fact::kDeadSpace(device.apparatus.mouthpiece_dead_space_L)};
  return procedure;
}

CheckRecord judge_flask(const CheckData& data) {
  Recording dry = data.recording;
  // The flask holds no water vapour, which the analysis takes off. Whoever sits with it counts as
  // weight.
  dry.set("pressure_kPa", data.key("pressure_kPa") + kBodyVapour_kPa);
  if (!dry.text(fact::kWeight)) dry.set("weight_kg", 0);
  if (data.gains.settings.find("box_L_per_kPa"))
    dry.set("box_gain_L_per_kPa", *data.gains.settings.find("box_L_per_kPa"));
  if (data.gains.settings.find("box_time_constant_s"))
    dry.set("box_time_constant_s", *data.gains.settings.find("box_time_constant_s"));
  std::vector<double> volumes;
  for (const BoxTrial& box : analyse_box(dry, {})) {
    if (const auto tgv_L = box.trial.values.find("TGV")) volumes.push_back(*tgv_L);
  }
  const double flask_L = data.key("flask_L");
  return {.figures = {within("Error of the mean",
                             1000 * ((volumes.empty() ? 0 : mean(volumes)) - flask_L), "mL",
                             1000 * kFlaskAccuracy.of(flask_L), "ERS/ATS 2023, unconfirmed")
                          .of(volumes.empty() ? 0 : mean(volumes), flask_L, "L"),
                      {"Trials measured",
                       1.0 * volumes.size(),
                       "",
                       {kFlaskTrials, 100},
                       "ERS/ATS 2023, unconfirmed",
                       false}},
          .cause =
              "The box does not find the flask's volume. Do the checks of its gain, its time "
              "constant and the mouth pressure."};
}

Procedure box_phase_procedure(const DeviceInfo& /*device*/) {
  std::vector<Step> series;
  series.reserve(kShakes_Hz.size() * 2);
  for (const float hertz : kShakes_Hz)
    series.insert(
        series.end(),
        {sealed(instruct(phrase("Drive the loudspeaker at {:g} Hz.", hertz), {shake_box(), hertz})),
         sealed(hold("Comparing the channels.", 6, {shake_box(), hertz}))});
  return in_the_box(
      with_door_shut("Connect a loudspeaker outside the box to the mouthpiece, so that it pumps "
                     "air through the flow sensor into the box, and shut the door."),
      {Input::flow, Input::mouth, box_input()}, series);
}

CheckRecord judge_box_phase(const CheckData& data) {
  CheckRecord record;
  for (std::size_t k = kShakes_Hz.size(); k-- > 0;) {
    const auto signal = [&](const char* channel) {
      return data.recording.signal(channel).part(data.step_span(2 * k + 1, 0.5));
    };
    const double hertz = kShakes_Hz.at(k);
    const std::complex<double> mouth = tone(signal("mouth_kPa"), hertz);
    // The mouth's pressure follows the flow, and the box's follows its integral, a quarter turn
    // later.
    for (const auto& [name, channel, turn] :
         {std::tuple("box", "box_kPa", std::complex<double>(0, 1)), {"flow", "flow_L_s", 1}}) {
      const double lag_deg =
          -std::remainder(std::arg(turn * tone(signal(channel), hertz) / mouth), pi) * 180 / pi;
      record.figures.push_back(within(phrase("Lag of {} at {:g} Hz", name, hertz), lag_deg, "°",
                                      kPhaseLimit_deg,
                                      "ECSC 1993, 3.8.2; the angle is pftlab's own"));
      if (!record.figures.back().passed())
        record.cause = phrase(
            "The {0} channel is {1:.0f} ms {2}. Check its tubing and filter, or add {3:.3f} to its "
            "delay_s in the wiring file.",
            name, std::abs(lag_deg) / 0.36 / hertz, lag_deg > 0 ? "late" : "early",
            lag_deg / 360 / hertz);
    }
  }
  return record;
}

}  // namespace

std::vector<Check> box_checks() {
  using Use = Check::Use;
  // clang-format off
  return {
      Check{"box-gain", "Box gain by sine pump", kDaily, {box_input()}, {"sensor", "software", "repair"}, box_gain_procedure, judge_box_gain, Use::both, 60, {}, {}, 2}.with(kEmptyBox, box_input()),
      Check{"box-leak", "Box time constant", kDaily, {box_input()}, {"repair", "cleaning"}, box_leak_procedure, judge_box_leak, Use::both, 70, {}, {}, 50}.with(kEmptyBox),
      Check{"flask", "Isothermal flask", kMonthly, {box_input()}, {"software", "repair"}, flask_procedure, judge_flask, Use::verifies, 150}.with(kEmptyBox),
      Check{"box-phase", "Delay and phase of the box's channels", kQuarterly, {box_input()}, {"sensor", "repair"}, box_phase_procedure, judge_box_phase, Use::verifies, 200}.with(kEmptyBox),
  };
  // clang-format on
}

}  // namespace pftlab::plethysmography
