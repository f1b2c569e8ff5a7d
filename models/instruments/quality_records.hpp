#pragma once

#include <chrono>
#include <map>
#include <optional>

#include "models/signal/range.hpp"
#include "models/signal/values.hpp"
#include "models/words/calendar.hpp"
#include "models/words/errors.hpp"

namespace pftlab {

/// One measured number of a check, with its limit.
struct Figure {
  Phrase name;
  double value = 0;
  std::string unit;
  Range limit;
  Phrase clause;          ///< Where the limit comes from.
  bool two_sided = true;  ///< Its ideal is the middle of the limit, so control rules apply.

  /// Where the value is an error: what was read, and what should have been.
  struct Reading {
    double read = 0;
    double target = 0;
    std::string unit;
  };
  std::optional<Reading> reading;

  bool passed() const { return limit.holds(value); }
  Figure of(double read, double target, std::string in) && {
    reading = {read, target, std::move(in)};
    return std::move(*this);
  }
};

/// A calibration or a check as it was done. Never changed afterwards.
struct CheckRecord {
  std::string id;
  std::string check;
  Moment time;
  std::string operator_name;
  std::string equipment;  ///< The syringe, flask, gas or control subject.
  std::string software;
  bool calibrates = false;  ///< Its `settings` came into force. A verification's never do.
  std::vector<Figure> figures;
  Phrase cause;  ///< The likely one, if it failed.
  std::vector<Phrase> remarks;
  Values settings;

  bool passed() const;
};

/// Something done to or with the equipment.
struct LogEntry {
  std::string id;
  Moment time;
  std::string kind;
  std::string operator_name;
  Phrase text;
  double absorbed_L = 0;  ///< CO2 that a test put into the absorber.
};

/// All that is known of one station's equipment, oldest first.
struct QualityLog {
  std::vector<CheckRecord> checks;
  std::vector<LogEntry> entries;
};

/// The logs of a lab's stations, by their names. A store that serves one station has one, unnamed.
using Logbooks = std::map<std::string, QualityLog, std::less<>>;

}  // namespace pftlab
