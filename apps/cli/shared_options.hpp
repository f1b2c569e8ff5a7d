#pragma once

#include "apps/cli/command.hpp"
#include "apps/study/study.hpp"

namespace pftlab {

/// The installed plugins, after naming any that were skipped.
const Registry& plugins();

/// From `KEY=VALUE`.
Key split_setting(const std::string& setting);
/// The same, with a notice if nothing reads that key.
Key parse_setting(const std::string& setting);

/// Recordings named on the command line.
struct RecordingOptions {
  std::vector<std::string> files;
  std::vector<std::string> settings;
  std::string profile;
  std::string calibration;

  void declare(Command& command);
  /// Reads every file before it gives up, so that one run names all that are bad.
  std::vector<Recording> read() const;
};

/// Equations and scheme.
struct ReadingOptions {
  std::string reference = "gli-global";
  std::string equations;
  std::string scheme = "ers-ats-2022";

  void declare(Command& command);
  Reading reading() const;
};

}  // namespace pftlab
