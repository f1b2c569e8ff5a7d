#pragma once

#include "models/study/facts.hpp"

namespace pftlab::radiographic::fact {

using namespace pftlab::fact;

inline constexpr ChoiceFact kFilmPosture{"film_posture", "Posture: standing, sitting or supine",
                                         Scope::trial, Use::counts, "standing sitting supine"};
inline constexpr NumberFact kFilmDistance{"film_distance_cm", "Tube to film", "cm", {50, 400}};
inline constexpr FlagFact kDeformity{"chest_deformity", "Deformed chest or spine: yes or no"};
inline constexpr NumberFact kRightLung{
    "right_lung_cm2", "Planimetry: right lung", "cm²", {0, 1000}};
inline constexpr NumberFact kLeftLung{"left_lung_cm2", "Left lung", "cm²", {0, 1000}};
inline constexpr NumberFact kLateralLung{
    "lateral_lung_cm2", "Lung on the lateral film", "cm²", {30, 1000}};
inline constexpr NumbersFact kWidths{"slice_widths_cm", "Or ellipses: each slice's width (cm)"};
inline constexpr NumbersFact kDepths{"slice_depths_cm", "Each slice's depth (cm)"};
inline constexpr NumbersFact kHeights{"slice_heights_cm", "Each slice's height (cm)"};
inline constexpr NumberFact kMagnification{
    "film_magnification", "Magnification, such as 1.1", "", {1, 1.5}};
inline constexpr NumberFact kHeart{"heart_L", "Heart", "L", {0, 5}};
inline constexpr NumberFact kDomes{"domes_L", "Domes of the diaphragm", "L", {0, 5}};
inline constexpr NumberFact kBlood{"blood_L", "Blood in the lungs", "L", {0, 5}};
inline constexpr NumberFact kTissue{"tissue_L", "Lung tissue", "L", {0, 5}};
inline constexpr NumberFact kSlope{
    "planimetry_slope_mL_cm2", "Slope of the planimetry", "mL/cm²", {4, 15}, Scope::lab};
inline constexpr NumberFact kOffset{
    "planimetry_offset_mL", "Offset of the planimetry", "mL", {-3000, 3000}, Scope::lab};

inline FactList all() {
  return {&kFilmPosture, &kFilmDistance, &kDeformity, &kRightLung,     &kLeftLung, &kLateralLung,
          &kWidths,      &kDepths,       &kHeights,   &kMagnification, &kHeart,    &kDomes,
          &kBlood,       &kTissue,       &kSlope,     &kOffset};
}

}  // namespace pftlab::radiographic::fact
