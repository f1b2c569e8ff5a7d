#pragma once

#include <optional>
#include <string>
#include <vector>
#include "calibration/check.hpp"
#include "daq/recording/recording.hpp"

namespace pftlab {

/// Why a trial's instruments may have read wrongly, by one check.
struct CalibrationDoubt {
  enum class Cause { cannot_be_done, switched_off, overdue, had_failed, failed_next, moved_far };
  Cause cause = Cause::overdue;
  std::string check;
  const CheckRecord* record = nullptr;  ///< The failure or the calibration, where there is one.
  /// The gains of the trial were those that `record` found wrong, so its error can be taken out.
  bool shares_gains = false;
  Phrase words;

  /// A check that a rig could never do is named in the draft, but calls for no decision.
  bool is_grave() const { return cause != Cause::cannot_be_done; }
};

/// The logbook of the station that made a trial. Null for one that was made elsewhere.
const QualityLog* logbook_of(const Facts& trial, const Logbooks& logbooks);

/// By all that the logbook knows now, of a trial that was made at `time`.
std::vector<CalibrationDoubt> doubts_of(const Recording& trial, Moment time, const QualityLog& log);

/// Puts them into the trial's keys, where the draft reads them.
void state_doubts(Facts& trial, const std::vector<CalibrationDoubt>& doubts);

/// Whether it is a failed check, or a calibration that moved far.
bool casts_doubt(const CheckRecord& record);
/// When its check last passed before it. No trial before that is in doubt by it.
Moment last_sound_before(const CheckRecord& record, const QualityLog& log);

/// How much too high an input read, as an engineer has stated it for one record.
struct GainError {
  std::string record;
  Input input = Input::flow;
  double error_pct = 0;
};

/// What the record itself measured. Nothing if that is not a gain.
std::optional<double> measured_error_pct(const CheckRecord& record);
LogEntry entry_of(const CheckRecord& record, double error_pct);
/// The latest that was stated for this doubt's failure, if it applies to the trial.
std::optional<GainError> stated_error(const CalibrationDoubt& doubt, const QualityLog& log);

/// Takes out of the samples each gain error that the keys name.
void correct_gains(Recording& recording);

}  // namespace pftlab
