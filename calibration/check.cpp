#include "calibration/check.hpp"

#include <fmt/core.h>

#include <algorithm>

#include <cmath>
#include "calibration/apparatus.hpp"
#include "calibration/check_parts.hpp"
#include "calibration/flow_calibration.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

std::vector<Check> common_checks() {
  using namespace checks;
  using enum Input;
  using Use = Check::Use;
  // clang-format off
  return {
      apparatus_check(),
      Check{"flow", "Flow sensor calibration", {}, {flow}, {}, flow_procedure, judge_flow, Use::calibrates, 10}.with(tool::kSyringe, flow),
      Check{"barometer", "Barometer calibration", {}, {barometer}, {}, barometer_calibration().procedure, barometer_calibration().judge, Use::calibrates, 15, barometer_calibration(), {}, 1}.with(tool::kReferences),
      Check{"thermometers", "Thermometers", kWeekly, {spirometer_temperature, room_temperature}, {"sensor"}, thermometers_procedure, judge_thermometers, Use::both, 18, thermometers_calibration(), {}, 0.17}.with(tool::kReferences),
      Check{"ambient", "Ambient conditions", kDaily, {barometer}, {"sensor"}, ambient_procedure, judge_ambient, Use::verifies, 20, {}, {{"kPa", "barometer"}, {"°C", "thermometers"}}}.with(tool::kReferences),
      Check{"syringe", "Syringe at three flows", kDaily, {flow}, {"sensor", "software", "repair", "cleaning"}, syringe_procedure, judge_syringe, Use::verifies, 30, {}, {{"%", "flow"}}}.with(tool::kSyringe, flow),
      Check{"bell", "Spirometer bell calibration", {}, {volume}, {}, bell_procedure, judge_bell, Use::calibrates, 35, {bell_procedure, judge_bell}}.with(tool::kCircuit, volume),
      Check{"leak", "Spirometer volume and leak", kDaily, {volume}, {"absorber", "water", "repair", "cleaning"}, leak_procedure, judge_leak, Use::verifies, 40, {}, {{"mL", "bell"}}}.with(tool::kCircuit),
      Check{"o2-analyser", "O2 analyser calibration", {}, {o2}, {}, o2_calibration().procedure, o2_calibration().judge, Use::calibrates, 42, o2_calibration(), {}, 2.5}.with(tool::kTestGas),
      Check{"co2-analyser", "CO2 analyser calibration", {}, {co2}, {}, co2_calibration().procedure, co2_calibration().judge, Use::calibrates, 43, co2_calibration(), {}, 4}.with(tool::kTestGas),
      Check{"gas-analysers", "O2 and CO2 analysers", kWeekly, {o2, co2}, {"sensor", "repair", "o2-analyser", "co2-analyser"}, gas_analysers_procedure, judge_gas_analysers, Use::verifies, 45, {}, {{"% O2", "o2-analyser"}, {"% CO2", "co2-analyser"}}}.with(tool::kTestGas),
      Check{"mouth-pressure", "Mouth pressure", kDaily, {mouth}, {"sensor", "repair"}, mouth_pressure_procedure, judge_mouth_pressure, Use::both, 80}.with(tool::kManometer, mouth),
      Check{"flow-linearity", "Flow linearity", kWeekly, {flow}, {"sensor", "repair", "cleaning"}, flow_linearity_procedure, judge_syringe, Use::verifies, 90, {}, {{"%", "flow"}}}.with(tool::kSyringe, flow),
      {"biological-control", "Biological control", kMonthly, inputs_with(&InputInfo::gives_frc), {"software"}, nullptr, nullptr, Use::verifies, 160},
      {"spirometry-control", "Biological control of spirometry", {}, {flow, volume}, {}, nullptr, nullptr, Use::verifies, 165},
      Check{"syringe-leak", "Syringe leak", kMonthly, {flow, volume}, {}, syringe_leak_procedure, judge_syringe_leak, Use::verifies, 170}.with(tool::kSyringe),
      Check{"volume-linearity", "Volume linearity", kQuarterly, {volume}, {"sensor", "repair"}, volume_linearity_procedure, judge_volume_linearity, Use::verifies, 180, {}, {{"mL", "bell"}}}.with(tool::kCircuit),
      Check{"time-base", "Time base", kQuarterly, {flow, volume}, {"software", "repair"}, time_base_procedure, judge_time_base, Use::verifies, 190}.with("A stopwatch"),
  };
  // clang-format on
}

void apply_settings(const Values& settings, Gains& gains) {
  if (auto curve = stored_curve(settings)) gains.flow = std::move(curve);

  for (const auto& [name, value] : settings) gains.settings.set(name, value);
  gains.mouth = settings.find("mouth").value_or(gains.mouth);
}

/// The largest change that new settings make. Nothing where there were none before.
std::optional<double> move_pct(const Values& settings, const Gains& before) {
  if (const auto stated = settings.find(kMoved)) return stated;
  std::vector<double> ratios;
  if (const auto curve = stored_curve(settings)) {
    for (const double flow_L_s : {-6.0, -1.0, 1.0, 6.0}) {
      if (!before.flow) break;
      const double volts = flow_L_s / before.flow->expiration.flow_L_s(1);
      ratios.push_back(curve->flow_L_s(curve->zero + volts) /
                       before.flow->flow_L_s(before.flow->zero + volts));
    }
  } else {
    for (const auto& [name, value] : settings) {
      if (const double was = before.settings.find(name).value_or(0); was != 0)
        ratios.push_back(value / was);
    }
  }
  if (ratios.empty()) return std::nullopt;
  return 100 * (std::ranges::max(ratios, {}, [](double ratio) { return std::abs(ratio - 1); }) - 1);
}

/// By the gains that the same recording gives.
CheckRecord judged_as_calibrated(const Check& check, const CheckData& data) {
  const CheckRecord record = check.judge(data);
  Gains found = data.gains;
  apply_settings(record.settings, found);
  CheckRecord after = check.judge({data.recording, found, data.apparatus});
  // What a calibration corrects is kept, so that a drifting sensor still shows in the logbook.
  for (std::size_t k = 0; k < record.figures.size() && k < after.figures.size(); ++k) {
    const Figure& before = record.figures[k];
    if (before.value != after.figures[k].value && before.name == after.figures[k].name)
      after.remarks.push_back(
          phrase("{} was {:+.3f} {} before.", before.name, before.value, Phrase(before.unit)));
  }
  after.settings = record.settings;
  return after;
}

bool is_off_centre(const Figure& figure) { return figure.two_sided && !figure.passed(); }

/// No setting mends a leak or a slow response, whose limits are one-sided, or a missing signal.
bool own_calibration_may_mend(const Check& check, const CheckRecord& record) {
  return check.use == Check::Use::both &&
         (!record.settings.empty() || check.calibration.judge != nullptr) &&
         std::ranges::any_of(record.figures, is_off_centre);
}

}  // namespace

const std::vector<Check>& all_checks() {
  static const std::vector<Check> table = [] {
    std::vector<Check> all = common_checks();
    std::ranges::copy(Registry::installed().checks(), std::back_inserter(all));
    std::ranges::stable_sort(all, {}, &Check::place);
    return all;
  }();
  return table;
}

const Check* known_check(std::string_view id) {
  const auto found = std::ranges::find(all_checks(), id, &Check::id);
  return found == all_checks().end() ? nullptr : &*found;
}

std::string_view check_title(std::string_view id) {
  const Check* check = known_check(id);
  return check == nullptr ? id : check->title;
}

const Check& find_check(std::string_view id) {
  std::vector<std::string> ids;
  for (const Check& check : all_checks()) {
    if (same_name(check.id, id)) return check;
    ids.emplace_back(check.id);
  }
  throw InputError(phrase("{} is not a check; use {}", excerpt(id), joined(ids)));
}

bool applies_to(const Check& check, const DeviceInfo& device) {
  const bool guards_something = std::ranges::any_of(known_inputs(), [&](const InputInfo& info) {
    return check.guards.has(info.input) && device.knows(info.input);
  });
  return guards_something && (check.procedure == nullptr ||
                              can_run(check, check.use == Check::Use::calibrates, device));
}

bool can_run(const Check& check, bool calibrate, const DeviceInfo& device) {
  if (check.procedure == nullptr || (check.applies != nullptr && !check.applies(device)) ||
      check.use == (calibrate ? Check::Use::verifies : Check::Use::calibrates))
    return false;
  const Procedure procedure = check.procedure_to(calibrate)(device);
  return !procedure.steps.empty() && missing_for(procedure, device).empty();
}

std::vector<const Check*> remedies_for(const CheckRecord& record, const DeviceInfo& device) {
  const Check* check = known_check(record.check);
  std::vector<const Check*> remedies;
  if (check == nullptr || record.passed()) return remedies;
  if (check->remedies.empty() && own_calibration_may_mend(*check, record))
    remedies.push_back(check);
  for (const Remedy& remedy : check->remedies) {
    if (std::ranges::any_of(record.figures, [&](const Figure& figure) {
          return figure.unit == remedy.unit && is_off_centre(figure);
        }))
      remedies.push_back(&find_check(remedy.calibration));
  }
  std::erase_if(remedies, [&](const Check* remedy) { return !can_run(*remedy, true, device); });
  return remedies;
}

bool moved_far(const CheckRecord& record) {
  const Check* check = known_check(record.check);
  return record.calibrates && check != nullptr &&
         std::abs(record.settings.find(kMoved).value_or(0)) > check->large_move_pct;
}

bool sets_gains_of(std::string_view id, const Check& verification) {
  const Check* check = known_check(id);
  return check != nullptr &&
         ((check->use == Check::Use::calibrates && check->guards == verification.guards) ||
          std::ranges::count(verification.due_after, id) > 0);
}

std::vector<std::string> event_kinds() {
  return {"absorber", "water",         "sensor",      "software", "repair",
          "cleaning", "session-start", "session-end", "note",     std::string(kNoWatchdog)};
}

CheckRecord judge_check(const Check& check, const CheckData& data, bool calibrate) {
  CheckRecord record = !calibrate                           ? check.judge(data)
                       : check.calibration.judge != nullptr ? check.calibration.judge(data)
                                                            : judged_as_calibrated(check, data);
  if (const auto moved = calibrate ? move_pct(record.settings, data.gains) : std::nullopt) {
    record.settings.set(kMoved, moved);
    record.remarks.push_back(phrase("{} readings by {:+.1f} %.",
                                    record.passed() ? "It moves" : "It would have moved", *moved));
  }
  record.check = check.id;
  record.calibrates = calibrate && record.passed();
  if (record.passed()) record.cause = {};
  return record;
}

Gains gains_in_force(const QualityLog& log) {
  Gains gains;
  std::map<std::string, std::string> latest;
  for (const CheckRecord& record : log.checks) {
    for (const InputInfo& info : all_inputs()) {
      const std::string name = typed_setting(info.input);
      gains.settings.set(name, record.settings.find(name));
    }
    if (!record.calibrates) continue;
    apply_settings(record.settings, gains);
    latest[record.check] = record.id;
  }
  for (const auto& entry : latest) gains.sources.push_back(entry.second);
  return gains;
}

}  // namespace pftlab
