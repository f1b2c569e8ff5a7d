#pragma once

#include <memory>
#include <string>
#include <string_view>

namespace pftlab {

/// Turns bytes of one encoding into UTF-8, a piece at a time.
class Decoder {
 public:
  /// `encoding` is a name that iconv knows. Throws InputError for any other.
  explicit Decoder(const std::string& encoding);

  /// Converts as much as is valid, and leaves the rest in `bytes`.
  std::string take(std::string_view& bytes);

 private:
  std::unique_ptr<void, int (*)(void*)> converter_;
};

bool is_utf8(std::string_view text);

/// What `encoding` has no letter for becomes U+FFFD.
std::string decoded(std::string_view bytes, const std::string& encoding);

/// UTF-16 or UTF-32, by the byte-order mark or by the zero that comes with each ASCII letter; or
/// what an XML declaration names. Empty if `start` does not tell.
std::string stated_encoding(std::string_view start);

}  // namespace pftlab
