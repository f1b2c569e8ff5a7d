#pragma once

#include <optional>
#include <string_view>

#include "models/study/catalogue.hpp"
#include "models/study/volume_method.hpp"
#include "models/words/text.hpp"

namespace pftlab {

enum class Fact : std::size_t {
  sex,
  age,
  height,
  arm_span,
  group,
  birth_date,
  test_date,
  method,
  weight,
  hb,
  cohb,
  condition,
  pregnant,
  smoking,
  segments
};
constexpr std::size_t kFactCount = 15;
/// Such as `age_y`.
std::string_view name_of(Fact fact);

/// What a column of a results table holds: a fact about the person, or an index.
struct Header {
  std::optional<Fact> fact;
  const IndexInfo* index = nullptr;
  double scale = 1;  ///< To the unit of the fact or index.
  bool after_bronchodilator = false;
  std::string_view method;  ///< Its name, if it says.
  /// Of two columns that could be the same thing, the one with less is taken.
  int doubt = 0;
  bool is_foreign = false;
};

/// From common spellings in English, French, German and Spanish, such as `Height (m)`, `fev1_ml`,
/// `Pre FEV1` and `CPT (pléthysmo)`.
std::optional<Header> parse_header(std::string_view text);

/// The header as it would read with this unit, which a cell or a row of units has stated. Nothing
/// if they do not go together.
std::optional<std::string> header_with_unit(const std::string& header, std::string_view unit);

/// In lower case, without accents or punctuation.
inline std::string plain_word(std::string_view text) { return folded(unaccented(text)); }
/// The body box for a name that is none.
VolumeMethod kind_of_method(std::string_view name);
/// As in Header. Empty for a word that names none.
std::string_view parse_method(std::string_view word);

}  // namespace pftlab
