#pragma once

#include "calibration/round.hpp"
#include "calibration/schedule.hpp"
#include "db/store/access/session.hpp"
#include "db/store/quality_store.hpp"

namespace pftlab {

/// One test room: a device, its calibrations and logbook, and the rules on what may run.
class Station {
 public:
  /// Steps a run to its end. A screen or a terminal shows it, and passes on the operator's keys.
  using Driver = std::function<void(ProcedureRun&)>;

  struct Setup {
    std::filesystem::path folder;  ///< For the database, the settings and the spool.
    std::string operator_name;
    Driver driver;
    std::function<Moment()> clock;  ///< The system's if empty.
    std::string id_seed;            ///< Makes the records' ids repeatable. Random if empty.
    bool attended = false;          ///< As in RunSetup.
    bool registers_tools = false;   ///< A certified value that is typed joins the register.
  };

  Station(Device& device, Setup setup, const Registry& plugins = Registry::installed());

  const DeviceInfo& device() const { return device_.info(); }
  QualityLog log() const { return store_.log(); }
  std::vector<CheckStatus> statuses() const;
  Recording raw(const std::string& check_id) const { return store_.raw(check_id); }

  /// Runs one trial, and saves whatever was recorded at `path`, however the run ends. Without a
  /// path it stays in the spool, for the store to take. Throws InputError while a check that the
  /// test depends on is due or failed, unless `keys` has a `calibration_override` with the reason.
  RunOutcome run_trial(const Test& test, const StudyContext& context, std::vector<Key> keys,
                       const std::filesystem::path& path);
  /// A procedure that records nothing, such as a flush.
  RunOutcome run(Procedure procedure);

  /// Runs, judges and stores a check. `keys` may give `syringe_L`.
  CheckRecord run_check(const Check& check, bool calibrate, const std::string& equipment,
                        std::vector<Key> keys = {});
  /// Likewise, with a record for each of the stop's checks. The register answers for the tools.
  std::vector<CheckRecord> run_stop(const RoundStop& stop, const std::string& equipment,
                                    std::vector<Key> keys = {});
  /// Stores a result that was found some other way.
  CheckRecord keep(CheckRecord record, const Recording* raw);
  void note(const std::string& kind, const Phrase& text, double absorbed_L = 0);

  void note(const LogEntry& entry) { note(entry.kind, entry.text); }
  /// For a check that this rig cannot do. Throws InputError without a reason, or if it has failed.
  void switch_off(const Check& check, const std::string& reason);
  void switch_on(const Check& check);

  /// States how far off the sensor read when this check last failed or moved far, by default as it
  /// measured. Returns that record. Throws InputError if there is none, or it is no gain.
  CheckRecord state_error(const Check& check, std::optional<double> error_pct);
  /// The trials that were saved as files, and that this record puts in doubt.
  std::vector<LogEntry> files_in_doubt(const CheckRecord& record) const;
  Date today() const { return Stamp::at(now()).day(); }

 private:
  Moment now() const;
  bool depends_on(const LogEntry& entry, const Check& check) const;
  RunOutcome drive(Procedure procedure, RunSetup setup);

  Device& device_;
  Setup setup_;
  const Registry& plugins_;
  Database database_;
  mutable QualityStore store_{database_};
};

/// Gives a record its id, time and software.
CheckRecord stamped(CheckRecord record, const std::string& operator_name, Moment time);

}  // namespace pftlab
