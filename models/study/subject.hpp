#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <string_view>

#include "models/signal/range.hpp"
#include "models/words/calendar.hpp"

namespace pftlab {

constexpr double kAdultAge_y = 18;
constexpr double kGrownAge_y = 20;

enum class Sex { male, female };

std::string_view to_string(Sex sex);

/// Nothing for an unknown or empty word, and for numbers, whose coding differs between tables.
std::optional<Sex> parse_sex(std::string_view text);

/// An ancestry as `Subject::group` holds it: folded, with words such as `white` in the papers'
/// terms.
std::string parse_group(std::string_view text);

/// Smoking is free text, and only a plain answer counts.
bool never_smoked(std::string_view answer);

/// In the order of the choices of `fact::kCondition`.
enum class Condition { transplant, fibrosis, neuromuscular, cystic_fibrosis, asthma, copd };

/// What reference equations and the draft need to know.
struct Subject {
  std::optional<Sex> sex;
  std::optional<double> age_y;
  std::optional<double> height_cm;
  std::string group;  ///< Ancestry, for the equations that ask.
  bool height_from_arm_span = false;
  std::optional<double> hb_g_dL;
  std::optional<double> cohb_pct;
  unsigned conditions = 0;
  bool is_pregnant = false;
  bool has_never_smoked = false;
  std::optional<double> segments_removed;
  std::optional<double> weight_kg;

  bool has(Condition one) const { return ((conditions >> static_cast<unsigned>(one)) & 1U) != 0; }
};

/// By age: a child's span is their height, and an adult's follows Parker et al. (Chest
/// 1996;109:415) or a fixed ratio.
double height_from_arm_span(double arm_span_cm, const Subject& subject);

/// What may be typed for anyone, whatever their age.
constexpr Range kHumanHeights_cm{40, 260};
constexpr Range kHumanWeights_kg{2, 400};

/// False for a height that no one of that age has, which is a typing or unit error.
bool plausible_height(double height_cm, double age_y);

}  // namespace pftlab
