#include "models/reference/references.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include "models/reference/published.hpp"
#include "models/signal/growing_list.hpp"
#include "models/signal/statistics.hpp"
#include "models/study/catalogue.hpp"
#include "models/words/errors.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

GrowingList<EquationSet>& added_equations() {
  static GrowingList<EquationSet> list;
  return list;
}

std::vector<const EquationSet*> choices() {
  return {&gli_global(), &gli_2012(), &nhanes3(), &ecsc_1993()};
}

}  // namespace

std::optional<Score> Score::of(std::string_view index, std::optional<double> measured,
                               const std::optional<Prediction>& expected) {
  if (!measured || !expected) return std::nullopt;
  const bool is_lms = expected->has_z() && expected->deviation == 0;
  const bool can_be_scored =
      is_lms ? (*measured - expected->origin) * (expected->predicted - expected->origin) > 0
             : *measured > 0 || index_info(index).may_be_negative();
  return can_be_scored ? std::optional(Score(*measured, *expected)) : std::nullopt;
}

double Score::percentile() const { return 100 * normal_share_below(z); }

References::References(std::string_view id) {
  for (const EquationSet* set : choices()) {
    if (!same_name(set->id, id)) continue;
    sets_.push_back(*set);
    const auto add = [&](bool of_one_method) {
      std::ranges::copy_if(
          added_equations().items(), std::back_inserter(sets_),
          [&](const EquationSet& added) { return added.method.empty() != of_one_method; });
    };
    add(true);
    if (set->find("TLC") == nullptr) sets_.push_back(gli_2021());
    add(false);
    sets_.insert(sets_.end(), fallback_equations().begin(), fallback_equations().end());
    chosen_id_ = set->id;
    return;
  }
  throw InputError(phrase("'{}' is not a set of reference equations; use {}", id, joined(ids())));
}

std::vector<std::string> References::ids() {
  std::vector<std::string> ids;
  for (const EquationSet* set : choices()) ids.push_back(set->id);
  return ids;
}

void References::prefer(EquationSet own) {
  sets_.insert(sets_.begin(), in_every_unit(std::move(own)));
}

void References::predict_alike(const std::string& index, std::string_view other) {
  for (EquationSet& set : sets_) {
    if (set.find(index) != nullptr) return;
    if (const auto found = set.equations.find(other); found != set.equations.end()) {
      set.equations.emplace(index, found->second);
      return;
    }
  }
}

void References::set_highest_raw(double kPa_s_L) {
  const EquationSet limits = resistance_limits(kPa_s_L);
  std::ranges::replace_if(
      sets_, [&](const EquationSet& set) { return set.id == limits.id; }, limits);
}

const EquationSet* References::set_for(std::string_view index, std::string_view method) const {
  for (const EquationSet& set : sets_) {
    if ((set.method.empty() || set.method == method) && set.find(index) != nullptr) return &set;
  }
  return nullptr;
}

Predicted References::predict(std::string_view index, const Subject& subject,
                              std::string_view method) const {
  const EquationSet* set = set_for(index, method);
  return (set == nullptr ? sets_.front() : *set).predict(index, subject);
}

Values References::predicted_values(std::initializer_list<std::string_view> indices,
                                    const Subject& subject) const {
  Values values;
  for (const std::string_view index : indices) {
    const Predicted predicted = predict(index, subject);
    if (const auto* prediction = std::get_if<Prediction>(&predicted);
        prediction != nullptr && prediction->predicted > 0)
      values.set(index, prediction->predicted);
  }
  return values;
}

std::optional<Score> References::score(std::string_view index, std::optional<double> value,
                                       const Subject& subject, std::string_view method) const {
  if (!value) return std::nullopt;
  const Predicted predicted = predict(index, subject, method);
  if (const auto* prediction = std::get_if<Prediction>(&predicted))
    return Score::of(index, value, *prediction);
  return std::nullopt;
}

std::optional<Score> References::nearest_score(std::string_view index, std::optional<double> value,
                                               Subject subject, std::string_view method,
                                               std::optional<double>* at_age_y) const {
  // A child's lungs change too fast to borrow from far.
  constexpr int kMostYearsBack = 25;
  constexpr int kMostYearsAhead = 3;
  if (const auto own = score(index, value, subject, method);
      own || !value || subject_problem(subject))
    return own;
  const double age_y = *subject.age_y;
  const bool is_child = age_y < kAdultAge_y;
  for (int years = 0; years <= (is_child ? kMostYearsAhead : kMostYearsBack); ++years) {
    subject.age_y = is_child ? std::ceil(age_y) + years : std::floor(age_y) - years;
    const auto found = score(index, value, subject, method);
    if (found && at_age_y != nullptr) *at_age_y = subject.age_y;
    if (found) return found;
  }
  return std::nullopt;
}

void add_equations(const EquationSet& set) {
  added_equations().add(in_every_unit(set), &EquationSet::id);
}

}  // namespace pftlab
