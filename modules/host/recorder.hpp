#pragma once

#include "daq/recording/spool.hpp"
#include "modules/api/procedure.hpp"

namespace pftlab {

/// Turns a procedure's scans into `live.recording`, and into a spool if there is one.
class Recorder {
 public:
  /// States the conditions, delays and calibrations that are in force now.
  Recorder(const Procedure& procedure, Live& live, Spool* spool);

  /// After `live` has taken the scan.
  void add(const Scan& raw, std::size_t step);
  /// Passes on the keys that were set since the last call.
  void spool_new_keys();

 private:
  using Source = std::function<double(const Scan& raw, std::size_t step)>;

  void state_conditions(const Procedure& procedure);
  void add_channel(std::string_view name, Source source);

  Live& live_;
  Spool* spool_;
  Inputs recorded_;
  std::size_t lost_frames_ = 0;
  std::vector<Source> sources_;
  std::vector<double> sums_;
  std::size_t summed_ = 0;
  std::size_t per_sample_;
  std::size_t spooled_keys_ = 0;
  std::string row_;
};

}  // namespace pftlab
