#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "models/words/calendar.hpp"
#include "models/words/errors.hpp"

namespace pftlab {

/// A finite number with a decimal point or comma, whatever the locale. No thousands separators.
std::optional<double> parse_number(std::string_view text);

/// Such as 3,250 or 3.250.
bool may_be_thousands(std::string_view number);

/// Says why `parse_number` refuses `text`, as the end of a sentence about it.
Phrase number_problem(std::string_view text);

enum class DateOrder { unstated, day_first, month_first };
/// From `day-first`, `month-first` or nothing.
DateOrder parse_date_order(std::string_view word);

/// Its day and month could be swapped. Whoever can be asked is.
class AmbiguousDate : public InputError {
  using InputError::InputError;
};

/// Year first, day first with points, or with an English or German month name; a time of day is
/// ignored. Throws InputError for anything else, and AmbiguousDate.
Date parse_date(std::string_view text, DateOrder order = DateOrder::unstated);

/// `text` in quotes, shortened for a message.
std::string excerpt(std::string_view text);

}  // namespace pftlab
