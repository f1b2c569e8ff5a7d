#pragma once

#include <array>
#include <optional>

#include "daq/recording/formats/profile.hpp"

namespace pftlab {

constexpr std::string_view kTimeColumn = "time_s";
/// Its value changes where one trial ends and the next begins.
constexpr std::string_view kTrialColumn = "trial";

/// Whether a test or a rig has a channel of this name.
bool is_declared_channel(std::string_view name);
void declare_channel(const std::string& name);

/// The channel that a header such as `Flow (mL/s)` stands for. Nothing for an unknown one.
std::optional<ColumnUse> known_column(std::string_view header);

}  // namespace pftlab
