#include "daq/spool.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <fstream>
#include <set>
#include <sstream>
#include <utility>

#include "daq/formats/readers.hpp"

namespace pftlab {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kEndMark = "# end of recording\n";

std::string last_error(const fs::path& path) {
  return path.string() + ": " + std::generic_category().message(errno);
}

bool is_held(const fs::path& path) {
  const int file = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  const bool held = file < 0 || flock(file, LOCK_SH | LOCK_NB) != 0;
  if (file >= 0) close(file);
  return held;
}

std::optional<Recording> read_spool(const fs::path& path) {
  std::string text = (std::ostringstream() << std::ifstream(path, std::ios::binary).rdbuf()).str();
  // A power cut may leave half a row, or zeros where a block was never written.
  text.resize(text.rfind('\n', text.find('\0')) + 1);
  try {
    Recording recording = read_recordings(TextLines::from_text(path, text)).front();
    if (!text.ends_with(kEndMark) && !recording.text("interrupted"))
      recording.set("interrupted", "the program or the power failed");
    return recording;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

}  // namespace

Spool::Spool(fs::path path) : path_(std::move(path)) {
  std::error_code ignored;
  fs::create_directories(path_.parent_path(), ignored);
  file_ = open(path_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
  if (file_ < 0) throw std::runtime_error("nothing can be recorded safely: " + last_error(path_));
  flock(file_, LOCK_EX);
  thread_ = std::jthread([this](const std::stop_token& closing) {
    const int folder = open(path_.parent_path().c_str(), O_RDONLY | O_CLOEXEC);
    fsync(folder);
    close(folder);
    while (!closing.stop_requested()) {
      write_pending();
      std::unique_lock lock(mutex_);
      wake_.wait_for(lock, closing, std::chrono::milliseconds(400), [] { return false; });
    }
  });
}

Spool::~Spool() {
  thread_ = {};
  write_pending();
  close(file_);
}

void Spool::append(std::string_view text) {
  const std::lock_guard lock(mutex_);
  pending_ += text;
}

void Spool::write_pending() {
  std::unique_lock lock(mutex_);
  const std::string text = std::exchange(pending_, {});
  lock.unlock();
  std::string_view rest = text;
  for (ssize_t written = 0;
       !rest.empty() && (written = write(file_, rest.data(), rest.size())) > 0;)
    rest.remove_prefix(written);
  const std::string problem =
      rest.empty() && (text.empty() || fdatasync(file_) == 0) ? "" : last_error(path_);
  lock.lock();
  pending_.insert(0, rest);  // Tried again, in case room is made.
  problem_ = problem;
}

void Spool::finish() {
  thread_ = {};
  append(kEndMark);
  write_pending();
}

std::string Spool::problem() const {
  const std::lock_guard lock(mutex_);
  return problem_;
}

std::vector<SpooledRecording> read_spools(const fs::path& folder) {
  std::vector<SpooledRecording> found;
  std::error_code absent;
  for (const fs::path& path : std::set<fs::path>(fs::directory_iterator(folder, absent), {})) {
    if (path.extension() == ".csv" && !is_held(path)) found.push_back({path, read_spool(path)});
  }
  return found;
}

}  // namespace pftlab
