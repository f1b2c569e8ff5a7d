#pragma once

#include <span>
#include <string>
#include <string_view>

namespace pftlab {

/// How one index is named and shown, on screen, on paper and in exports.
struct IndexInfo {
  std::string_view id;
  std::string_view label;
  std::string_view unit;  ///< Empty for a ratio.
  int decimals = 2;
  std::string_view loinc;  ///< Empty where no code is known.
  std::string_view alias;  ///< Another name in use.
};

std::span<const IndexInfo> index_catalogue();

/// By id, label or alias, whatever the letter case and punctuation. Null if unknown.
const IndexInfo* find_index(std::string_view name);

/// The catalogue's entry, or a plain one for a plugin's own index.
IndexInfo index_info(std::string_view id);

/// With the index's decimals and a decimal point, whatever the locale.
std::string format_value(std::string_view id, double value);
std::string format_with_unit(std::string_view id, double value);

}  // namespace pftlab
