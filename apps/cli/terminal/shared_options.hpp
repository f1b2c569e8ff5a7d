#pragma once

#include "apps/cli/terminal/command.hpp"
#include "apps/services/study/analysis/study.hpp"

namespace pftlab {

/// The installed plugins, after naming any that were skipped.
const Registry& plugins();

/// Their tests, as a list for an option's help.
std::string tests_help();

/// From `KEY=VALUE`.
Key split_setting(const std::string& setting);
/// The same, with a notice if nothing reads that key.
Key parse_setting(const std::string& setting);

constexpr const char* kEncodingHelp = "A code page other than Windows-1252, such as CP1250";

/// The files that could be used, and what is wrong with the others.
struct Batch {
  std::vector<Recording> recordings;
  std::vector<Phrase> problems;

  /// Does `work` with the recordings. If that is refused, those that `check` refuses on their own
  /// are left out, and it is tried once more. Ends by throwing the problems, if there are any.
  void use(const std::function<void()>& work, const std::function<void(const Recording&)>& check);
};

/// Recordings named on the command line.
struct RecordingOptions {
  std::vector<std::string> files;
  std::vector<std::string> settings;
  std::string profile;
  std::string calibration;
  std::string encoding;

  void declare(Command& command);
  /// Reads every file before it gives up, so that one run names all that are bad.
  std::vector<Recording> read() const;
  /// Gives up only if no file can be read.
  Batch read_what_can_be() const;
};

/// Equations and scheme. What is not given is as the lab's settings have it.
struct ReadingOptions {
  std::string reference;
  std::string equations;
  std::string scheme;

  void declare(Command& command);
  Reading reading() const;
};

}  // namespace pftlab
