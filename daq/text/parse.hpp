#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "models/subject.hpp"

namespace pftlab {

/// A finite number with a decimal point or comma, whatever the locale. No thousands separators.
std::optional<double> parse_number(std::string_view text);

/// Says why `parse_number` refuses `text`, as the end of a sentence about it.
std::string number_problem(std::string_view text);

/// Year first, day first with points, or with an English month name; a time of day is ignored.
/// Throws InputError for anything else, and where day and month could be swapped.
Date parse_date(std::string_view text);

/// `text` in quotes, shortened for a message.
std::string excerpt(std::string_view text);

}  // namespace pftlab
