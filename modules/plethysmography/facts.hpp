#pragma once

#include "modules/toolkit/moved_level.hpp"

namespace pftlab::plethysmography::fact {

using namespace pftlab::fact;

inline constexpr NumberFact kBoxVolume{
    "box_volume_L", "Volume of the box", "L", {50, 3000}, Scope::instrument};
inline constexpr NumberFact kBoxGain{
    "box_gain_L_per_kPa", "Gain of the empty box", "L/kPa", {0.1, 100}, Scope::instrument};
inline constexpr NumberFact kBoxTimeConstant{
    "box_time_constant_s", "Time constant of the box's leak", "s", {0.5, 1e6}, Scope::instrument};
inline constexpr NumberFact kApparatusResistance{"apparatus_resistance_kPa_s_L",
                                                 "Resistance of the apparatus",
                                                 "kPa·s/L",
                                                 {0, 1},
                                                 Scope::instrument};
inline constexpr FlagFact kHandPump{"hand_pump", "The pump is worked by hand", Scope::instrument};
inline constexpr NumbersFact kDropPants{"drop_pants", "Pants that are left out"};
inline constexpr NumberFact kLine{
    "line_L_per_kPa", "Slope of the shutter's line", "L/kPa", {0.001, 0.2}};
inline constexpr NumberFact kPantAcceptable{
    "pant_acceptable_Hz", "Fastest acceptable panting", "Hz", {0.3, 5}, Scope::lab};
inline constexpr NumberFact kPantUsable{
    "pant_usable_Hz", "Fastest usable panting", "Hz", {0.3, 5}, Scope::lab};
inline constexpr NumberFact kPantSlowest{
    "pant_slowest_Hz", "Slowest panting", "Hz", {0.05, 2}, Scope::lab};

inline FactList all() {
  return {&kBoxVolume, &kBoxGain,    &kBoxTimeConstant, &kApparatusResistance, &kHandPump,
          &kDropPants, &kLine,       &kPantAcceptable,  &kPantUsable,          &kPantSlowest,
          &kDeadSpace, &kEditReason, &kRestingLevelAt};
}

}  // namespace pftlab::plethysmography::fact
