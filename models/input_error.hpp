#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>

namespace pftlab {

/// Something that the user can mend: a bad file, key or option. Commands exit with status 2.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;

  /// `line` is 0 for a fault of the whole file.
  InputError(const std::string& source, std::size_t line, const std::string& cause)
      : std::runtime_error(source + (line > 0 ? ": line " + std::to_string(line) : "") + ": " +
                           cause) {}
};

}  // namespace pftlab
