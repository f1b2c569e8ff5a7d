#pragma once

#include <optional>

#include "models/signal/fit.hpp"
#include "models/signal/turning_points.hpp"

// Volume rises with expiration throughout, so a peak is an end-expiration.
namespace pftlab {

/// An inspiration and the expiration after it.
struct Breath {
  Turn start;
  Turn inspired;
  Turn end;
  bool tidal = false;  ///< Of the usual size, and slower than panting.

  double inspired_L() const { return start.value - inspired.value; }
  double expired_L() const { return end.value - inspired.value; }
  double duration_s() const { return end.time_s - start.time_s; }
};

/// The turns of a spirogram, free of sensor noise and heartbeats.
std::vector<Turn> breathing_turns(const Signal& volume);

/// The whole breaths that end by `until_s`.
std::vector<Breath> find_breaths(std::span<const Turn> turns, double until_s);

std::vector<Breath> tidal_only(std::span<const Breath> breaths);

/// The end-expiratory level of quiet breathing.
struct RestingLevel {
  Line trend;            ///< Level against time.
  double scatter_L = 0;  ///< Standard deviation about the mean level.
  std::size_t breaths = 0;
  double tidal_volume_L = 0;
  double rate_per_min = 0;

  double mean_L() const { return trend.mean_y; }
};

/// Nothing without a breath.
std::optional<RestingLevel> resting_level(std::span<const Breath> tidal);

/// The slope in L/s that the end-expirations show beyond their scatter, or 0. Each run of breaths
/// keeps its own level, since a deep breath moves it.
double significant_drift(const std::vector<std::vector<Breath>>& runs);

Signal without_drift(Signal volume, double drift_L_s);

}  // namespace pftlab
