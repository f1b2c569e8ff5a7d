#pragma once

#include "models/study/facts.hpp"

namespace pftlab::gas_transfer::fact {

using namespace pftlab::fact;

inline constexpr NumberFact kCoInspired{"co_inspired_pct", "CO in the test gas", "%", {0.05, 1}};
inline constexpr NumberFact kTracerInspired{
    "tracer_inspired_pct", "Tracer in the test gas", "%", {0.05, 25}};
inline constexpr NumberFact kCoZero{
    "co_zero_pct", "CO reading in room air", "%", {-2, 2}, Scope::instrument};
inline constexpr NumberFact kTracerZero{
    "tracer_zero_pct", "Tracer reading in room air", "%", {-2, 2}, Scope::instrument};
inline constexpr NumberFact kCoSample{"co_sample_pct", "CO in the bag", "%", {-2, 25}};
inline constexpr NumberFact kTracerSample{"tracer_sample_pct", "Tracer in the bag", "%", {-2, 25}};
/// What a recording states about one of the two gases.
struct Gas {
  std::string_view name;
  NumberFact inspired, zero, sample;
};
inline constexpr Gas kCo{"co", kCoInspired, kCoZero, kCoSample};
inline constexpr Gas kTracer{"tracer", kTracerInspired, kTracerZero, kTracerSample};

inline constexpr NumberFact kBagDiscard{
    "bag_discard_L", "Breath let go before the bag", "L", {0, 3}};
inline constexpr NumberFact kBagSample{"bag_sample_L", "Breath collected in the bag", "L", {0, 6}};
inline constexpr NumberFact kCo2Absorbed{
    "co2_absorbed_pct", "CO2 taken out of the bag", "%", {0, 10}};
inline constexpr NumberFact kSampleFrom{"sample_from_L", "Start of the sample", "L", {0, 15}};
inline constexpr NumberFact kSampleTo{"sample_to_L", "End of the sample", "L", {0, 15}};
inline constexpr NumberFact kViscosity{"test_gas_viscosity",
                                       "Viscosity of the test gas against air",
                                       "",
                                       {0.9, 1.1},
                                       Scope::instrument};
inline constexpr ChoiceFact kUnits{"transfer_units", "Units of gas transfer", Scope::lab,
                                   Use::counts, "SI traditional"};
inline constexpr FlagFact kAdjustPressure{"transfer_adjust_pressure", "Adjust to sea level",
                                          Scope::lab};
inline constexpr NumberFact kGradeB{
    "transfer_grade_b_pct", "Least inspired share of VC for grade B", "%", {70, 90}, Scope::lab};
inline constexpr NumberFact kGradeC{
    "transfer_grade_c_pct", "Least inspired share of VC for grade C", "%", {60, 90}, Scope::lab};
inline constexpr NumberFact kLatestSample{
    "transfer_latest_sample_s", "Latest sample", "s", {4, 8}, Scope::lab};
inline constexpr NumberFact kMostTrials{
    "transfer_most_trials", "Most breaths in a session", "", {2, 8}, Scope::lab};
inline constexpr NumberFact kAirways{
    "airways_mL_per_kg", "Dead space of the airways", "mL/kg", {1, 4}, Scope::lab};
inline constexpr NumberFact kHoldHighest{
    "hold_highest_kPa", "Highest relaxed pressure in the hold", "kPa", {0.5, 15}, Scope::lab};
inline constexpr NumberFact kHoldLowest{
    "hold_lowest_kPa", "Lowest relaxed pressure in the hold", "kPa", {-15, -0.2}, Scope::lab};

inline FactList all() {
  return {&kCoInspired,   &kTracerInspired, &kCoZero,     &kTracerZero,     &kCoSample,
          &kTracerSample, &kBagDiscard,     &kBagSample,  &kCo2Absorbed,    &kSampleFrom,
          &kSampleTo,     &kViscosity,      &kUnits,      &kAdjustPressure, &kGradeB,
          &kGradeC,       &kLatestSample,   &kMostTrials, &kAirways,        &kHoldHighest,
          &kHoldLowest,   &kDeadSpace};
}

}  // namespace pftlab::gas_transfer::fact
