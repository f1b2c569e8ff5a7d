#include "apps/services/station/station.hpp"

#include <fmt/chrono.h>

#include <algorithm>

#include "apps/services/station/keep_awake.hpp"
#include "apps/services/station/lab_folder.hpp"
#include "apps/services/station/settings.hpp"
#include "calibration/rig_notes.hpp"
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

std::string clean_bill(const std::vector<CheckStatus>& statuses, Inputs needs) {
  std::vector<std::string> off;
  for (const CheckStatus& status : statuses) {
    if (status.state == CheckStatus::State::off && needs.has_any(status.check->guards))
      off.emplace_back(status.check->id);
  }
  return off.empty() ? "all checks passed"
                     : phrase("checks passed; not done here: {}", joined(off)).stored();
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
    throw InputError(phrase("the test {} can only be analysed, not run", test.info().id));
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
  keys.insert(
      keys.begin(),
      {fact::kTest(test.info().id),
       fact::kCalibration(obstacles.empty() ? clean_bill(all, procedure->needs) : obstacles)});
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
  if (!has_key(keys, fact::kSyringe)) keys.push_back(fact::kSyringe("3"));
  if (const double syringe_L = Facts{.keys = keys, .source = "--set"}.required(fact::kSyringe);
      device().simulated && syringe_L != 3)
    throw InputError("the virtual lab's syringe holds 3 L");
  Procedure procedure = check.procedure_to(calibrate)(device());
  if (procedure.steps.empty())
    throw InputError(phrase("{} has no sensor that {} could set", device().name, check.id));
  RunOutcome outcome = drive(std::move(procedure), {.keys = std::move(keys)});
  if (!outcome.failure.empty() || !outcome.recording) {
    note("abandoned", phrase("{}: {}", check.id, outcome.failure));
    throw Failure(outcome.failure);
  }
  outcome.recording->source = check.id;
  CheckRecord record = judge_check(
      check, {*outcome.recording, gains_in_force(log()), device().apparatus}, calibrate);
  record.equipment = equipment;
  return keep(std::move(record), &*outcome.recording);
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
  note(switch_kind(check, false), reason);
}

void Station::switch_on(const Check& check) { note(switch_kind(check, true), ""); }

bool Station::depends_on(const LogEntry& entry, const Check& check) const {
  return std::ranges::any_of(plugins_.tests(), [&](const auto& test) {
    const auto procedure = entry.kind == std::string(kTrialKind) + test->info().id
                               ? test->procedure(device(), {})
                               : std::nullopt;
    return procedure && procedure->needs.has_any(check.guards);
  });
}

std::vector<LogEntry> Station::trials_in_doubt(const Check& check) const {
  return tests_in_doubt(log(), check,
                        [&](const LogEntry& entry) { return depends_on(entry, check); });
}

std::vector<LogEntry> Station::trials_in_doubt(const CheckRecord& record) const {
  const Check& check = find_check(record.check);
  if (!record.passed()) return trials_in_doubt(check);
  if (!moved_far(record)) return {};
  return tests_before(log(), record,
                      [&](const LogEntry& entry) { return depends_on(entry, check); });
}

}  // namespace pftlab
