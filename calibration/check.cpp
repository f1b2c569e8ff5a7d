#include "calibration/check.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "calibration/check_parts.hpp"
#include "calibration/flow_calibration.hpp"
#include "daq/text/parse.hpp"
#include "models/signal/statistics.hpp"
#include "models/words.hpp"

namespace pftlab {
namespace {

using std::chrono::hours;

constexpr hours kDaily{24};
constexpr hours kWeekly = 7 * kDaily;
constexpr hours kMonthly = 31 * kDaily;
constexpr hours kQuarterly = 92 * kDaily;

void apply_settings(const Values& settings, Gains& gains) {
  if (auto curve = stored_curve(settings)) gains.flow = std::move(curve);
  if (const auto gain = settings.find("box_L_per_kPa")) gains.box_L_per_kPa = gain;
  if (const auto leak = settings.find("box_time_constant_s")) gains.box_time_constant_s = leak;
  gains.mouth = settings.find("mouth").value_or(gains.mouth);
}

}  // namespace

const std::vector<Check>& all_checks() {
  using namespace checks;
  using enum Input;
  using Use = Check::Use;
  // clang-format off
  static const std::vector<Check> table{
    {"flow", "Flow sensor calibration", {}, {flow}, {}, flow_procedure, judge_flow, Use::calibrates},
    {"ambient", "Ambient conditions", kDaily, {barometer}, {"sensor"}, ambient_procedure, judge_ambient},
    {"syringe", "Syringe at three flows", kDaily, {flow}, {"sensor", "software", "repair", "cleaning"}, syringe_procedure, judge_syringe},
    {"leak", "Spirometer volume and leak", kDaily, {volume}, {"absorber", "water", "repair", "cleaning"}, leak_procedure, judge_leak},
    {"helium-meter", "Helium meter zero and span", kDaily, {helium}, {"sensor", "repair"}, helium_meter_procedure, judge_helium_meter},
    {"box-gain", "Box gain by sine pump", kDaily, {box}, {"sensor", "software", "repair"}, box_gain_procedure, judge_box_gain, Use::both},
    {"box-leak", "Box time constant", kDaily, {box}, {"repair", "cleaning"}, box_leak_procedure, judge_box_leak, Use::both},
    {"mouth-pressure", "Mouth pressure", kDaily, {mouth}, {"sensor", "repair"}, mouth_pressure_procedure, judge_mouth_pressure, Use::both},
    {"flow-linearity", "Flow linearity", kWeekly, {flow}, {"sensor", "repair", "cleaning"}, flow_linearity_procedure, judge_syringe},
    {"helium-linearity", "Helium meter linearity", kWeekly, {helium}, {"sensor", "repair"}, helium_linearity_procedure, judge_helium_linearity},
    {"dummy-lung", "Syringe as a dummy lung", kWeekly, {helium}, {"absorber", "water", "software", "repair"}, dummy_lung_procedure, judge_dummy_lung},
    {"circuit-volume", "Circuit volume", kWeekly, {helium}, {"absorber", "water"}, circuit_volume_procedure, judge_circuit_volume},
    {"thermometers", "Thermometers", kWeekly, {spirometer_temperature, room_temperature}, {"sensor"}, thermometers_procedure, judge_thermometers},
    {"gas-analysers", "O2 and CO2 analysers", kWeekly, {o2, co2}, {"sensor", "repair"}, gas_analysers_procedure, judge_gas_analysers},
    {"flask", "Isothermal flask", kMonthly, {box}, {"software", "repair"}, flask_procedure, judge_flask},
    {"biological-control", "Biological control", kMonthly, {box, helium}, {"software"}},
    {"syringe-leak", "Syringe leak", kMonthly, {flow, volume}, {}, syringe_leak_procedure, judge_syringe_leak},
    {"volume-linearity", "Volume linearity", kQuarterly, {volume}, {"sensor", "repair"}, volume_linearity_procedure, judge_volume_linearity},
    {"time-base", "Time base", kQuarterly, {flow, volume}, {"software", "repair"}, time_base_procedure, judge_time_base},
    {"box-phase", "Delay and phase of the box's channels", kQuarterly, {box}, {"sensor", "repair"}, box_phase_procedure, judge_box_phase},
  };
  // clang-format on
  return table;
}

const Check& find_check(std::string_view id) {
  std::vector<std::string> ids;
  for (const Check& check : all_checks()) {
    if (same_name(check.id, id)) return check;
    ids.emplace_back(check.id);
  }
  throw InputError(excerpt(id) + " is not a check; use " + joined(ids));
}

bool applies_to(const Check& check, const DeviceInfo& device) {
  const bool guards_something = std::ranges::any_of(all_inputs(), [&](const InputInfo& info) {
    return check.guards.has(info.input) && device.knows(info.input);
  });
  return guards_something &&
         (check.procedure == nullptr || missing_for(check.procedure(device), device).empty());
}

std::vector<std::string> event_kinds() {
  return {"absorber", "water",         "sensor",      "software", "repair",
          "cleaning", "session-start", "session-end", "note"};
}

Range CheckData::step_span(std::size_t number, double skip_s) const {
  const Signal& steps = recording.raw("step");
  // Thinning averages the step numbers too.
  const auto first = std::ranges::lower_bound(steps.samples, number - 0.01);
  const auto last = std::ranges::upper_bound(steps.samples, number + 0.01);
  if (first == last)
    throw recording.error(
        fmt::format("the recording ends before step {} of the check", number + 1));
  const double to_s = steps.time_of(last - steps.samples.begin() - 1);
  return {std::min(to_s, steps.time_of(first - steps.samples.begin()) + skip_s), to_s};
}

double CheckData::mean_in(std::string_view channel, Range span) const {
  return mean(recording.raw(channel).between(span.from, span.to));
}

CheckRecord judge_check(const Check& check, const CheckData& data, bool calibrate) {
  CheckRecord record = check.judge(data);
  if (calibrate) {
    Gains found = data.gains;
    apply_settings(record.settings, found);
    CheckRecord after = check.judge({data.recording, found, data.apparatus, data.plugins});
    // What a calibration corrects is kept, so that a drifting sensor still shows in the logbook.
    for (std::size_t k = 0; k < record.figures.size() && k < after.figures.size(); ++k) {
      const Figure& before = record.figures[k];
      if (before.value != after.figures[k].value && before.name == after.figures[k].name)
        after.remarks.push_back(
            fmt::format("{} was {:+.3f} {} before.", before.name, before.value, before.unit));
    }
    after.settings = record.settings;
    record = std::move(after);
  }
  record.check = check.id;
  record.calibrates = calibrate && record.passed();
  if (record.passed()) record.cause.clear();
  return record;
}

Gains gains_in_force(const QualityLog& log) {
  Gains gains;
  std::map<std::string, std::string> latest;
  for (const CheckRecord& record : log.checks) {
    if (!record.calibrates) continue;
    apply_settings(record.settings, gains);
    latest[record.check] = record.id;
  }
  for (const auto& entry : latest) gains.sources.push_back(entry.second);
  return gains;
}

CheckRecord judge_biological_control(const Values& measured, const std::string& subject,
                                     const QualityLog& log) {
  CheckRecord record{.check = "biological-control", .equipment = subject};
  for (const auto& [index, limit_pct] : {std::pair("FRC", 10), {"TLC", 10}, {"RV", 20}}) {
    const auto value = measured.find(index);
    if (!value) continue;
    std::vector<double> earlier;
    for (const CheckRecord& other : log.checks) {
      if (other.check == record.check && other.equipment == subject && other.passed() &&
          other.settings.has(index))
        earlier.push_back(other.settings.at(index));
    }
    record.settings.set(index, value);
    record.figures.push_back(
        checks::within(fmt::format("{} against their mean", index),
                       earlier.empty() ? 0 : 100 * (*value / mean(earlier) - 1), "%", limit_pct,
                       "ERS/ATS 2023, unconfirmed"));
    if (earlier.empty())
      record.remarks.push_back(fmt::format(
          "{} {:.2f} L is this subject's first, and sets their baseline.", index, *value));
  }
  if (record.figures.empty()) throw InputError("these recordings give no FRC, TLC or RV");
  if (!record.passed())
    record.cause =
        "The control's volumes have shifted. Ask about their health, repeat, then do the flask and "
        "the dummy lung.";
  return record;
}

}  // namespace pftlab
