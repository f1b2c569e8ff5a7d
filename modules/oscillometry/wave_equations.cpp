#include "modules/oscillometry/wave_equations.hpp"

#include <cmath>
#include "modules/toolkit/readings.hpp"

namespace pftlab::oscillometry {

namespace {

constexpr const char* kAdultsTitle = "Oostveen 2013";
constexpr const char* kChildrenTitle = "Ducharme 2022";
constexpr Range kAdults_y{18, 84};
constexpr Range kChildren_y{3, 18};
constexpr Range kChildren_cm{100, 189};
constexpr double kAssumedBmi = 30;

/// ln y = a + b H + c A + d W, in hPa, m, years and kg (Eur Respir J 2013;42:1513).
struct AdultTerms {
  double a, b, c, d, deviation;
};

struct AdultRow {
  const char* index;
  AdultTerms men;
  AdultTerms women;
  double to_our_unit = 0.1;
  double origin = 0;  ///< Where it is not 0, y is the distance under it.
};

// R20's row serves for R19.
constexpr auto kAdultRows = std::to_array<AdultRow>({
    {"R5", {5.327, -3.032, -0.00381, 0.01390, 0.2803}, {2.591, -1.461, 0.00279, 0.01221, 0.2657}},
    {"R19", {3.540, -1.824, -0.00330, 0.00888, 0.2638}, {2.482, -1.122, 0.00135, 0.00695, 0.2467}},
    {"X5",
     {2.683, -0.703, 0, 0.00190, 0.0728},
     {2.373, -0.607, 0.00150, 0.00312, 0.0814},
     0.1,
     0.4},
    {"AX", {9.730, -6.107, 0, 0.02122, 0.7266}, {5.490, -4.122, 0.00960, 0.02836, 0.6942}},
    {"Fres", {5.070, -1.904, 0, 0.00864, 0.2498}, {3.415, -1.104, 0.00354, 0.01001, 0.2549}, 1},
});

Predicted for_adult(std::string_view index, const Subject& subject) {
  const auto* row = std::ranges::find(kAdultRows, index, &AdultRow::index);
  if (row == kAdultRows.end())
    return phrase("{} has no equation for {}", Phrase(kAdultsTitle), "R5-R19");
  if (*subject.age_y >= kAdults_y.to + 1)
    return outside_range("age", *subject.age_y, kAdults_y, kAdultsTitle);
  if (!(subject.weight_kg > 0)) return "weight is not known";

  const AdultTerms& terms = subject.sex == Sex::male ? row->men : row->women;
  const double y =
      row->to_our_unit * std::exp(terms.a + terms.b * *subject.height_cm / 100 +
                                  terms.c * *subject.age_y + terms.d * *subject.weight_kg);
  return row->origin == 0 ? Prediction::from_lms(0, y, terms.deviation)
                          : Prediction::from_lms(0, row->origin - y, -terms.deviation, row->origin);
}

/// For the tremoflo, in kPa and cm (Pediatr Pulmonol 2022;57:2092, with its corrected table).
Predicted for_child(std::string_view index, const Subject& subject) {
  const double h = *subject.height_cm;
  if (*subject.age_y < kChildren_y.from)
    return outside_range("age", *subject.age_y, kChildren_y, kChildrenTitle);
  if (!kChildren_cm.holds(h)) return outside_range("height", h, kChildren_cm, kChildrenTitle);

  const auto normal = Prediction::from_normal;
  if (index == "R5")
    return normal(std::exp(-0.0251772 + 0.0080913 * h - 8.17e-5 * h * h),
                  0.3131217 - 0.0013188 * h);
  if (index == "R19")
    return normal(std::exp(0.4188948 - 0.0049662 * h - 2.46e-5 * h * h), 0.2632939 - 0.0011178 * h);
  if (index == "R5_R19") return normal(0.582983 - 0.0031635 * h, 0.2520296 - 0.0011147 * h);
  if (index == "X5")
    return normal(-1.1334595 + 0.0084314 * h - 1.49e-5 * h * h, 0.2105421 - 0.0009932 * h);
  if (index == "Fres")
    return normal(12.1902218 + 0.3074905 * h - 0.0016839 * h * h, 3.5470232 + 0.0081112 * h);
  // The root of AX is normal.
  const double root = 4.2293625 - 0.0201357 * h;
  return Prediction::from_lms(0.5, root * root, 2 * 0.378 / root);
}

}  // namespace

EquationSet oostveen_and_ducharme() {
  EquationSet set{
      "oostveen-ducharme", "Oostveen 2013; under 18, Ducharme 2022",
      "Oostveen et al., Eur Respir J 2013;42:1513; Ducharme et al., Pediatr Pulmonol 2022;57:2092"};
  for (const char* index : {"R5", "X5", "R19", "R5_R19", "AX", "Fres"})
    set.equations[index] = equation_of([index](const Subject& subject) {
      return *subject.age_y < kAdults_y.from ? for_child(index, subject)
                                             : for_adult(index, subject);
    });
  return set;
}

std::optional<Prediction> healthy(std::string_view index, const Subject& subject) {
  static const EquationSet set = oostveen_and_ducharme();
  const Predicted predicted = set.predict(index, subject);
  return std::holds_alternative<Prediction>(predicted)
             ? std::optional(std::get<Prediction>(predicted))
             : std::nullopt;
}

Subject nearest_covered(Subject subject) {
  if (subject_problem(subject)) return subject;
  subject.age_y =
      std::clamp(*subject.age_y, kChildren_y.from,
                 std::max(kAdults_y.to, std::min(*subject.age_y, kAdults_y.to + 0.999)));
  if (subject.age_y < kAdults_y.from)
    subject.height_cm = std::clamp(*subject.height_cm, kChildren_cm.from, kChildren_cm.to);
  else if (!(subject.weight_kg > 0))
    subject.weight_kg = kAssumedBmi * std::pow(*subject.height_cm / 100, 2);
  return subject;
}

}  // namespace pftlab::oscillometry
