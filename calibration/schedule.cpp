#include "calibration/schedule.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "calibration/rig_notes.hpp"
#include "daq/recording/text/toml_file.hpp"

namespace pftlab {
namespace {

using State = CheckStatus::State;

constexpr double kShortestInterval_h = 4;

const CheckRecord* latest(const QualityLog& log, std::string_view check, bool passed_only) {
  const auto found =
      std::find_if(log.checks.rbegin(), log.checks.rend(), [&](const CheckRecord& record) {
        return record.check == check && (!passed_only || record.passed());
      });
  return found == log.checks.rend() ? nullptr : &*found;
}

/// What has happened since the record that makes it stale. Empty if nothing.
Phrase event_since(const CheckRecord& record, const Check& check, const QualityLog& log,
                   const Schedule& schedule, std::string_view software) {
  const auto follows = [&](std::string_view kind) {
    return std::ranges::count(check.due_after, kind) > 0;
  };
  if (follows("software") && record.software != software) return "the software has changed";
  const bool by_session = std::ranges::count(schedule.each_session, check.id) > 0;
  for (const LogEntry& entry : log.entries) {
    if (entry.time > record.time && check.use != Check::Use::calibrates &&
        is_rewiring_of(entry, check.guards))
      return "the wiring has changed since it was last done";
    if (entry.time > record.time &&
        (follows(entry.kind) || (by_session && entry.kind.starts_with("session"))))
      return phrase("the logbook has '{}' since it was last done", entry.kind);
  }
  // New gains are verified before they are trusted.
  const auto recalibrated = [&](const CheckRecord& other) {
    return other.calibrates && other.time > record.time && other.check != check.id &&
           sets_gains_of(other.check, check);
  };
  return std::ranges::any_of(log.checks, recalibrated)
             ? "the sensor was calibrated since it was last done"
             : "";
}

CheckStatus status_of(const Check& check, const QualityLog& log, const Schedule& schedule,
                      Moment now, std::string_view software) {
  // A failed calibration changes nothing, so the last good one still stands.
  const CheckRecord* record = latest(log, check.id, check.use == Check::Use::calibrates);
  if (record != nullptr && !record->passed()) return {&check, State::failed, record->cause};
  if (const LogEntry* off = switched_off(log, check.id, Moment::max()))
    return {&check, State::off, off->text};
  if (record == nullptr &&
      (check.is_on_demand() ||
       (check.procedure == nullptr && !check.interval && !schedule.intervals.contains(check.id))))
    return {&check, State::on_demand, "never done"};
  if (record == nullptr) return {&check, State::due, "never done", {}, true};
  if (check.is_on_demand() && !schedule.intervals.contains(check.id))
    return {&check, State::passed, to_string(record->time)};
  if (Phrase event = event_since(*record, check, log, schedule, software); !event.empty())
    return {&check, State::due, event};
  const auto own = schedule.intervals.find(check.id);
  const auto interval = own == schedule.intervals.end() ? check.interval : own->second;
  const std::string when = to_string(record->time);
  if (!interval) return {&check, State::passed, when};
  const auto age = now - record->time;
  if (age > *interval || age < -std::chrono::hours(1))
    return {&check, State::due, phrase("last done {}", when), record->time + *interval};
  return {&check, 10 * age > 8 * *interval ? State::due_soon : State::passed,
          phrase("{}; next by {}", when, to_string(record->time + *interval)),
          record->time + *interval};
}

}  // namespace

Schedule Schedule::read(const std::filesystem::path& settings) {
  Schedule schedule;
  if (!std::filesystem::exists(settings)) return schedule;
  const TomlTable table = TomlTable::open(settings).table("schedule");
  for (const std::string& name : table.names()) {
    if (std::ranges::count(all_checks(), name, &Check::id) == 0)
      throw table.error(name, "is not a check; see 'pftlab qc status'");
    if (table.text(name) == "session")
      schedule.each_session.push_back(name);
    else
      schedule.intervals[name] = std::chrono::hours(
          static_cast<long>(table.required_number(name, {kShortestInterval_h, 24 * 366})));
  }
  return schedule;
}

std::string_view to_string(State state) {
  return std::array{"off", "optional", "passed", "due soon", "due", "FAILED"}.at(
      static_cast<std::size_t>(state));
}

std::vector<CheckStatus> check_statuses(const QualityLog& log, const DeviceInfo& device,
                                        const Schedule& schedule, Moment now,
                                        std::string_view software) {
  std::vector<CheckStatus> statuses;
  for (const Check& check : all_checks()) {
    if (applies_to(check, device))
      statuses.push_back(status_of(check, log, schedule, now, software));
  }
  return statuses;
}

std::string switch_kind(std::string_view check, bool on) {
  return fmt::format("check {}: {}", on ? "on" : "off", check);
}

const LogEntry* switched_off(const QualityLog& log, std::string_view check, Moment at) {
  const std::string on = switch_kind(check, true);
  const std::string off = switch_kind(check, false);
  const LogEntry* found = nullptr;
  for (const LogEntry& entry : log.entries) {
    if (entry.time <= at && (entry.kind == on || entry.kind == off))
      found = entry.kind == off ? &entry : nullptr;
  }
  return found;
}

std::vector<CheckStatus> blocking(std::vector<CheckStatus> statuses, Inputs needs) {
  std::erase_if(statuses, [&](const CheckStatus& status) {
    return !status.blocks() || !needs.has_any(status.check->guards);
  });
  return statuses;
}

double absorber_used_L(const QualityLog& log) {
  double used_L = 0;
  for (const LogEntry& entry : log.entries)
    used_L = entry.kind == "absorber" ? 0 : used_L + entry.absorbed_L;
  return used_L;
}

}  // namespace pftlab
