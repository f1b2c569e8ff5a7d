#pragma once

#include <map>

#include "calibration/check.hpp"
#include "models/words/errors.hpp"

namespace pftlab {

/// A lab's own intervals, by check.
struct Schedule {
  std::map<std::string, std::chrono::hours, std::less<>> intervals;
  std::vector<std::string> each_session;  ///< Due at its start and its end.

  /// From the table `[schedule]`: hours, or "session". An absent file gives the standards' own.
  static Schedule read(const std::filesystem::path& settings);
};

struct CheckStatus {
  enum class State { off, on_demand, passed, due_soon, due, failed };
  const Check* check = nullptr;
  State state = State::due;
  Phrase detail;
  std::optional<Moment> next_by;  ///< Where the calendar decides.
  bool is_new = false;            ///< It has never been done.

  bool blocks() const { return state >= State::due; }
};

std::string_view to_string(CheckStatus::State state);

/// Of every check that applies to the device. `software` is the running version.
std::vector<CheckStatus> check_statuses(const QualityLog& log, const DeviceInfo& device,
                                        const Schedule& schedule, Moment now,
                                        std::string_view software);

/// The kind of logbook entry that switches a check off, with the reason as its text, or on again.
std::string switch_kind(std::string_view check, bool on);
/// The entry by which the check was off at that time. Null if it was on.
const LogEntry* switched_off(const QualityLog& log, std::string_view check, Moment at);

/// Those that stand in the way of a procedure that needs these inputs.
std::vector<CheckStatus> blocking(std::vector<CheckStatus> statuses, Inputs needs);

/// CO2 taken up since the absorber was last changed.
double absorber_used_L(const QualityLog& log);

}  // namespace pftlab
