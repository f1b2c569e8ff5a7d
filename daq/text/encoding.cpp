#include "daq/text/encoding.hpp"

#include <iconv.h>

#include <array>
#include <cerrno>
#include <cstdint>

#include "daq/text/parse.hpp"
#include "models/input_error.hpp"
#include "models/words.hpp"

namespace pftlab {
namespace {

using namespace std::string_view_literals;

iconv_t open_converter(const std::string& encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1)
    throw InputError(excerpt(encoding) + " is not an encoding; 'iconv -l' lists them");
  return converter;
}

std::string xml_encoding(std::string_view start) {
  if (!start.starts_with("<?xml")) return "";
  const auto words = split(start.substr(0, std::min(start.find('>'), std::size_t{200})), " =\"'?");
  for (std::size_t k = 0; k + 1 < words.size(); ++k) {
    // Editors save UTF-16 exports as UTF-8, and leave the declaration as it was.
    if (words[k] == "encoding" && !folded(words[k + 1]).starts_with("utf")) return words[k + 1];
  }
  return "";
}

}  // namespace

Decoder::Decoder(const std::string& encoding) : converter_(open_converter(encoding), iconv_close) {}

std::string Decoder::take(std::string_view& bytes) {
  std::string text;
  // iconv does not write to its input, whatever its signature says.
  char* from = const_cast<char*>(bytes.data());
  std::size_t unread = bytes.size();
  for (bool full = unread > 0; full;) {
    std::array<char, 4096> piece;
    char* to = piece.data();
    std::size_t room = piece.size();
    full = iconv(converter_.get(), &from, &unread, &to, &room) == SIZE_MAX && errno == E2BIG;
    text.append(piece.data(), to);
  }
  bytes.remove_prefix(bytes.size() - unread);
  return text;
}

bool is_utf8(std::string_view text) {
  unsigned all_bits = 0;
  for (const char c : text) all_bits |= static_cast<unsigned char>(c);
  if (all_bits < 0x80) return true;
  Decoder("UTF-8").take(text);
  return text.empty();
}

std::string decoded(std::string_view bytes, const std::string& encoding) {
  Decoder decoder(encoding);
  std::string text = decoder.take(bytes);
  while (!bytes.empty()) {
    bytes.remove_prefix(1);
    text += "\uFFFD" + decoder.take(bytes);
  }
  return text;
}

std::string stated_encoding(std::string_view start) {
  if (start.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (start.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (start.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (start.starts_with("\xFE\xFF")) return "UTF-16BE";
  if (start.starts_with("\uFEFF")) return "UTF-8";
  if (start.size() < 4 || (start[0] == 0) == (start[1] == 0)) return xml_encoding(start);
  if (start[1] == 0 && start[3] == 0) return "UTF-16LE";
  return start[0] == 0 && start[2] == 0 ? "UTF-16BE" : "";
}

}  // namespace pftlab
