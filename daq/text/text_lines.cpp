#include "daq/text/text_lines.hpp"

#include <iconv.h>

#include <algorithm>
#include <cerrno>
#include <fstream>
#include <sstream>
#include <utility>

namespace pftlab {
namespace {

constexpr std::size_t kChunkBytes = 1U << 16U;

/// Converts as much as is valid, and leaves the rest in `bytes`.
std::string to_utf8(const char* encoding, std::string& bytes) {
  const std::unique_ptr<void, int (*)(iconv_t)> converter(iconv_open("UTF-8", encoding),
                                                          iconv_close);
  std::string text(3 * bytes.size(), '\0');
  char* from = bytes.data();
  char* to = text.data();
  std::size_t unread = bytes.size();
  std::size_t room = text.size();
  iconv(converter.get(), &from, &unread, &to, &room);
  bytes.erase(0, bytes.size() - unread);
  text.resize(text.size() - room);
  return text;
}

bool is_utf8(std::string_view text) {
  unsigned all_bits = 0;
  for (const char c : text) all_bits |= static_cast<unsigned char>(c);
  if (all_bits < 0x80) return true;
  std::string rest(text);
  to_utf8("UTF-8", rest);
  return rest.empty();
}

std::string from_windows_1252(std::string_view text) {
  std::string result;
  for (std::string rest(text); !rest.empty();) {
    result += to_utf8("WINDOWS-1252", rest);
    if (!rest.empty()) result += "\uFFFD";
    rest.erase(0, 1);
  }
  return result;
}

/// By the byte-order mark, or by the zero that comes with each ASCII letter.
const char* wide_encoding_of(std::string_view start) {
  if (start.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (start.starts_with("\xFE\xFF")) return "UTF-16BE";
  if (start.size() < 4 || (start[0] == 0) == (start[1] == 0)) return nullptr;
  if (start[1] == 0 && start[3] == 0) return "UTF-16LE";
  return start[0] == 0 && start[2] == 0 ? "UTF-16BE" : nullptr;
}

bool looks_binary(std::string_view start) {
  start = start.substr(0, 512);
  const auto is_control = [](unsigned char c) { return c < '\t' || (c > '\r' && c < ' '); };
  return std::ranges::count_if(start, is_control) > 8;
}

}  // namespace

TextLines TextLines::open(const std::filesystem::path& path) {
  if (path == "-")
    return {"standard input", std::make_unique<std::ifstream>("/dev/stdin", std::ios::binary)};
  auto file = std::make_unique<std::ifstream>(path, std::ios::binary);
  if (!*file)
    throw InputError(path, 0, "cannot be opened: " + std::generic_category().message(errno));
  if (std::filesystem::is_directory(path)) throw InputError(path, 0, "is a folder, not a file");
  return {path, std::move(file)};
}

TextLines TextLines::from_text(std::string source, const std::string& text) {
  return {std::move(source), std::make_unique<std::istringstream>(text)};
}

TextLines::TextLines(std::string source, std::unique_ptr<std::istream> stream)
    : source_(std::move(source)), stream_(std::move(stream)) {
  std::string start = read_bytes();
  if (start.starts_with("PK\x03\x04") || start.starts_with("\xD0\xCF\x11\xE0")) {
    throw InputError(source_, 0, "is a spreadsheet or an archive; save the sheet as CSV");
  }
  wide_encoding_ = wide_encoding_of(start);
  append(std::move(start));
  if (looks_binary(buffer_)) throw InputError(source_, 0, "is not a text file");
  constexpr std::string_view byte_order_mark = "\uFEFF";
  if (buffer_.starts_with(byte_order_mark)) position_ = byte_order_mark.size();
}

std::string TextLines::read_bytes() {
  std::string bytes(kChunkBytes, '\0');
  stream_->read(bytes.data(), kChunkBytes);
  if (stream_->bad()) throw error("cannot be read any further");
  bytes.resize(stream_->gcount());
  return bytes;
}

void TextLines::append(std::string bytes) {
  if (wide_encoding_ != nullptr) {
    undecoded_ += bytes;
    bytes = to_utf8(wide_encoding_, undecoded_);
    // Only a character split between two reads may be left over.
    if (undecoded_.size() >= 4) throw error("the UTF-16 text is damaged after this line");
  }
  buffer_ += bytes;
}

bool TextLines::next() {
  if (std::exchange(repeating_, false)) return true;
  std::size_t end = position_;
  for (;;) {
    while (end < buffer_.size() && buffer_[end] != '\n' && buffer_[end] != '\r') ++end;
    if (end + 1 < buffer_.size() || stream_->eof()) break;
    buffer_.erase(0, position_);
    end -= std::exchange(position_, 0);
    append(read_bytes());
  }
  if (position_ == buffer_.size()) return false;
  line_start_ = position_;
  line_length_ = end - position_;
  ended_ = end < buffer_.size();
  position_ = ended_ ? end + (buffer_.compare(end, 2, "\r\n") == 0 ? 2 : 1) : end;
  ++number_;
  recoded_.clear();
  if (!is_utf8(line())) recoded_ = from_windows_1252(line());
  return true;
}

std::string_view TextLines::line() const {
  return recoded_.empty() ? std::string_view(buffer_).substr(line_start_, line_length_) : recoded_;
}

std::string TextLines::rest() {
  std::string text;
  while (next()) text.append(line()) += '\n';
  return text;
}

}  // namespace pftlab
