#include "daq/recording/text/text_lines.hpp"

#include "daq/recording/files.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <fstream>
#include <sstream>
#include <utility>

namespace pftlab {
namespace {

constexpr std::size_t kChunkBytes = 1U << 16U;

bool looks_binary(std::string_view start) {
  start = start.substr(0, 512);
  const auto is_control = [](unsigned char c) { return c < '\t' || (c > '\r' && c < ' '); };
  return std::ranges::count_if(start, is_control) > 8;
}

}  // namespace

TextLines TextLines::open(const std::filesystem::path& path, const std::string& encoding) {
  if (path == "-")
    return {"standard input", std::make_unique<std::ifstream>("/dev/stdin", std::ios::binary), 0,
            encoding};
  auto file = std::make_unique<std::ifstream>(path, std::ios::binary);
  if (!*file) throw InputError(path, 0, phrase("cannot be opened: {}", system_problem(errno)));
  if (std::filesystem::is_directory(path)) throw InputError(path, 0, "is a folder, not a file");
  return {path, std::move(file), is_regular_file(path) ? file_size(path) : 0, encoding};
}

TextLines TextLines::from_text(std::string source, const std::string& text,
                               const std::string& encoding) {
  return {std::move(source), std::make_unique<std::istringstream>(text), text.size(), encoding};
}

TextLines::TextLines(std::string source, std::unique_ptr<std::istream> stream, std::size_t size,
                     const std::string& encoding)
    : source_(std::move(source)), stream_(std::move(stream)), size_(size) {
  std::string start = read_bytes();
  if (start.starts_with("PK\x03\x04") || start.starts_with("\xD0\xCF\x11\xE0")) {
    throw InputError(source_, 0,
                     "is a spreadsheet or an archive; save the sheet as CSV. Only a table of "
                     "results may be .xlsx or .ods");
  }
  const std::string stated = stated_encoding(start);
  try {
    decoder_.emplace(stated == "UTF-8" ? "" : stated.empty() ? encoding : stated);
  } catch (const InputError& problem) {
    throw InputError(source_, 0, words_of(problem));
  }
  buffer_ = decoder_->take(start, stream_->eof());
  if (looks_binary(buffer_)) throw InputError(source_, 0, "is not a text file");
  constexpr std::string_view byte_order_mark = "\uFEFF";
  if (buffer_.starts_with(byte_order_mark)) position_ = byte_order_mark.size();
}

std::string TextLines::read_bytes() {
  std::string bytes(kChunkBytes, '\0');
  stream_->read(bytes.data(), kChunkBytes);
  if (stream_->bad()) throw error("cannot be read any further");
  bytes.resize(stream_->gcount());
  bytes_read_ += bytes.size();
  limit_to(most_bytes_);
  return bytes;
}

bool TextLines::next() {
  if (std::exchange(repeating_, false)) return true;
  std::size_t end = position_;
  for (;;) {
    while (end < buffer_.size() && buffer_[end] != '\n' && buffer_[end] != '\r') ++end;
    if (end + 1 < buffer_.size() || stream_->eof()) break;
    if (end - position_ > limits::kLineBytes)
      throw InputError(
          source_, number_ + 1,
          phrase("the line is longer than {} MB", limits::kLineBytes / limits::kMegabyte));
    buffer_.erase(0, position_);
    end -= std::exchange(position_, 0);
    const std::string bytes = read_bytes();
    buffer_ += decoder_->take(bytes, stream_->eof());
  }
  if (position_ == buffer_.size()) return false;
  line_start_ = position_;
  line_length_ = end - position_;
  ended_ = end < buffer_.size();
  position_ = ended_ ? end + (buffer_.compare(end, 2, "\r\n") == 0 ? 2 : 1) : end;
  ++number_;

  return true;
}

std::string_view TextLines::line() const {
  return std::string_view(buffer_).substr(line_start_, line_length_);
}

void TextLines::limit_to(std::size_t bytes) {
  most_bytes_ = std::min(most_bytes_, bytes);
  if (std::max(size_, bytes_read_) > most_bytes_) throw too_large(source_, most_bytes_);
}

std::string TextLines::rest(std::size_t most_bytes) {
  limit_to(most_bytes);
  std::string text;
  while (next()) text.append(line()) += '\n';
  return text;
}

}  // namespace pftlab
