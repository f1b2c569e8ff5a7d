#include "modules/radiographic/films.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "models/words/parse.hpp"
#include "models/words/text.hpp"
#include "modules/radiographic/facts.hpp"

namespace pftlab::radiographic {
namespace {

// Harris et al. (1971), unconfirmed, and so settings.
constexpr double kSlope_mL_cm2 = 8.5;
constexpr double kOffset_mL = 1200;

constexpr std::array kAreas{fact::kRightLung, fact::kLeftLung, fact::kLateralLung};
constexpr std::array kSlices{fact::kWidths, fact::kDepths, fact::kHeights};

Values by_planimetry(const Recording& recording) {
  double area_cm2 = 0;
  // A lung may have been removed, but both show on the lateral film.
  for (const NumberFact& key : kAreas) area_cm2 += recording.required(key);
  const double tlc_mL = recording.number(fact::kSlope).value_or(kSlope_mL_cm2) * area_cm2 -
                        recording.number(fact::kOffset).value_or(kOffset_mL);
  if (tlc_mL <= 0)
    throw recording.error(
        phrase("an area of {:g} cm2 is too small for the equation; is it in cm2?", area_cm2));
  return {{"TLC", tlc_mL / 1000}, {"lung_area", area_cm2}};
}

std::vector<double> lengths_cm(const Recording& recording, const NumbersFact& key) {
  constexpr Range kPossible_cm{0.2, 60};
  std::vector<double> lengths;
  for (std::string& word : split(recording.text(key).value_or(""), " ;\t")) {
    if (word.ends_with(',')) word.pop_back();
    const auto length = parse_number(word);
    if (!length || !kPossible_cm.holds(*length))
      throw recording.error(key, phrase("holds {}, which is no length in a chest; give "
                                        "centimetres, with blanks between",
                                        excerpt(word)));
    lengths.push_back(*length);
  }
  if (lengths.empty()) throw recording.error(key, "is missing");
  return lengths;
}

/// Barnhard's slices. No coefficient for the films' magnification or for what is not gas could be
/// confirmed, so each must be given.
Values by_ellipses(const Recording& recording) {
  const std::vector<double> widths = lengths_cm(recording, kSlices[0]);
  const std::vector<double> depths = lengths_cm(recording, kSlices[1]);
  const std::vector<double> heights = lengths_cm(recording, kSlices[2]);
  if (depths.size() != widths.size() || heights.size() != widths.size())
    throw recording.error(
        phrase("there are {} widths, {} depths and {} heights; each slice needs all three",
               widths.size(), depths.size(), heights.size()));
  double chest_L = 0;
  for (std::size_t k = 0; k < widths.size(); ++k)
    chest_L += std::numbers::pi / 4 * widths[k] * depths[k] * heights[k] / 1000;
  chest_L /= std::pow(recording.required(fact::kMagnification), 3);
  double solid_L = 0;
  for (const NumberFact& key : {fact::kHeart, fact::kDomes, fact::kBlood, fact::kTissue})
    solid_L += recording.required(key);
  if (solid_L >= chest_L)
    throw recording.error(phrase(
        "the heart, domes, blood and tissue take {:.2f} L, and the whole chest holds only {:.2f} L",
        solid_L, chest_L));
  return {{"TLC", chest_L - solid_L}, {"chest_volume", chest_L}};
}

}  // namespace

Values estimate_from_films(const Recording& recording) {
  const auto is_given = [&](const FactInfo& key) { return recording.text(key).has_value(); };
  const bool has_areas = std::ranges::any_of(kAreas, is_given);
  const bool has_slices = std::ranges::any_of(kSlices, is_given);
  if (has_areas && has_slices)
    throw recording.error("it has both areas and slices; give each method as a reading of its own");
  if (!has_areas && !has_slices)
    throw recording.error(
        "a measurement is missing: give right_lung_cm2, left_lung_cm2 and lateral_lung_cm2, or "
        "slice_widths_cm, slice_depths_cm and slice_heights_cm");
  return has_areas ? by_planimetry(recording) : by_ellipses(recording);
}

}  // namespace pftlab::radiographic
