#include "calibration/standing.hpp"

#include <algorithm>
#include "calibration/schedule.hpp"
#include "models/study/facts.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

using Cause = CalibrationDoubt::Cause;
constexpr std::string_view kGainErrorKind = "gain error";

std::string_view channel_of(const InputInfo& info) {
  return info.input == Input::flow ? "flow_L_s" : info.channel;
}

/// Version 0.1 did not list a trial's checks, so its channels and conditions tell.
std::vector<std::string> checks_behind(const Recording& trial) {
  if (trial.text(fact::kChecks)) return split(trial.written(fact::kChecks), " ");
  Inputs used;
  for (const InputInfo& info : known_inputs()) used.set(info.input, trial.has(channel_of(info)));
  if (trial.text(fact::kPressure)) used.set(Input::barometer).set(Input::room_temperature);
  std::vector<std::string> ids;
  for (const Check& check : all_checks()) {
    if (used.has_any(check.guards)) ids.emplace_back(check.id);
  }
  return ids;
}

bool was_overdue(const Recording& trial, const std::string& check) {
  if (trial.text(fact::kChecks))
    return std::ranges::count(split(trial.written(fact::kChecksDue), " "), check) > 0;
  return std::ranges::count(split(trial.written(fact::kCalibration), ","), check + " due") > 0;
}

/// A calibration that fails changes nothing, and so says nothing of the gains in force.
bool is_verdict(const CheckRecord& record) {
  const Check* check = known_check(record.check);
  return record.passed() || check == nullptr || check->use != Check::Use::calibrates;
}

/// Whether `other` shows that what `record` is about was sound.
bool vouches(const CheckRecord& other, const CheckRecord& record) {
  const Check* check = known_check(other.check);
  return other.passed() && (other.check == record.check || (record.calibrates && check != nullptr &&
                                                            sets_gains_of(record.check, *check)));
}

bool was_calibrated_between(const QualityLog& log, const CheckRecord& record, Moment time) {
  const Check* check = known_check(record.check);
  return check == nullptr || std::ranges::any_of(log.checks, [&](const CheckRecord& other) {
           return other.calibrates &&
                  (other.check == record.check || sets_gains_of(other.check, *check)) &&
                  other.time > std::min(time, record.time) &&
                  other.time < std::max(time, record.time);
         });
}

Phrase error_of(const CheckRecord& record) {
  const auto failed = std::ranges::find(record.figures, false, &Figure::passed);
  if (failed == record.figures.end()) return "its record is damaged";
  return phrase(failed->two_sided ? "{}: {:+.3g} {}" : "{}: {:.3g} {}", failed->name, failed->value,
                failed->unit);
}

CalibrationDoubt doubt_by(Cause cause, const CheckRecord& record, Moment time,
                          const QualityLog& log) {
  const Phrase title = check_title(record.check);
  const std::string day = to_string(Date(std::chrono::floor<std::chrono::days>(record.time)));
  return {cause, record.check, &record, !was_calibrated_between(log, record, time),
          cause == Cause::moved_far
              ? phrase("the calibration “{}” next moved readings by {:+.1f} %, on {}", title,
                       record.settings.at(kMoved), day)
          : cause == Cause::had_failed
              ? phrase("the check “{}” had failed ({})", title, error_of(record))
              : phrase("the check “{}” failed next, on {} ({})", title, day, error_of(record))};
}

std::optional<CalibrationDoubt> doubt_of(const std::string& check, const Recording& trial,
                                         Moment time, const QualityLog& log) {
  const CheckRecord* last = nullptr;
  const CheckRecord* next = nullptr;
  for (const CheckRecord& record : log.checks) {
    if (record.check != check || !is_verdict(record)) continue;
    if (record.time <= time)
      last = &record;
    else if (next == nullptr)
      next = &record;
  }
  if (last != nullptr && !last->passed()) return doubt_by(Cause::had_failed, *last, time, log);
  if (next != nullptr && !next->passed()) return doubt_by(Cause::failed_next, *next, time, log);
  if (next != nullptr && moved_far(*next) && last_sound_before(*next, log) <= time)
    return doubt_by(Cause::moved_far, *next, time, log);
  const Phrase title = check_title(check);
  if (const LogEntry* off = switched_off(log, check, time))
    return CalibrationDoubt{
        .cause = last == nullptr ? Cause::cannot_be_done : Cause::switched_off,
        .check = check,
        .words = phrase("the check “{}” was switched off ({})", title, off->text)};
  if (!was_overdue(trial, check)) return std::nullopt;
  return CalibrationDoubt{.check = check, .words = phrase("the check “{}” was overdue", title)};
}

}  // namespace

const QualityLog* logbook_of(const Facts& trial, const Logbooks& logbooks) {
  const std::vector<std::string> in_force = split(trial.written(fact::kCalibrationRecords), ", ");
  if (in_force.empty() && !trial.text(fact::kStation) && !trial.text(fact::kTrialId))
    return nullptr;
  for (const auto& [station, log] : logbooks) {
    if (in_force.empty() ? station.empty() || station == trial.text(fact::kStation)
                         : std::ranges::count(log.checks, in_force.front(), &CheckRecord::id) > 0)
      return &log;
  }
  return nullptr;
}

std::vector<CalibrationDoubt> doubts_of(const Recording& trial, Moment time,
                                        const QualityLog& log) {
  std::vector<CalibrationDoubt> doubts;
  for (const std::string& check : checks_behind(trial)) {
    if (auto doubt = doubt_of(check, trial, time, log)) doubts.push_back(std::move(*doubt));
  }
  // The calibration that mended a failure tells the same story again.
  const std::vector<CalibrationDoubt> all = doubts;
  std::erase_if(doubts, [&](const CalibrationDoubt& one) {
    return one.cause == Cause::moved_far &&
           std::ranges::any_of(all, [&](const CalibrationDoubt& other) {
             return other.record != nullptr && !other.record->passed() &&
                    known_check(other.check) != nullptr &&
                    sets_gains_of(one.check, find_check(other.check));
           });
  });
  return doubts;
}

void state_doubts(Facts& trial, const std::vector<CalibrationDoubt>& doubts) {
  std::vector<Phrase> grave;
  std::vector<Phrase> standing;
  for (const CalibrationDoubt& doubt : doubts)
    (doubt.is_grave() ? grave : standing).push_back(doubt.words);
  trial.set(fact::kCalibrationDoubt, grave.empty() ? "" : in_turn(grave, "; ").stored());
  trial.set(fact::kChecksNotDone, standing.empty() ? "" : in_turn(standing, "; ").stored());
}

bool casts_doubt(const CheckRecord& record) {
  return record.passed() ? moved_far(record) : is_verdict(record);
}

Moment last_sound_before(const CheckRecord& record, const QualityLog& log) {
  Moment sound{};
  for (const CheckRecord& other : log.checks) {
    if (other.time < record.time && vouches(other, record)) sound = other.time;
  }
  return sound;
}

std::optional<double> measured_error_pct(const CheckRecord& record) {
  const Check* check = known_check(record.check);
  if (check == nullptr || !check->gain_of || record.figures.empty()) return std::nullopt;
  if (record.calibrates) return 100 * (100 / (100 + record.settings.find(kMoved).value_or(0)) - 1);
  const Figure& first = record.figures.front();
  if (first.unit == "%") return first.value;
  return first.reading && first.reading->target != 0
             ? std::optional(100 * (first.reading->read / first.reading->target - 1))
             : std::nullopt;
}

LogEntry entry_of(const CheckRecord& record, double error_pct) {
  return {.kind = std::string(kGainErrorKind),
          .text = phrase("{}: the sensor read {:+.2f} % off, by the record {}",
                         Phrase(check_title(record.check)), error_pct, record.id)};
}

std::optional<GainError> stated_error(const CalibrationDoubt& doubt, const QualityLog& log) {
  const Check* check = known_check(doubt.check);
  if (doubt.record == nullptr || !doubt.shares_gains || check == nullptr || !check->gain_of)
    return std::nullopt;
  std::optional<GainError> found;
  for (const LogEntry& entry : log.entries) {
    if (entry.kind != kGainErrorKind || entry.text.values.size() != 3) continue;
    const auto record =
        std::ranges::find(log.checks, entry.text.values[2].source, &CheckRecord::id);
    // A check that was repeated and failed again is the same failure.
    if (record == log.checks.end() || record->check != doubt.check ||
        last_sound_before(*record, log) != last_sound_before(*doubt.record, log) ||
        was_calibrated_between(log, *record, doubt.record->time))
      continue;
    found = {record->id, *check->gain_of, parse_number(entry.text.values[1].source).value_or(0)};
  }
  return found;
}

void correct_gains(Recording& recording) {
  for (const InputInfo& info : known_inputs()) {
    const auto error_pct = recording.number(fact::kGainError, info.name);
    if (!error_pct || !recording.has(channel_of(info))) continue;
    Signal signal = recording.raw(channel_of(info));
    for (double& sample : signal.samples) sample /= 1 + *error_pct / 100;
    recording.set_channel(channel_of(info), std::move(signal));
  }
}

}  // namespace pftlab
