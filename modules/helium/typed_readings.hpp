#pragma once

#include "models/study/trial.hpp"
#include "modules/helium/circuit.hpp"

namespace pftlab::helium {

// A meter that is read by eye, every quarter of a minute (ECSC 1993, 3.7.1.1).

constexpr int kMostReadings = 40;
constexpr double kBetweenReadings_s = 15;

/// The meter at each second of the recording: from those keys, or else from the column.
Signal meter_readings(const Recording& recording);
bool is_read_by_eye(const Recording& recording);

/// Whether the change over the two minutes up to `time_s` is small.
bool is_level_by_eye(const Signal& helium, double from_s, double time_s, double division_pct);
double division_pct(const Recording& recording);
/// Says what one division of the meter is worth, and gives that in litres.
double note_division(Trial& trial, const Circuit& circuit, double final_pct, double division_pct);

/// For a bell without a channel, whose level and vital capacity were read from its paper.
Trial analyse_from_paper(const Recording& recording);

}  // namespace pftlab::helium
