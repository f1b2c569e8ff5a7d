#pragma once

#include <condition_variable>
#include <filesystem>
#include <mutex>
#include <thread>

#include "daq/recording/recording.hpp"
#include "models/words/errors.hpp"

namespace pftlab {

/// A recording on its way to the disk as it is made, in the text format. A thread of its own writes
/// and syncs twice a second, so that a crash costs under a second and control never waits.
class Spool {
 public:
  /// The file is locked while it is being written.
  explicit Spool(std::filesystem::path path);
  ~Spool();
  Spool(const Spool&) = delete;
  Spool& operator=(const Spool&) = delete;

  void append(std::string_view text);
  /// Marks the recording as whole, and waits until it is on the disk.
  void finish();
  /// Why the disk does not have it all, such as being full. Empty if nothing went wrong.
  Phrase problem() const;
  const std::filesystem::path& path() const { return path_; }

 private:
  void write_pending();

  std::filesystem::path path_;
  int file_ = -1;
  mutable std::mutex mutex_;
  std::condition_variable_any wake_;
  std::string pending_;
  std::string unwritten_;
  Phrase problem_;
  std::jthread thread_;
};

struct SpooledRecording {
  std::filesystem::path path;
  std::optional<Recording> recording;  ///< Nothing if it holds no samples that can be read.
  bool is_damaged = false;  ///< `recording` is then what is left, and has the key `damaged`.
};

/// What is in `folder` that no running program holds. One that was cut short has the key
/// `interrupted`.
std::vector<SpooledRecording> read_spools(const std::filesystem::path& folder);

/// Moves a damaged one into the folder `damaged`, beside what can be read of it. Returns its path.
std::filesystem::path set_aside(const SpooledRecording& spooled);

}  // namespace pftlab
