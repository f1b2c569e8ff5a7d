#pragma once

#include "models/study/facts.hpp"

namespace pftlab::rebreathing::fact {

using namespace pftlab::fact;

inline constexpr NumberFact kBag{"bag_L", "Gas in the bag", "L", {0.2, 12}};
inline constexpr NumberFact kBagTemperature{
    "bag_temperature_C", "Its temperature, unless at BTPS", "°C", {5, 45}};
inline constexpr NumberFact kBagNitrogen{"bag_n2_pct", "Nitrogen in the bag", "%", {0, 50}};
inline constexpr NumberFact kLungNitrogen{"alveolar_n2_pct", "Nitrogen in the lung", "%", {60, 90}};
inline constexpr NumberFact kFinalNitrogen{"final_n2_pct", "Nitrogen at the end", "%", {1.05, 100}};
inline constexpr NumberFact kBagHelium{
    "bag_helium_pct", "Helium in the bag, if any", "%", {1.05, 80}};
inline constexpr NumberFact kFinalHelium{"final_helium_pct", "Helium at the end", "%", {0.2, 100}};

inline FactList all() {
  return {&kBag,       &kBagTemperature, &kBagNitrogen, &kLungNitrogen, &kFinalNitrogen,
          &kBagHelium, &kFinalHelium,    &kDeadSpace,   &kPressure};
}

}  // namespace pftlab::rebreathing::fact
