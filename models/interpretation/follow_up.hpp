#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "models/interpretation/trend.hpp"

namespace pftlab {

/// An earlier value of an index, beside today's.
struct EarlierValue {
  Date date;
  double years_ago = 0;
  double value = 0;
  /// What it would be today, had only age, growth and the blood changed.
  double expected = 0;
  double fall = 0;  ///< From that to today's, as a share. It is positive for the worse.
  std::optional<double> percent;  ///< Of predicted, at the time.
  bool was_growing = false;
};

/// What has become of one index in one stage, by like with like.
struct FollowUp {
  std::string index;
  bool after = false;  ///< A bronchodilator.
  double value = 0;
  std::optional<double> percent;
  EarlierValue last;

  std::optional<EarlierValue> fallen_from;      ///< The largest fall that is real.
  std::optional<double> per_year;               ///< Where it has fallen steadily.
  bool has_risen = false;                       ///< Since the last visit.
  std::optional<EarlierValue> progressed_from;  ///< By the rule for fibrosis.
  std::optional<EarlierValue> transplant_baseline;
  std::optional<EarlierValue> suddenly_from;  ///< A large fall that is new.

  bool has_fallen() const { return fallen_from || progressed_from || transplant_baseline; }
};

/// Nothing unless today and an earlier visit both have the index, in that stage and by one method.
/// `looks_fibrotic` applies the rule for fibrosis to someone who is not known to have it.
std::optional<FollowUp> follow_up(std::string_view index, bool after, const Visit& today,
                                  std::span<const Visit> earlier, const References& references,
                                  bool looks_fibrotic);

}  // namespace pftlab
