#include "models/interpretation/follow_up.hpp"

#include <algorithm>
#include <cmath>

#include "models/interpretation/draft_rules.hpp"
#include "models/signal/fit.hpp"
#include "models/signal/statistics.hpp"
#include "models/study/catalogue.hpp"

namespace pftlab {
namespace {

/// Visits are seldom on the day of their anniversary.
constexpr double kLeeway = 1.1;

using Past = std::vector<EarlierValue>;  ///< The latest first.

class Follower {
 public:
  Follower(std::string_view index, const Visit& today, double value, const References& references)
      : index_(index_info(index)),
        today_(today),
        value_(value),
        references_(references),
        worse_(index_.abnormal == Abnormal::high ? -1 : 1) {}

  std::optional<Score> score(double value, const Subject& subject, bool allows_for_blood) const {
    const std::string adjusted = std::string(index_.id) + "_Hb";
    const bool adjusts = allows_for_blood && references_.set_for(adjusted) != nullptr;
    const auto found =
        references_.nearest_score(adjusts ? adjusted : index_.id, value, subject, today_.method);
    return found && found->prediction.predicted > 0 ? found : std::nullopt;
  }

  EarlierValue beside_today(const Visit& visit, double value) const {
    Subject then = today_.subject;
    const double years_ago = age_between(visit.date, today_.date);
    if (then.age_y) *then.age_y -= years_ago;
    const bool was_growing = then.age_y && *then.age_y < kGrownAge_y;
    // A spine that shrinks, or a height that is mistyped, takes nothing from an adult's lungs.
    if (was_growing) then.height_cm = visit.subject.height_cm;
    then.hb_g_dL = visit.subject.hb_g_dL;
    then.cohb_pct = visit.subject.cohb_pct;
    const bool knows_blood = then.hb_g_dL && today_.subject.hb_g_dL;
    const auto was = score(value, then, knows_blood);
    const auto is = score(value_, today_.subject, knows_blood);
    const double expected =
        was && is ? value * is->prediction.predicted / was->prediction.predicted : value;
    return {
        visit.date, years_ago,           value,
        expected,   fall_from(expected), was && is ? std::optional(was->percent()) : std::nullopt,
        was_growing};
  }

  double fall_from(double expected) const { return worse_ * (expected - value_) / expected; }

  double real_change(const EarlierValue& since, bool is_last) const {
    if (is_last && index_.real_amount > 0) return 0.999 * index_.real_amount / since.expected;
    if (index_.id == "FEV1" && is_last && since.years_ago <= rule::kWeeksApart_y)
      return rule::kFev1ChangeInWeeks;
    return is_last ? index_.real_change : std::max(index_.real_change, rule::kFallFromBest);
  }

  /// The earliest visit from which it has fallen steadily, and the rate.
  std::optional<std::pair<EarlierValue, double>> steady_fall(const Past& past) const {
    std::optional<std::pair<EarlierValue, double>> found;
    std::vector<double> years{0};
    std::vector<double> ageless{value_};
    std::vector<double> values{value_};
    bool never_rose = true;
    double largest_step = 0;
    for (const EarlierValue& one : past) {
      if (one.years_ago > kLeeway * rule::kSlopeOver_y) break;
      never_rose = never_rose && worse_ * (one.expected - ageless.back()) > 0;
      largest_step = std::max(largest_step, std::abs(one.expected - ageless.back()));
      years.push_back(-one.years_ago);
      ageless.push_back(one.expected);
      values.push_back(one.value);
      if (years.size() < 3) continue;
      const Line line = fit_line(years, ageless);
      const bool is_sure = worse_ * line.slope + t_95(years.size() - 2) * line.slope_error < 0 ||
                           (never_rose && one.years_ago < 1 &&
                            largest_step < 0.75 * std::abs(one.expected - value_));
      const double lost = -worse_ * line.slope * one.years_ago / line.at(-one.years_ago);
      const double least = (years.size() < 5 ? rule::kSteadyFall : rule::kLongSteadyFall) *
                           std::max(1.0, index_.real_change / rule::kFallFromBest);
      if (is_sure && lost > least && one.fall > 0) found = {one, fit_line(years, values).slope};
    }
    return found;
  }

  /// The mean of the two best, three weeks or more apart (ISHLT 2019).
  EarlierValue transplant_baseline(const Past& past) const {
    EarlierValue best = std::ranges::max(past, {}, &EarlierValue::value);
    std::optional<double> second;
    for (const EarlierValue& one : past) {
      if (std::abs(one.years_ago - best.years_ago) >= 0.99 * rule::kTransplantApart_y)
        second = std::max(second.value_or(0), one.value);
    }
    best.value = best.expected = (best.value + second.value_or(best.value)) / 2;
    best.fall = fall_from(best.value);
    return best;
  }

  /// ERS/ATS 2022.
  bool has_abnormal_change_score(const Visit& last, const EarlierValue& then) const {
    const auto was = references_.score(index_.id, then.value, last.subject);
    const auto is = references_.score(index_.id, value_, today_.subject);
    const auto change = index_.id == "FEV1" && was && is && today_.subject.age_y < kAdultAge_y
                            ? change_score(was->z, is->z, *last.subject.age_y, then.years_ago)
                            : std::nullopt;
    return change && *change < -rule::kNormalChangeScore && then.fall > 0;
  }

 private:
  IndexInfo index_;
  const Visit& today_;
  double value_;
  const References& references_;
  double worse_;
};

void keep_larger(std::optional<EarlierValue>& largest, const EarlierValue& one) {
  if (!largest || one.fall > largest->fall) largest = one;
}

}  // namespace

std::optional<FollowUp> follow_up(std::string_view index, bool after, const Visit& today,
                                  std::span<const Visit> earlier, const References& references,
                                  bool looks_fibrotic) {
  const auto value = value_at(today, index, after);
  std::vector<const Visit*> visits;
  for (const Visit& visit : earlier) {
    const bool is_like = !depends_on_method(index) || visit.method.empty() ||
                         today.method.empty() || visit.method == today.method;
    if (is_like && visit.date < today.date && value_at(visit, index, after) > 0)
      visits.push_back(&visit);
  }
  if (!value || visits.empty()) return std::nullopt;
  std::ranges::stable_sort(visits, std::greater(), &Visit::date);
  const Follower follower(index, today, *value, references);
  Past past;
  for (const Visit* visit : visits)
    past.push_back(follower.beside_today(*visit, *value_at(*visit, index, after)));

  const EarlierValue& last = past.front();
  const IndexInfo info = index_info(index);
  FollowUp found{.index = std::string(index), .after = after, .value = *value, .last = last};
  if (const auto score = follower.score(*value, today.subject,
                                        today.subject.hb_g_dL && visits.front()->subject.hb_g_dL))
    found.percent = score->percent();
  const bool is_fibrosis =
      info.fibrosis_points > 0 && (looks_fibrotic || today.subject.has(Condition::fibrosis));
  for (const EarlierValue& one : past) {
    const bool is_last = &one == &last;
    if ((is_last || one.years_ago <= kLeeway * rule::kRecent_y) &&
        one.fall >= follower.real_change(one, is_last))
      keep_larger(found.fallen_from, one);
    if (is_fibrosis && one.years_ago <= kLeeway && one.percent &&
        *one.percent * one.fall >= info.fibrosis_points)
      keep_larger(found.progressed_from, one);
    const bool is_new = is_last || last.expected > (1 - rule::kSuddenFall) * one.expected;
    if (is_new && one.years_ago <= kLeeway * rule::kSudden_y &&
        one.fall >= std::max(rule::kSuddenFall, info.real_change))
      keep_larger(found.suddenly_from, one);
  }
  if (follower.has_abnormal_change_score(*visits.front(), last))
    keep_larger(found.fallen_from, last);
  if (const auto steady = follower.steady_fall(past)) {
    keep_larger(found.fallen_from, steady->first);
    found.per_year = steady->second;
  }
  if (index == "FEV1" && today.subject.has(Condition::transplant)) {
    const EarlierValue baseline = follower.transplant_baseline(past);
    if (baseline.fall >= rule::kTransplantSearch) found.transplant_baseline = baseline;
  }
  // Growth that cannot be allowed for would pass for a rise.
  found.has_risen =
      std::max(last.fall, follower.fall_from(last.value)) <= -follower.real_change(last, true) &&
      (!last.was_growing || last.percent);
  return found;
}

}  // namespace pftlab
