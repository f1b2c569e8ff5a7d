#pragma once

#include "daq/device/device.hpp"
#include "models/study/facts.hpp"

namespace pftlab::walk {

constexpr double kWalk_s = 360;

inline Input saturation_input() { return input_named("spo2"); }
inline Input pulse_input() { return input_named("pulse"); }
inline Cue sit_cue() { return cue_named("sit_and_rest"); }
inline Cue walk_cue() { return cue_named("walk"); }

// The operator's tallies.
constexpr const char* kLaps = "laps";
constexpr const char* kLapsTakenBack = "laps_taken_back";
constexpr const char* kRestKey = "rest_or_go";  ///< It is odd during a rest.
constexpr const char* kEnded = "walk_ended";

inline constexpr NumberFact kDistance{"distance_m", "Distance walked", "m", {0, 1200}};
inline constexpr NumberFact kStart{"walk_start_s", "Start of the walk", "s", {0, 1e5}};
inline constexpr NumberFact kOxygen{"oxygen_L_min", "Oxygen during the walk", "L/min", {0, 25}};
inline constexpr NumberFact kCourse{
    "course_m", "Length of the walking course", "m", {10, 200}, Scope::lab};
inline constexpr NumberFact kPartLap{
    "part_lap_m", "Distance beyond the last whole lap", "m", {0, 400}};
inline constexpr NumberFact kStoppedAfter{
    "walk_stopped_s", "When the walk was given up", "s", {0, kWalk_s}};
inline constexpr ChoiceFact kAid{"walking_aid", "Walking aid", Scope::trial, Use::counts,
                                 "none stick frame other"};
inline constexpr NumberFact kBorgBefore{
    "borg_before", "Breathlessness before the walk", "", {0, 10}};
inline constexpr NumberFact kBorgAfter{"borg_after", "Breathlessness after the walk", "", {0, 10}};
inline constexpr NumberFact kReadAtRest{
    "spo2_rest_pct", "SpO2 at rest, read by eye", "%", {50, 100}};
inline constexpr NumberFact kReadLowest{
    "spo2_nadir_pct", "Lowest SpO2, read by eye", "%", {40, 100}};
inline constexpr NumberFact kPulseReadAtRest{
    "pulse_rest_bpm", "Pulse at rest, read by eye", "1/min", {25, 250}};
inline constexpr NumberFact kPulseReadAtEnd{
    "pulse_end_bpm", "Pulse at the end, read by eye", "1/min", {25, 250}};

inline FactList walk_facts() {
  return {&kDistance,      &kStart,      &kOxygen,    &kCourse,     &kPartLap,    &kStoppedAfter,
          &kAid,           &kBorgBefore, &kBorgAfter, &kReadAtRest, &kReadLowest, &kPulseReadAtRest,
          &kPulseReadAtEnd};
}

/// There and back, on the standard's 30 m unless the lab has another.
inline double lap_m(const Facts& facts) { return 2 * facts.number(kCourse).value_or(30); }

}  // namespace pftlab::walk
