#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace pftlab {

std::string_view trimmed(std::string_view text);

/// Without its letter case, in any script.
std::string case_folded(std::string_view text);
/// And without accents, so that Åse gives ase and Groß gives gross.
std::string unaccented(std::string_view text);
std::string with_capital(std::string_view text);

/// Lower case without blanks or punctuation, so that `Flow (L/s)` and `flow_L_s` compare equal.
std::string folded(std::string_view name);

bool same_name(std::string_view a, std::string_view b);

std::string joined(const std::vector<std::string>& parts, std::string_view separator = ", ");

/// The trimmed, non-empty parts between any of the `separators`.
std::vector<std::string> split(std::string_view text, std::string_view separators);

/// Appends `text` unless the list has it.
void add_once(std::vector<std::string>& list, std::string_view text);

}  // namespace pftlab
