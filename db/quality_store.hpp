#pragma once

#include "daq/recording.hpp"
#include "db/database.hpp"
#include "models/quality_records.hpp"

namespace pftlab {

/// Calibrations, checks and the logbook. They can only be added to.
class QualityStore {
 public:
  explicit QualityStore(Database& database) : database_(database) {}

  void add(const CheckRecord& record, const Recording* raw);
  void add(const LogEntry& entry);

  QualityLog log() const;
  Moment latest_time() const;
  /// The raw samples of the check whose id starts so. Throws InputError unless there is just one.
  Recording raw(const std::string& id) const;

 private:
  Database& database_;
};

}  // namespace pftlab
