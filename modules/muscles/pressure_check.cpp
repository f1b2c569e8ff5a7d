#include "modules/muscles/pressure_check.hpp"

#include <fmt/core.h>

#include "modules/muscles/signals.hpp"
#include "modules/toolkit/bench_steps.hpp"
#include "modules/toolkit/common_steps.hpp"
#include "modules/toolkit/sensor_steps.hpp"

namespace pftlab::muscles {
namespace {

constexpr double kLargestError_pct = 3;
constexpr float kStrongMan_kPa = 20;

struct TestPressure {
  const char* name;
  float kPa;
  Range allowed;
  const char* instruction;
};
constexpr TestPressure kSpanPoint{
    "span", 8, {4, 12}, "Apply about 8 kPa with a syringe, and hold it."};
constexpr TestPressure kSuctionPoint{"suction", -8, {-20, -4}, "Draw about -8 kPa, and hold it."};
constexpr TestPressure kTopPoint{
    "top",
    kStrongMan_kPa,
    {9, 35},
    "Apply about 20 kPa, or the most that the sensor is made for, and hold it."};

/// Keeps what the sensor shows before any calibration.
Step read_sensor(const std::string& name, Prompt prompt) {
  const auto read = [name](Live& live) {
    if (live.step_s < 1) return false;
    live.recording.set(
        "read_" + name + "_kPa",
        live.corrections.of(pressure_sensor()).reading_of(live.mean(pressure_sensor(), 1)));
    return true;
  };
  return {"measure", "Reading the pressure.", prompt, read};
}

Procedure manometer_procedure(const DeviceInfo& /*device*/) {
  std::vector<Step> series{
      checks::instruct(
          "Join the sensor to the reference manometer, and leave both open to the room."),
      read_sensor("zero", {})};
  for (const TestPressure& point : {kSpanPoint, kSuctionPoint, kTopPoint}) {
    const Prompt prompt{manometer_cue(), point.kPa};
    steps::append(
        series, {checks::ask(fmt::format("manometer_{}_kPa", point.name),
                             phrase("{} What does the manometer show, in kPa?", point.instruction),
                             point.allowed, prompt),
                 read_sensor(point.name, prompt)});
    for (Step& step : std::span(series).last(2))
      step.aims = [point](const Live& live) {
        return std::vector{checks::aim_at(live, pressure_sensor(), point.kPa, 2)};
      };
  }
  return checks::thinned(checks::on_the_bench({}, {pressure_sensor()}, series));
}

/// The first pressure gives the gain. The other two are fresh, and so judge it.
CheckRecord judge_manometer(const CheckData& data) {
  const double zero_kPa = data.key("read_zero_kPa");
  const auto read_kPa = [&](const TestPressure& point) {
    return data.key(fmt::format("read_{}_kPa", point.name)) - zero_kPa;
  };
  const auto true_kPa = [&](const TestPressure& point) {
    return data.key(fmt::format("manometer_{}_kPa", point.name));
  };
  const double in_force = checks::correction_of(data, pressure_sensor()).gain;
  const auto error = [&](const char* name, const TestPressure& point) {
    return checks::within(name, 100 * (in_force * read_kPa(point) / true_kPa(point) - 1), "%",
                          kLargestError_pct, checks::kOwnLimit)
        .of(in_force * read_kPa(point), true_kPa(point), "kPa");
  };
  const double gain = true_kPa(kSpanPoint) / std::max(read_kPa(kSpanPoint), 0.1);
  CheckRecord record{.figures = {error("Error in suction", kSuctionPoint),
                                 error("Error at the top", kTopPoint),
                                 checks::within("Zero", zero_kPa, "kPa", 0.5, checks::kOwnLimit),
                                 checks::against_wiring(gain, 20)}};
  const bool falls_short =
      gain * read_kPa(kTopPoint) < (1 - kLargestError_pct / 100) * true_kPa(kTopPoint);
  record.cause =
      falls_short
          ? "The sensor does not reach the top of its range, so it would cut off strong efforts. "
            "Replace it, or widen its range."
          : "The pressure is off. Check the tube for water and leaks, then calibrate the sensor.";
  if (true_kPa(kTopPoint) < 0.9 * kStrongMan_kPa)
    record.remarks.push_back(
        phrase("It was checked up to {:g} kPa, and a strong man's MEP passes {:g} kPa.",
               true_kPa(kTopPoint), kStrongMan_kPa));
  Correction{zero_kPa, gain}.store_line(record.settings, info_of(pressure_sensor()).name);
  record.settings.set(kMoved, 100 * (gain / in_force - 1));
  return record;
}

}  // namespace

Check pressure_check() {
  return {.id = "muscle-pressure",
          .title = "Muscle strength: pressure",
          .interval = kWeekly,
          .guards = {pressure_sensor()},
          .due_after = {"sensor", "repair"},
          .procedure = manometer_procedure,
          .judge = judge_manometer,
          .use = Check::Use::both,
          .place = 1200,
          .tool = tool::kManometer,
          .gain_of = pressure_sensor()};
}

}  // namespace pftlab::muscles
