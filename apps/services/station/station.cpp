#include "apps/services/station/station.hpp"

#include <fmt/chrono.h>

#include <algorithm>

#include "apps/services/station/keep_awake.hpp"
#include "apps/services/station/lab_folder.hpp"
#include "apps/services/station/settings.hpp"
#include "calibration/apparatus.hpp"
#include "calibration/rig_notes.hpp"
#include "calibration/standing.hpp"
#include "calibration/tool_register.hpp"
#include "daq/recording/files.hpp"
#include "daq/recording/formats/writer.hpp"
#include "models/study/facts.hpp"
#include "models/words/text.hpp"
#include "models/words/version.hpp"

namespace pftlab {
namespace {

constexpr std::string_view kTrialKind = "trial: ";

bool has_key(const std::vector<Key>& keys, const FactInfo& fact) {
  return std::ranges::any_of(
      keys, [&](const Key& key) { return fact.is_named(key.name) && !trimmed(key.value).empty(); });
}

std::string listed(const std::vector<CheckStatus>& statuses) {
  std::vector<std::string> parts(statuses.size());
  std::ranges::transform(statuses, parts.begin(), [](const CheckStatus& status) {
    return fmt::format("{} {}", status.check->id,
                       status.state == CheckStatus::State::failed ? "failed" : "due");
  });
  return joined(parts);
}

/// What a trial needs, so that its standing can be told now and worked out anew later.
std::vector<Key> standing_keys(const std::vector<CheckStatus>& statuses, Inputs needs,
                               const QualityLog& log, Moment now) {
  std::vector<std::string> all;
  std::vector<std::string> due;
  std::vector<std::string> off;
  for (const CheckStatus& status : statuses) {
    if (!needs.has_any(status.check->guards)) continue;
    all.emplace_back(status.check->id);
    if (status.state == CheckStatus::State::due) due.push_back(all.back());
    if (status.state == CheckStatus::State::off) off.push_back(all.back());
  }
  const std::string obstacles = listed(blocking(statuses, needs));
  Recording trial;
  trial.set(fact::kCalibration,
            !obstacles.empty() ? obstacles
            : off.empty()      ? "all checks passed"
                               : phrase("checks passed; not done here: {}", joined(off)).stored());
  trial.set(fact::kChecks, joined(all, " "));
  trial.set(fact::kChecksDue, joined(due, " "));
  trial.set(fact::kStation, this_station());
  trial.set(fact::kRecordedAt, moment_text(now));
  state_doubts(trial, doubts_of(trial, now, log));
  return trial.keys;
}

/// A step that the keys have answered takes no time, but keeps its number.
void pass_over_answered(Procedure& procedure, const std::vector<Key>& keys) {
  for (Step& step : procedure.steps) {
    if (step.question && Facts{keys}.text(step.question->key))
      step = {.phase = "measure",
              .done = [](Live& /*live*/) { return true; },
              .starts_recording = step.starts_recording};
  }
}

/// Saves the recording, and only then lets go of its spool.
void save(RunOutcome& outcome, const std::filesystem::path& spool,
          const std::filesystem::path& path) {
  if (outcome.recording) {
    outcome.recording->source = path;
    try {
      write_whole_file(path, to_text(*outcome.recording));
    } catch (const std::exception& problem) {
      throw Failure(phrase("{}; the recording is kept in {}", words_of(problem), spool.string()));
    }
  }
  std::filesystem::remove(spool);
}

}  // namespace

CheckRecord stamped(CheckRecord record, const std::string& operator_name, Moment time) {
  record.id = new_uuid();
  record.time = time;
  record.operator_name = operator_name;
  record.software = program_version();
  return record;
}

Station::Station(Device& device, Setup setup, const Registry& plugins)
    : device_(device),
      setup_(std::move(setup)),
      plugins_(plugins),
      database_({store_file_in(setup_.folder, device.info().simulated), device.info().simulated}) {
  for (const LogEntry& change : wiring_changes(log(), device.info()))
    note(change.kind, change.text);
}

Moment Station::now() const {
  const Moment time = setup_.clock ? setup_.clock() : system_time();
  const Moment latest = store_.latest_time();
  // What is done within one tick of the clock still keeps its order.
  return latest >= time && latest - time < std::chrono::seconds(1)
             ? latest + std::chrono::milliseconds(1)
             : time;
}

std::vector<CheckStatus> Station::statuses() const {
  return check_statuses(log(), device(), Schedule::read(settings_file_in(setup_.folder)), now(),
                        program_version());
}

RunOutcome Station::drive(Procedure procedure, RunSetup setup) {
  const QualityLog history = log();
  setup.gains = gains_in_force(history);
  setup.attended = setup_.attended;
  setup.controllers = plugins_.controllers();
  setup.absorber_used_L = absorber_used_L(history);
  if (setup.gains.mouth != 1) setup.keys.push_back(fact::kMouthGain(setup.gains.mouth));
  std::optional<KeepAwake> awake;
  if (device().keeps_time) awake.emplace();
  ProcedureRun running(device_, std::move(procedure), setup);
  if (setup_.driver) setup_.driver(running);
  RunOutcome outcome = running.finish();
  outcome.absorber_used_L -= setup.absorber_used_L;
  return outcome;
}

RunOutcome Station::run(Procedure procedure) {
  RunOutcome outcome = drive(std::move(procedure), {});
  if (outcome.alarm && outcome.alarm->cause != Alarm::Cause::operator_stop)
    note("alarm", outcome.alarm->text);
  return outcome;
}

RunOutcome Station::run_trial(const Test& test, const StudyContext& context, std::vector<Key> keys,
                              const std::filesystem::path& path) {
  auto procedure = test.procedure(device(), context);
  if (!procedure)
    throw InputError(phrase(
        "the test {} cannot be run here: analyse its file, or give its values to 'pftlab type'",
        test.info().id));
  if (const auto missing = missing_for(*procedure, device()); !missing.empty())
    throw InputError(phrase("the test {} needs {}, which {} does not have", test.info().id,
                            joined(missing), device().name));
  for (const Key& key : Settings::read(setup_.folder).test_keys) {
    const bool is_read =
        is_among(key.name, test.info().facts) ||
        (test.info().role == TestInfo::Role::forced && plugins_.is_dosing_setting(key.name));
    if (is_read && !Facts{keys}.text(key.name)) keys.push_back(key);
  }
  for (const std::string& key : procedure->needed_keys) {
    if (!Facts{keys}.text(key))
      throw InputError(phrase("the test {0} needs {1}: add --set {1}=VALUE", test.info().id, key));
  }

  if (closes_airway(*procedure) && lacks_watchdog(device())) {
    if (watchdog_waiver(log()) == nullptr)
      throw InputError(
          phrase("the test {} shuts the airway, and this rig has no heartbeat line for a watchdog; "
                 "an engineer must first accept that in the logbook, as with 'pftlab qc log "
                 "no-watchdog REASON'",
                 test.info().id));
    keys.push_back(fact::kWatchdog("none"));
  }

  const std::vector<CheckStatus> all = statuses();
  const std::string obstacles = listed(blocking(all, procedure->needs));
  if (!obstacles.empty() && !has_key(keys, fact::kCalibrationOverride))
    throw InputError(phrase(
        "the test {} is blocked ({}); see 'pftlab qc status', or give a reason with --override",
        test.info().id, obstacles));
  if (obstacles.empty())
    std::erase_if(keys,
                  [](const Key& key) { return fact::kCalibrationOverride.is_named(key.name); });
  keys.insert(keys.begin(), fact::kTest(test.info().id));
  std::ranges::copy(standing_keys(all, procedure->needs, log(), now()), std::back_inserter(keys));
  // A run that is to be repeatable has no time of day.
  if (!setup_.id_seed.empty())
    std::erase_if(keys, [](const Key& key) { return fact::kRecordedAt.is_named(key.name); });
  for (const Key& key : stated_apparatus(log(), device())) {
    if (is_among(key.name, test.info().facts) || is_among(key.name, fact::kCommon))
      keys.push_back(key);
  }
  if (!has_key(keys, fact::kTestDate))
    keys.push_back(fact::kTestDate(to_string(Stamp::at(now()).day())));
  if (!has_key(keys, fact::kTechnician) && !setup_.operator_name.empty())
    keys.push_back(fact::kTechnician(setup_.operator_name));

  const std::filesystem::path spool =
      spool_folder_in(setup_.folder, device().simulated) / (new_uuid() + ".csv");
  RunOutcome outcome =
      drive(std::move(*procedure), {.context = context, .keys = std::move(keys), .spool = spool});
  if (!path.empty() || !outcome.recording) save(outcome, spool, path);
  if (outcome.recording)
    note(std::string(kTrialKind) + test.info().id,
         path.empty() ? phrase("study {}", outcome.recording->text(fact::kStudy).value_or(""))
                      : std::filesystem::absolute(path).string(),
         outcome.absorber_used_L);
  if (outcome.alarm) note("alarm", outcome.alarm->text);
  return outcome;
}

CheckRecord Station::run_check(const Check& check, bool calibrate, const std::string& equipment,
                               std::vector<Key> keys) {
  if (calibrate ? check.use == Check::Use::verifies : check.use == Check::Use::calibrates) {
    throw InputError(phrase("{} {}; use 'pftlab {}'", check.id,
                            calibrate ? "has no gain to set" : "sets gains",
                            calibrate ? "qc run" : "calibrate"));
  }
  if (check.procedure == nullptr)
    throw InputError(
        phrase("{} is made from a study's recordings; use 'pftlab qc control'", check.id));
  return run_stop({{&check}, calibrate}, equipment, std::move(keys)).front();
}

std::vector<CheckRecord> Station::run_stop(const RoundStop& stop, const std::string& equipment,
                                           std::vector<Key> keys) {
  const Check& first = *stop.checks.front();
  Procedure procedure = stop.procedure(device());
  if (procedure.steps.empty())
    throw InputError(phrase("{} has no sensor that {} could set", device().name, first.id));
  std::vector<Tool> tools = tools_for(first, procedure, log(), today(), equipment);
  // What is given for this run comes before the register.
  std::erase_if(tools, [&](const Tool& tool) {
    return std::ranges::all_of(
        tool.certified, [&](const Key& key) { return Facts{keys}.text(key.name).has_value(); });
  });
  std::vector<std::string> names = split(equipment, "\n");
  for (const Tool& tool : tools) {
    std::ranges::copy_if(tool.certified, std::back_inserter(keys),
                         [given = Facts{keys}](const Key& key) { return !given.text(key.name); });
    add_once(names, tool.serial);
  }
  if (!has_key(keys, fact::kSyringe)) keys.push_back(fact::kSyringe("3"));
  if (const double syringe_L = Facts{.keys = keys, .source = "--set"}.required(fact::kSyringe);
      device().simulated && syringe_L != 3)
    throw InputError("the virtual lab's syringe holds 3 L");
  pass_over_answered(procedure, keys);

  Tool typed{equipment.empty() ? worded(stop.tool()) : equipment};
  for (const Step& step : procedure.steps) {
    if (step.question && !step.question->certified.empty())
      typed.certified.push_back({step.question->key, ""});
  }
  RunOutcome outcome = drive(std::move(procedure), {.keys = std::move(keys)});
  if (!outcome.failure.empty() || !outcome.recording) {
    note("abandoned", phrase("{}: {}", first.id, outcome.failure));
    throw Failure(outcome.failure);
  }
  std::vector<CheckRecord> records;
  for (const Check* check : stop.checks) {
    outcome.recording->source = check->id;
    CheckRecord record = judge_check(
        *check, {*outcome.recording, gains_in_force(log()), device().apparatus}, stop.calibrates);
    record.equipment = joined(names);
    std::ranges::copy(expiry_notices(tools, today()), std::back_inserter(record.remarks));
    records.push_back(keep(std::move(record), &*outcome.recording));
  }
  // A value that led to a failure may have been mistyped, and is asked for again.
  if (setup_.registers_tools && !typed.certified.empty() &&
      std::ranges::all_of(records, &CheckRecord::passed)) {
    for (Key& key : typed.certified) key.value = outcome.recording->text(key.name).value_or("");
    for (const Tool& known : registered_tools(log())) {
      if (!same_name(known.serial, typed.serial)) continue;
      typed.certified.insert(typed.certified.end(), known.certified.begin(), known.certified.end());
      typed.expires = known.expires;
    }
    note(registration_of(typed, device()));
  }
  return records;
}

CheckRecord Station::keep(CheckRecord record, const Recording* raw) {
  record = stamped(std::move(record), setup_.operator_name, now());
  if (!setup_.id_seed.empty())
    record.id = uuid_from(fmt::format("{} {}", setup_.id_seed, log().checks.size()));
  store_.add(record, raw);
  return record;
}

void Station::note(const std::string& kind, const Phrase& text, double absorbed_L) {
  store_.add(LogEntry{new_uuid(), now(), kind, setup_.operator_name, text, absorbed_L});
}

void Station::switch_off(const Check& check, const std::string& reason) {
  if (trimmed(reason).empty()) throw InputError("give the reason why this rig cannot do the check");
  if (check.use == Check::Use::calibrates)
    throw InputError(phrase("{} is a calibration, and only a check can be switched off", check.id));
  if (std::ranges::any_of(statuses(), [&](const CheckStatus& status) {
        return status.check == &check && status.state == CheckStatus::State::failed;
      }))
    throw InputError(phrase(
        "“{}” has failed, so it cannot be switched off; mend the fault, and do the check again",
        Phrase(check.title)));
  note(switch_kind(check.id, false), reason);
}

void Station::switch_on(const Check& check) { note(switch_kind(check.id, true), ""); }

bool Station::depends_on(const LogEntry& entry, const Check& check) const {
  return std::ranges::any_of(plugins_.tests(), [&](const auto& test) {
    const auto procedure = entry.kind == std::string(kTrialKind) + test->info().id
                               ? test->procedure(device(), {})
                               : std::nullopt;
    return procedure && procedure->needs.has_any(check.guards);
  });
}

CheckRecord Station::state_error(const Check& check, std::optional<double> error_pct) {
  const QualityLog history = log();
  const auto record = std::find_if(
      history.checks.rbegin(), history.checks.rend(),
      [&](const CheckRecord& one) { return one.check == check.id && casts_doubt(one); });
  if (record == history.checks.rend())
    throw InputError(phrase("“{}” has neither failed nor moved far", Phrase(check.title)));
  if (!error_pct) error_pct = measured_error_pct(*record);
  if (!check.gain_of || !error_pct)
    throw InputError(
        phrase("“{}” measures no gain, so its failure cannot be taken out of the samples",
               Phrase(check.title)));
  if (!fact::kGainError.range.holds(*error_pct))
    throw InputError(
        phrase("an error of {:+.0f} % is a broken sensor, which no correction mends", *error_pct));
  note(entry_of(*record, *error_pct));
  return *record;
}

std::vector<LogEntry> Station::files_in_doubt(const CheckRecord& record) const {
  if (!casts_doubt(record)) return {};
  QualityLog history = log();
  const Moment since = last_sound_before(record, history);
  std::erase_if(history.entries, [&](const LogEntry& entry) {
    return entry.time < since || (record.passed() && entry.time > record.time) ||
           !std::filesystem::path(entry.text.text()).is_absolute() ||
           !depends_on(entry, find_check(record.check));
  });
  return history.entries;
}

}  // namespace pftlab
