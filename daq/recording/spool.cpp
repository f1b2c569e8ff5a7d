#include "daq/recording/spool.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <boost/crc.hpp>
#include <cmath>
#include <fstream>
#include <set>
#include <sstream>
#include <utility>

#include "daq/recording/files.hpp"
#include "daq/recording/formats/readers.hpp"
#include "daq/recording/formats/writer.hpp"
#include "models/study/facts.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kLongestHeader = 8192;
constexpr std::string_view kEndMark = "# end of recording\n";

Phrase last_error(const fs::path& path) {
  return phrase("{}: {}", path.string(), system_problem(errno));
}

bool is_held(const fs::path& path) {
  const int file = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  const bool held = file < 0 || flock(file, LOCK_SH | LOCK_NB) != 0;
  if (file >= 0) close(file);
  return held;
}

constexpr std::string_view kSumMark = "# checksum ";

std::string sum_line(std::string_view block) {
  boost::crc_32_type sum;
  sum.process_bytes(block.data(), block.size());
  return fmt::format("{}{:08x}\n", kSumMark, sum.checksum());
}

/// Each block that was written ends in its checksum. One that a crash cut short has none yet.
bool checksums_hold(std::string_view text) {
  const bool has_any = text.find(kSumMark) != std::string_view::npos;
  for (std::size_t end = text.find(kSumMark); end != std::string_view::npos;
       end = text.find(kSumMark)) {
    const std::string expected = sum_line(text.substr(0, end));
    if (!text.substr(end).starts_with(expected)) return false;
    text.remove_prefix(end + expected.size());
  }
  return !has_any || text.ends_with(kEndMark) || text.find(kEndMark) == std::string_view::npos;
}

/// Without the lines that cannot be what was written. The reader bridges a row or two.
std::string readable_lines(const std::string& text) {
  std::string kept;
  std::size_t columns = 0;
  std::vector<std::pair<double, std::string>> rows;
  for (const std::string& line : split(text, "\n")) {
    const std::vector<std::string> cells = split(line, ",");
    const auto is_sample = [](const std::string& cell) {
      return std::abs(parse_number(cell).value_or(1e9)) < 1e9;
    };
    const bool is_header = columns == 0 && line.starts_with("time_s,");
    if (is_header) columns = cells.size();
    if (std::ranges::any_of(line, [](unsigned char c) { return c < ' '; })) continue;
    if (is_header || line.starts_with("# "))
      kept += line + '\n';
    else if (columns > 0 && cells.size() == columns && std::ranges::all_of(cells, is_sample))
      rows.emplace_back(*parse_number(cells[0]), line);
  }
  for (std::size_t k = 0; k < rows.size(); ++k) {
    // A time that was spoilt lies outside those of its neighbours, or off their even step.
    const auto step = [&](std::size_t to) {
      return to > 0 && to < rows.size() ? rows[to].first - rows[to - 1].first : std::nan("");
    };
    const auto is_even = [&](std::size_t to) { return std::abs(step(to) - step(to + 1)) < 1e-5; };
    if (is_even(k) || is_even(k + 1) || is_even(k - 1)) kept += rows[k].second + '\n';
  }
  return kept;
}

SpooledRecording read_spool(const fs::path& path) {
  std::string text = (std::ostringstream() << std::ifstream(path, std::ios::binary).rdbuf()).str();
  const bool ends_in_a_line = text.ends_with('\n');
  // A power cut may leave half a row, or zeros where a block was never written.
  text.resize(text.rfind('\n', text.find(std::string(2, '\0'))) + 1);
  const auto read = [&](const std::string& lines) -> std::optional<Recording> {
    try {
      return read_recordings(TextLines::from_text(path, lines)).front();
    } catch (const InputError&) {
      return std::nullopt;
    }
  };
  SpooledRecording spooled{path, checksums_hold(text) ? read(text) : std::nullopt};
  if (!spooled.recording) {
    spooled.recording = read(readable_lines(text));
    // One that ended before its second sample has lost nothing.
    spooled.is_damaged = spooled.recording || !checksums_hold(text) ||
                         (ends_in_a_line && text.size() > kLongestHeader);
  }
  if (!spooled.recording) return spooled;
  if (spooled.is_damaged)
    spooled.recording->set(fact::kDamaged, "yes");
  else if (text.find(kEndMark) == std::string::npos && !spooled.recording->text(fact::kInterrupted))
    spooled.recording->set(fact::kInterrupted, "the program or the power failed");
  return spooled;
}

}  // namespace

Spool::Spool(fs::path path) : path_(std::move(path)) {
  std::error_code ignored;
  fs::create_directories(path_.parent_path(), ignored);
  file_ = open(path_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
  if (file_ < 0) throw Failure(phrase("nothing can be recorded safely: {}", last_error(path_)));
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
  const std::string block = std::exchange(pending_, {});
  lock.unlock();
  const std::string text = block.empty() ? unwritten_ : unwritten_ + block + sum_line(block);
  std::string_view rest = text;
  for (ssize_t written = 0;
       !rest.empty() && (written = write(file_, rest.data(), rest.size())) > 0;)
    rest.remove_prefix(written);
  const Phrase problem =
      rest.empty() && (text.empty() || fdatasync(file_) == 0) ? Phrase() : last_error(path_);
  lock.lock();
  unwritten_ = rest;  // Tried again, in case room is made.
  problem_ = problem;
}

void Spool::finish() {
  thread_ = {};
  append(kEndMark);
  write_pending();
}

Phrase Spool::problem() const {
  const std::lock_guard lock(mutex_);
  return problem_;
}

std::vector<SpooledRecording> read_spools(const fs::path& folder) {
  std::vector<SpooledRecording> found;
  std::error_code absent;
  for (const fs::path& path : std::set<fs::path>(fs::directory_iterator(folder, absent), {})) {
    if (path.extension() == ".csv" && !is_held(path)) found.push_back(read_spool(path));
  }
  return found;
}

fs::path set_aside(const SpooledRecording& spooled) {
  fs::path kept = spooled.path.parent_path() / "damaged" / spooled.path.filename();
  fs::create_directories(kept.parent_path());
  if (spooled.recording)
    write_whole_file(fs::path(kept).replace_extension(".readable.csv"),
                     to_text(*spooled.recording));
  fs::rename(spooled.path, kept);
  return kept;
}

}  // namespace pftlab
