#pragma once

#include <optional>

#include "daq/formats/profile.hpp"

namespace pftlab {

constexpr std::string_view kTimeColumn = "time_s";
/// Its value changes where one trial ends and the next begins.
constexpr std::string_view kTrialColumn = "trial";

/// The channel that a header such as `Flow (mL/s)` stands for. Nothing for an unknown one.
std::optional<ColumnUse> known_column(std::string_view header);

}  // namespace pftlab
