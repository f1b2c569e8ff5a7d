#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <string_view>

namespace pftlab {

using Date = std::chrono::year_month_day;
using Moment = std::chrono::sys_time<std::chrono::milliseconds>;

/// As YYYY-MM-DD.
std::string to_string(Date date);
/// As YYYY-MM-DDTHH:MM:SSZ.
std::string to_string(Moment moment);
/// Likewise, with its milliseconds if it has any.
std::string moment_text(Moment moment);
/// From ISO 8601. A time without an offset is the local one.
std::optional<Moment> parse_moment(std::string_view text);
/// In decimal years, whole on each birthday.
double age_between(Date birth, Date test);

}  // namespace pftlab
