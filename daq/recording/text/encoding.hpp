#pragma once

#include <memory>
#include <string>
#include <string_view>

namespace pftlab {

/// Turns bytes into UTF-8, a piece at a time.
class Decoder {
 public:
  /// `encoding` is a name that ICU knows. Throws InputError for any other. Without one, the bytes
  /// are UTF-8, and those that cannot be are Windows-1252.
  explicit Decoder(const std::string& encoding);

  std::string take(std::string_view bytes, bool is_last);
  /// Whether some bytes were not UTF-8.
  bool used_code_page() const;

 private:
  struct Converter;
  std::shared_ptr<Converter> converter_;
};

inline std::string decoded(std::string_view bytes, const std::string& encoding = "") {
  return Decoder(encoding).take(bytes, true);
}

inline bool is_utf8(std::string_view bytes) {
  Decoder decoder("");
  decoder.take(bytes, true);
  return !decoder.used_code_page();
}

/// UTF-16 or UTF-32, or what an XML declaration names. Empty if `start` does not tell.
std::string stated_encoding(std::string_view start);

}  // namespace pftlab
