#pragma once

#include <string>
#include <string_view>

namespace pftlab {

std::string_view program_version();
/// Empty for a build from outside a git checkout.
std::string_view program_commit();

/// Such as "0.2.0 (f46c9647ae)".
inline std::string program_build() {
  const std::string version(program_version());
  return program_commit().empty() ? version : version + " (" + std::string(program_commit()) + ")";
}

}  // namespace pftlab
