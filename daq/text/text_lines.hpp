#pragma once

#include <filesystem>
#include <istream>
#include <memory>
#include <string>
#include <string_view>

#include "models/input_error.hpp"

namespace pftlab {

/// The lines of a text of any length, as UTF-8, from UTF-8, UTF-16 or Windows-1252 with any line
/// ends.
class TextLines {
 public:
  /// `-` is standard input.
  static TextLines open(const std::filesystem::path& path);
  static TextLines from_text(std::string source, const std::string& text);

  /// False at the end.
  bool next();
  /// Makes the following `next` give the current line again.
  void repeat() { repeating_ = true; }

  /// Valid until `next`.
  std::string_view line() const;
  std::size_t number() const { return number_; }
  /// False for a last line without a line end, which may have been cut short.
  bool line_is_ended() const { return ended_; }
  const std::string& source() const { return source_; }
  InputError error(const std::string& cause) const { return {source_, number_, cause}; }

  /// Everything not yet read.
  std::string rest();

 private:
  TextLines(std::string source, std::unique_ptr<std::istream> stream);
  std::string read_bytes();
  void append(std::string bytes);

  std::string source_;
  std::unique_ptr<std::istream> stream_;
  const char* wide_encoding_ = nullptr;
  std::string undecoded_;
  std::string buffer_;
  std::string recoded_;
  std::size_t line_start_ = 0;
  std::size_t line_length_ = 0;
  std::size_t position_ = 0;
  std::size_t number_ = 0;
  bool ended_ = true;
  bool repeating_ = false;
};

}  // namespace pftlab
