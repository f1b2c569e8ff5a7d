#pragma once

#include "models/study/facts.hpp"

namespace pftlab::challenge::fact {

using namespace pftlab::fact;

inline constexpr NumberFact kNebulise{
    "challenge_nebulise_s", "How long methacholine is breathed", "s", {60, 180}, Scope::lab};
inline constexpr NumberFact kDelivered{"challenge_delivered_mL_min",
                                       "What the nebuliser delivers to the lungs",
                                       "mL/min",
                                       {0.005, 2},
                                       Scope::lab};
inline constexpr NumbersFact kBlowTimes{"challenge_blow_times_s",
                                        "Times of the blows after methacholine", Scope::lab};
inline constexpr NumberFact kInterval{"challenge_interval_min",
                                      "From one dose of methacholine to the next",
                                      "min",
                                      {3, 10},
                                      Scope::lab};
inline constexpr NumbersFact kPd20Limits{"challenge_pd20_limits_ug",
                                         "Limits between the categories of PD20", Scope::lab};
inline constexpr NumbersFact kPd15Limits{"challenge_pd15_limits_mg",
                                         "Limits between the categories of PD15", Scope::lab};
inline constexpr NumberFact kStepFall{"challenge_step_fall_pct",
                                      "Positive fall between two doses of mannitol",
                                      "%",
                                      {5, 15},
                                      Scope::lab};
inline constexpr NumberFact kExerciseFloor{
    "challenge_exercise_floor_pct", "Least FEV1 before exercise", "%", {60, 90}, Scope::lab};
inline constexpr NumberFact kDiluentFall{
    "challenge_diluent_fall_pct", "Largest fall after the diluent", "%", {5, 20}, Scope::lab};
inline constexpr NumberFact kRecovered{"challenge_recovered_pct",
                                       "Share of FEV1 at which the patient may leave",
                                       "%",
                                       {85, 100},
                                       Scope::lab};
inline constexpr NumberFact kInfarction{"challenge_infarction_months",
                                        "Time after a heart attack or a stroke",
                                        "months",
                                        {1, 24},
                                        Scope::lab};
inline constexpr ChoiceFact kEyeSurgery{"challenge_eye_surgery", "What recent eye surgery means",
                                        Scope::lab, Use::counts, "refuse physician"};
inline constexpr NumberFact kLongestGap{
    "challenge_longest_gap_min", "Pause that stops the challenge", "min", {15, 60}, Scope::lab};
inline constexpr ChoiceFact kWhichFev1{"challenge_fev1", "Which FEV1 of a step counts", Scope::lab,
                                       Use::counts, "largest smallest"};

inline FactList all() {
  return {&kNebulise,   &kDelivered,  &kBlowTimes,     &kInterval,    &kPd20Limits,
          &kPd15Limits, &kStepFall,   &kExerciseFloor, &kDiluentFall, &kRecovered,
          &kInfarction, &kEyeSurgery, &kLongestGap,    &kWhichFev1};
}

}  // namespace pftlab::challenge::fact
