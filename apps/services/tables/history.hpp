#pragma once

#include "daq/recording/text/text_lines.hpp"
#include "models/interpretation/trend.hpp"
#include "models/study/person.hpp"
#include "models/words/parse.hpp"

namespace pftlab {

/// Earlier visits, from a table with a `date` and any indices. Each row meets the
/// checks of any result, and the rule for identity. What a row does not say of the
/// person follows from `today`: the age by the dates, and an adult's height.
std::vector<Visit> read_history(TextLines lines, const Person& today,
                                DateOrder date_order = DateOrder::unstated);

}  // namespace pftlab
