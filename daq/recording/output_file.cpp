#include "daq/recording/output_file.hpp"

#include <fstream>
#include "daq/recording/files.hpp"
#include "models/words/errors.hpp"

namespace pftlab {
namespace {

enum class FileKind { records, pdf, recording, other };

FileKind kind_of_file(std::string_view start) {
  start = start.substr(0, 1 << 14);
  if (start.starts_with("SQLite format") || start.starts_with("pftlab encrypted"))
    return FileKind::records;
  if (start.starts_with("%PDF")) return FileKind::pdf;
  return start.starts_with("time_s") || start.find("\ntime_s") != std::string_view::npos
             ? FileKind::recording
             : FileKind::other;
}

bool is_of_the_home(const std::filesystem::path& path) {
  const std::filesystem::path file = std::filesystem::canonical(path);
  std::error_code absent;
  return std::filesystem::equivalent(file.parent_path(), home_folder(), absent) &&
         (file.extension() == ".key" || file.filename() == "settings.toml" ||
          file.filename() == "wiring.toml" || file.filename() == "phrases.txt");
}

}  // namespace

static void refuse_to_destroy(const std::filesystem::path& path, std::string_view bytes) {
  std::error_code absent;
  if (!std::filesystem::is_regular_file(path, absent) || std::filesystem::is_empty(path, absent))
    return;
  std::string start(1 << 14, '\0');
  std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
  const FileKind there = kind_of_file(start);
  if (there == FileKind::records || is_of_the_home(path))
    throw InputError(path, 0, "belongs to the lab's records, and would be overwritten");
  if (there != kind_of_file(bytes))
    throw InputError(path, 0, "is a file of another kind, and would be overwritten");
}

void write_output(const std::filesystem::path& path, std::string_view bytes) {
  refuse_to_destroy(path, bytes);
  write_whole_file(path, bytes);
}

}  // namespace pftlab
