#pragma once

#include <filesystem>
#include <istream>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "daq/recording/text/encoding.hpp"
#include "daq/recording/text/limits.hpp"
#include "models/words/errors.hpp"

namespace pftlab {

/// The lines of a text of any length, as UTF-8, with any line ends. Unless the caller or the text
/// names an encoding, what is not UTF-8 is taken for Windows-1252.
class TextLines {
 public:
  /// `-` is standard input.
  static TextLines open(const std::filesystem::path& path, const std::string& encoding = "");
  static TextLines from_text(std::string source, const std::string& text,
                             const std::string& encoding = "");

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
  InputError error(const Phrase& cause) const { return {source_, number_, cause}; }

  bool guessed_code_page() const { return decoder_->used_code_page(); }
  /// Refuses more than this: at once if the size is known, or else when it is reached.
  void limit_to(std::size_t bytes);
  /// Everything not yet read.
  std::string rest(std::size_t most_bytes = limits::kDocumentBytes);

 private:
  TextLines(std::string source, std::unique_ptr<std::istream> stream, std::size_t size,
            const std::string& encoding);
  std::string read_bytes();

  std::string source_;
  std::unique_ptr<std::istream> stream_;
  std::size_t size_;  ///< 0 for a pipe.
  std::size_t bytes_read_ = 0;
  std::size_t most_bytes_ = SIZE_MAX;

  std::optional<Decoder> decoder_;

  std::string buffer_;

  std::size_t line_start_ = 0;
  std::size_t line_length_ = 0;
  std::size_t position_ = 0;
  std::size_t number_ = 0;
  bool ended_ = true;
  bool repeating_ = false;
};

}  // namespace pftlab
