#pragma once

#include "models/study/facts.hpp"

namespace pftlab::helium::fact {

using namespace pftlab::fact;

inline constexpr NumberFact kAirAdded{"air_added_L", "Air added", "L", {0.1, 15}};
inline constexpr NumberFact kBeforeAir{
    "helium_before_air_pct", "Helium before the air", "%", {0.5, 50}};
inline constexpr NumberFact kAfterAir{
    "helium_after_air_pct", "Helium after the air", "%", {0.5, 50}};
inline constexpr NumberFact kMixed{"helium_mixed_pct", "Helium once it is mixed", "%", {0.5, 50}};
inline constexpr NumberFact kCircuitVolume{
    "circuit_volume_L", "Volume of the circuit", "L", {0.5, 40}, Scope::instrument};
inline constexpr NumberFact kZero{
    "helium_zero_pct", "Helium meter's zero", "%", {-2, 2}, Scope::instrument};
inline constexpr NumberFact kCurvature{
    "helium_curvature_per_pct", "Curvature of the meter", "1/%", {-0.02, 0.02}, Scope::instrument};
inline constexpr NumberFact kDivision{
    "helium_division_pct", "One division of the meter", "%", {0.001, 0.2}, Scope::instrument};
inline constexpr NumberFact kPerOxygen{
    "helium_per_oxygen", "What one point of O2 reads as", "%", {-0.05, 0.05}, Scope::instrument};
inline constexpr NumberFact kOxygenAtZero{"o2_zero_pct", "O2 at the zero", "%", {15, 100}};
inline constexpr NumberFact kOxygenBeforeAir{
    "o2_before_air_pct", "O2 before the air", "%", {15, 100}};
inline constexpr NumberFact kOxygenAfterAir{"o2_after_air_pct", "O2 after the air", "%", {15, 100}};
inline constexpr FlagFact kUptake{"helium_uptake", "Correct for uptake by the blood", Scope::lab};
inline constexpr NumberFact kWaitFactor{
    "helium_wait_factor", "Wait, in lengths of the last trial", "", {0, 10}, Scope::lab};
inline constexpr FlagFact kDummyLung{"dummy_lung", "A syringe stands for the lungs"};
inline constexpr ChoiceFact kReadByEye{"read_by_eye", "What is read by eye", Scope::instrument,
                                       Use::counts, "helium"};
inline constexpr NumberFact kEndTemperature{
    "spirometer_end_temperature_C", "Spirometer's temperature at the end", "°C", {5, 45}};
inline constexpr NumberFact kLevelShift{
    "level_shift_L", "Last resting level, less that at the switch-in", "L", {-3, 3}};
inline constexpr NumberFact kBellErv{"bell_erv_L", "ERV on the paper", "L", {0, 6}};
inline constexpr NumberFact kBellIvc{
    "bell_ivc_L", "Inspired vital capacity on the paper", "L", {0.1, 10}};
inline constexpr NumberFact kSwitchIn{"switch_in_s", "Time of the switch-in", "s", {0, 1e4}};
inline constexpr NumberFact kSwitchInShift{
    "switch_in_shift_s", "Shift of the switch-in", "s", {-10, 10}};
inline constexpr NumberFact kReadingTime{"reading_s", "Time of the last reading", "s", {0, 1e4}};

inline constexpr NumberFact kReading{
    "helium_reading_*_pct", "A reading by eye, numbered from 1", "%", {0, 50}};
inline constexpr NumberFact kTimeOfReading{
    "helium_reading_*_s", "Time of that reading", "s", {0, 1e4}};

inline FactList all() {
  return {&kAirAdded,       &kBeforeAir,     &kAfterAir,        &kMixed,
          &kCircuitVolume,  &kZero,          &kCurvature,       &kDivision,
          &kPerOxygen,      &kOxygenAtZero,  &kOxygenBeforeAir, &kOxygenAfterAir,
          &kUptake,         &kWaitFactor,    &kDummyLung,       &kReadByEye,
          &kEndTemperature, &kLevelShift,    &kBellErv,         &kBellIvc,
          &kSwitchIn,       &kSwitchInShift, &kReadingTime,     &kDeadSpace,
          &kDrySeal,        &kReading,       &kTimeOfReading};
}

}  // namespace pftlab::helium::fact
