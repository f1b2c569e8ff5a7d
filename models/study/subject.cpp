#include "models/study/subject.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "models/words/text.hpp"

namespace pftlab {

std::string_view to_string(Sex sex) { return sex == Sex::male ? "male" : "female"; }

std::optional<Sex> parse_sex(std::string_view text) {
  const std::string word = folded(text);
  if (word == "male" || word == "m" || word == "man" || word == "boy") return Sex::male;
  if (word == "female" || word == "f" || word == "woman" || word == "girl") return Sex::female;
  return std::nullopt;
}

std::string parse_group(std::string_view text) {
  std::string word = folded(text);
  if (word == "white" || word == "european") return "caucasian";
  if (word == "black" || word == "african") return "africanamerican";
  if (word == "mexican") return "mexicanamerican";
  if (word == "other" || word == "mixed") return "othermixed";
  if (word == "northeastasian") return "neasian";
  if (word == "southeastasian") return "seasian";
  return word;
}

double height_from_arm_span(double arm_span_cm, const Subject& subject) {
  if (subject.age_y && *subject.age_y < kAdultAge_y) return arm_span_cm;
  if (!subject.age_y || !subject.sex)
    return arm_span_cm / 1.06;  // ATS/ERS 2005, Eur Respir J 26:153
  const bool male = subject.sex == Sex::male;
  const bool black = subject.group == "africanamerican";
  if (!black && subject.group != "caucasian") return arm_span_cm / (male ? 1.03 : 1.01);
  return 67.90 + 0.664182 * arm_span_cm - 2.816 * (male ? 1 : 2) - 4.05 * (black ? 2 : 1) -
         0.0709 * *subject.age_y;
}

bool plausible_height(double height_cm, double age_y) {
  // Far wider than any growth chart, so that dwarfism and gigantism still get a prediction.
  const double shortest_cm = std::min(100.0, 55 + 2.5 * age_y);
  const double tallest_cm = std::min(250.0, 110 + 10 * age_y);
  return height_cm >= shortest_cm && height_cm <= tallest_cm;
}

bool never_smoked(std::string_view answer) {
  const std::string word = folded(answer);
  return std::ranges::any_of(
      std::array{"never", "nonsmoker", "lifelongnon", "nie", "jamais", "nunca"},
      [&](const char* start) { return word.starts_with(start); });
}

}  // namespace pftlab
