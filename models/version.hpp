#pragma once

#include <string_view>

namespace pftlab {

std::string_view program_version();

}  // namespace pftlab
