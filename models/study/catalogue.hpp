#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "models/signal/range.hpp"
#include "models/signal/values.hpp"
#include "models/words/phrase.hpp"

namespace pftlab {

/// The side on which a value beyond its limit of normal is abnormal.
enum class Abnormal { either, low, high };

/// LOINC's codes for an index beside its plain one. Each is empty where none is known.
struct LoincVariants {
  std::string_view predicted;
  std::string_view before;  ///< A bronchodilator.
  std::string_view after;
};

/// How one index is named and shown, on screen, on paper and in exports.
struct IndexInfo {
  std::string_view id;
  std::string_view label;
  std::string_view unit;  ///< Empty for a share, and for a number without a unit.
  int decimals = 2;
  std::string_view loinc;  ///< Empty where no code is known.
  std::string_view alias;  ///< Another name in use.
  Abnormal abnormal = Abnormal::either;
  LoincVariants variants;
  /// What anyone can have. If it is left out, that follows from the unit, and is above 0.
  std::optional<Range> plausible;
  /// For a share: its part and its whole. It is held as a fraction, and exported in per cent.
  std::array<std::string_view, 2> parts;

  // A view is an index in another unit. It is shown, read and exported, and never held.
  std::string_view view_of;
  double factor = 1;       ///< From the unit of that index to its own.
  std::string_view units;  ///< The lab's choice under which it is the one that is shown.

  double real_change =
      0;  ///< Between visits, as a share. 0 for an index whose change is not judged.
  double fibrosis_points = 0;  ///< Of predicted, whose loss within a year is progression.

  double real_amount =
      0;  ///< In its unit. Where it is given, it replaces the share since the last visit.

  std::string_view plain_question;  ///< What it answers, for the patient's own page.
  std::string_view ucum;            ///< Where that does not follow from the unit.

  constexpr IndexInfo followed(double share, double points = 0) const {
    IndexInfo same = *this;
    same.real_change = share;
    same.fibrosis_points = points;
    return same;
  }
  constexpr IndexInfo answering(std::string_view question) const {
    IndexInfo same = *this;
    same.plain_question = question;
    return same;
  }

  bool is_share() const { return !parts[0].empty(); }
  bool may_be_negative() const { return plausible && plausible->from < 0; }
  Range plausible_range() const;
  /// This index with the id, label, unit, decimals, factor and `units` of a view.
  IndexInfo seen_as(const IndexInfo& view) const;
};

/// The common indices, which any test may give, and then those that plugins have added.
std::span<const IndexInfo> index_catalogue();
std::span<const IndexInfo> common_indices();
/// Keeps a copy of its texts. An id that is known already stays as it is.
void add_index(const IndexInfo& index);

/// By id, label or alias, whatever the letter case and punctuation. Null if unknown.
const IndexInfo* find_index(std::string_view name);

/// The catalogue's entry, or a plain one for an unknown index.
IndexInfo index_info(std::string_view id);

/// The same quantity in another unit. Null if it has only one.
const IndexInfo* in_other_unit(const IndexInfo& index);
/// The view that a lab with these `units` is shown, or else the index itself.
std::string shown_as(std::string_view id, std::string_view units);
/// Of an index or a view.
std::optional<double> value_of(const Values& values, std::string_view id);
/// Takes a value of an index or a view.
void set_value(Values& values, std::string_view id, std::optional<double> value);
/// Each value, and then the same in its other units.
Values with_views(const Values& values);

Phrase label_of_index(std::string_view id);
/// With the index's decimals and a decimal point, whatever the locale.
std::string format_value(std::string_view id, double value);
std::string format_with_unit(std::string_view id, double value);

}  // namespace pftlab
