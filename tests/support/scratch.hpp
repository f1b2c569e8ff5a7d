#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace pftlab::testing {

/// A folder of its own, removed afterwards.
class Scratch {
 public:
  Scratch();
  ~Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  const std::filesystem::path& path() const { return path_; }
  std::string operator/(const std::string& name) const { return path_ / name; }
  /// Returns the file's path.
  std::string write(const std::string& name, std::string_view bytes) const;

 private:
  std::filesystem::path path_;
};

std::string read_file(const std::filesystem::path& path);
std::filesystem::path source_folder();
std::filesystem::path build_folder();

struct Outcome {
  int status = 0;
  std::string out;
  std::string err;
};

/// Runs a program, found on the PATH or by its path, with `input` as its standard input.
Outcome run(const std::vector<std::string>& command, std::string_view input = "");
Outcome run_pftlab(std::vector<std::string> arguments, std::string_view input = "");

/// The memory that this program holds now.
double resident_MB();

/// The text of a PDF in its layout, with a form feed after each page.
std::string pdf_text(std::string_view pdf);

}  // namespace pftlab::testing
