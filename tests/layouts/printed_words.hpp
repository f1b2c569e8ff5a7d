#pragma once

#include <string>
#include <vector>

namespace pftlab::testing {

/// The words of a PDF that lie over one another or beyond the margins, or that end in an ellipsis.
std::vector<std::string> flaws_in_print(const std::string& pdf);

std::size_t pages_in(const std::string& pdf);

}  // namespace pftlab::testing
