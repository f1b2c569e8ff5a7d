#pragma once

#include <memory>
#include "daq/recording/recording.hpp"
#include "db/store/database.hpp"
#include "models/instruments/quality_records.hpp"

namespace pftlab {

/// Calibrations, checks and the logbook. They can only be added to.
class QualityStore {
 public:
  explicit QualityStore(Database& database) : database_(database) {}

  void add(const CheckRecord& record, const Recording* raw);
  void add(const LogEntry& entry);

  /// A check whose record is damaged counts as failed, and sets nothing.
  QualityLog log() const;
  Moment latest_time() const;
  /// The raw samples of the check whose id starts so. Throws InputError unless there is just one.
  Recording raw(const std::string& id) const;

  void seal(const std::string& id);
  /// The ids of the checks whose figures are not those that were stored.
  std::vector<std::string> damaged() const;

 private:
  Database& database_;
};

/// Every station's checks and entries but those of trials, read again only once they have grown.
class LogbookCache {
 public:
  std::shared_ptr<const Logbooks> of(Database& database);

 private:
  std::shared_ptr<const Logbooks> books_;
  std::pair<int, int> size_;
};

/// The name under which this computer's records are kept.
std::string this_station();

/// Copies the checks and logbook entries that the shared store does not have yet.
void share_quality_records(Database& station, Database& shared);

/// Empties a station's SQLite file of all else, once a server has that.
void keep_only_quality_records(Database& station);

}  // namespace pftlab
