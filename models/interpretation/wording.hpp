#pragma once

#include "models/interpretation/interpretation.hpp"

namespace pftlab {

/// Such as "FEV1 2.10 L is below its lower limit of 2.95 L (z -2.8)".
Phrase against_limits(std::string_view index, const Score& score);
/// Such as "1.20 L (28 % of predicted)".
Phrase with_percent(std::string_view index, const Score& score);

Phrase headline_words(Pattern pattern, std::string_view severity, bool has_tlc);

/// Made from the grades, so that it never claims a standard that was not met.

Statement quality_statement(const std::vector<std::pair<Phrase, char>>& grades,
                            bool is_repeatable = true);

Statement response_statement(const Response& response);

}  // namespace pftlab
