#include "modules/spirometry/forced_grades.hpp"

#include <algorithm>
#include <array>

#include "models/signal/statistics.hpp"

namespace pftlab::spirometry {
namespace {

struct GradeRule {
  char grade;
  std::size_t blows;
  double within_L;
  Tolerance to_age_6;
};

constexpr auto kGrades = std::to_array<GradeRule>({
    {'A', 3, 0.150, {0.100, 0.1}},
    {'B', 2, 0.150, {0.100, 0.1}},
    {'C', 2, 0.200, {0.150, 0.1}},
    {'D', 2, 0.250, {0.200, 0.1}},
});

double limit_L(const GradeRule& rule, const Subject& subject, double largest_L) {
  return subject.age_y.value_or(7) < 7 ? rule.to_age_6.of(largest_L) : rule.within_L;
}

}  // namespace

double repeatability_limit_L(const Rules& rules, const Subject& subject, double largest_L,
                             double fvc_L) {
  if (rules.repeatability_to_1_litre_L && within_limit(fvc_L, 1))
    return *rules.repeatability_to_1_litre_L;
  return rules.repeatability ? rules.repeatability->of(largest_L)
                             : limit_L(kGrades.front(), subject, largest_L);
}

std::optional<double> gap_of_largest(std::vector<double> values) {
  if (values.size() < 2) return std::nullopt;
  std::ranges::sort(values, std::greater());
  return values[0] - values[1];
}

char grade(std::span<const Trial> trials, std::string_view index, const Subject& subject) {
  const std::vector<double> values =
      values_of(trials_with(trials, index, Status::acceptable), index);
  if (values.empty()) return trials_with(trials, index, Status::usable).empty() ? 'F' : 'U';
  for (const GradeRule& rule : kGrades) {
    if (values.size() >= rule.blows &&
        within_limit(*gap_of_largest(values), limit_L(rule, subject, largest(values))))
      return rule.grade;
  }
  return 'E';
}

}  // namespace pftlab::spirometry
