#include "modules/gas_transfer/held_breath.hpp"
#include <cmath>
#include "models/physiology/breaths.hpp"
#include "models/signal/filters.hpp"
#include "models/signal/statistics.hpp"
#include "models/signal/values.hpp"
#include "modules/gas_transfer/facts.hpp"
#include "modules/toolkit/spirogram.hpp"

namespace pftlab::gas_transfer {
namespace {

constexpr double kSmallestBreath_L = 0.2;
constexpr double kSteepest_s = 0.08;
constexpr double kSustained_s = 0.3;
constexpr Tolerance kStillInHold{0.15, 0.05};
constexpr Tolerance kStillInSmallHold{0.08, 0.1};  // The heartbeat alone moves up to 0.04 L.

/// The place among the turns of the peak from which the test gas is breathed in.
std::optional<std::size_t> start_of_inspiration(const Signal& volume,
                                                const std::vector<Turn>& turns,
                                                const Signal* tracer) {
  const HeldBreath whole{volume};
  const double half_gas = tracer == nullptr ? 0 : largest(smoothed(*tracer, 0.2).samples) / 2;
  std::optional<std::size_t> longest;
  double most = 0;
  for (std::size_t k = 0; k + 1 < turns.size(); ++k) {
    const double depth_L = turns[k].value - turns[k + 1].value;
    if (depth_L < kSmallestBreath_L) continue;
    const double deep_L = turns[k + 1].value + depth_L / 5;
    const double deep_s = whole.time_at(deep_L, {turns[k].time_s, turns[k + 1].time_s});
    if (half_gas > 0 && mean(tracer->between(deep_s, deep_s + 0.1)) > half_gas) return k;
    const double next_s = k + 2 < turns.size() ? turns[k + 2].time_s : volume.duration_s();
    const double held = depth_L * (whole.time_at(deep_L, {turns[k + 1].time_s, next_s}) - deep_s);
    if (held <= most) continue;
    most = held;
    longest = k;
  }
  return longest;
}

double back_extrapolated_s(const HeldBreath& breath) {
  const Signal& volume = breath.volume;
  const std::size_t window = volume.count(kSteepest_s);
  const std::size_t last = volume.index_at(breath.time_inspired(0.9));
  std::size_t steepest = volume.index_at(breath.empty_s);
  double most_L = 0;
  for (std::size_t i = steepest; i <= last && i + window < volume.size(); ++i) {
    if (volume[i] - volume[i + window] <= most_L) continue;
    most_L = volume[i] - volume[i + window];
    steepest = i;
  }
  if (most_L == 0) return breath.empty_s;
  return volume.time_of(steepest) -
         (volume.at(breath.empty_s) - volume[steepest]) / most_L * volume.time_of(window);
}

/// It follows the last still second, so that air which slipped out before is part of the hold.
double start_of_expiration_s(const HeldBreath& breath) {
  constexpr double kStill_s = 1;
  constexpr double kStill_L = 0.1;
  const Signal& volume = breath.volume;
  const auto rise_L = [&](double to_s, double over_s) {
    return volume.at(to_s) - volume.at(std::max(breath.full_s, to_s - over_s));
  };
  double time_s =
      breath.time_at(std::lerp(volume.at(breath.full_s), volume.at(breath.end_s), 1.0 / 3),
                     {breath.full_s, breath.end_s});
  const double still_L = std::min(kStill_L, rise_L(time_s, kStill_s) / 2);
  const double slowest_L_s = 0.03 * rise_L(time_s, kSustained_s) / kSustained_s;
  while (time_s > breath.full_s && rise_L(time_s, kStill_s) > still_L) time_s -= volume.period_s;
  const double earliest_s = std::max(breath.full_s, time_s - kStill_s);
  while (time_s > earliest_s && rise_L(time_s, 0.04) > 0.04 * slowest_L_s)
    time_s -= volume.period_s;
  return std::max(time_s, breath.full_s);
}

std::optional<HeldBreath> breath_in(Signal volume, const Signal* tracer) {
  const std::vector<Turn> turns = breathing_turns(volume);
  const auto empty = start_of_inspiration(volume, turns, tracer);
  if (!empty) return std::nullopt;
  // Air that slips out and in again during the hold makes turns of its own.
  std::size_t full = *empty + 1;
  std::size_t end = full + 1;
  for (; end + 2 < turns.size(); end += 2) {
    if (turns[end].value - turns[full].value > (turns[*empty].value - turns[full].value) / 3) break;
    if (turns[end + 1].value < turns[full].value) full = end + 1;
  }
  HeldBreath breath{.volume = std::move(volume),
                    .quiet_s = *empty > 0 ? turns[*empty - 1].time_s : 0,
                    .empty_s = turns[*empty].time_s,
                    .full_s = turns[full].time_s};
  if (breath.inspired_L() < kSmallestBreath_L) return std::nullopt;
  const bool breathes_out = end < turns.size();
  breath.end_s = breathes_out ? turns[end].time_s : breath.volume.duration_s();
  breath.release_s = breathes_out ? start_of_expiration_s(breath) : breath.end_s;
  breath.zero_s = back_extrapolated_s(breath);
  breath.moved_in_hold_L = spread(breath.volume.between(breath.full_s, breath.release_s));
  return breath;
}

/// A slight flow in the hold is real if the sensor reads none at some other time.
bool is_outflow(const HeldBreath& breath, double flow_L_s) {
  constexpr double kLeastFlow_L_s = 0.004;
  constexpr double kPart_s = 0.2;
  constexpr int kStillParts = 3;
  if (flow_L_s < kLeastFlow_L_s) return false;
  int still = 0;
  for (int k = 0; (k + 1) * kPart_s < breath.volume.duration_s() && still < kStillParts; ++k) {
    const bool is_outside = (k + 1) * kPart_s < breath.zero_s || k * kPart_s > breath.release_s;
    const double read_L_s = breath.volume.slope(k * kPart_s, (k + 1) * kPart_s);
    still = is_outside && std::abs(read_L_s) < flow_L_s / 4 ? still + 1 : 0;
  }
  return still == kStillParts;
}

/// What a flow sensor that was calibrated with room air misses of the dry test gas.
double test_gas_factor(const Recording& recording) {
  const double viscosity = recording.number(fact::kViscosity).value_or(1);
  if (recording.choice(fact::kConditions) != 2U || recording.text(fact::kBtpsInspiration)) return 1;
  const GasConditions room = room_conditions(recording);
  return btps_factor({room.temperature_C, room.pressure_kPa, 0}) / btps_factor(room) / viscosity;
}

void scale_inspiration(HeldBreath& breath, double factor) {
  std::vector<double>& levels_L = breath.volume.samples;
  const std::size_t empty = breath.volume.index_at(breath.empty_s);
  const std::size_t full = breath.volume.index_at(breath.full_s);
  double added_L = 0;
  for (std::size_t i = empty + 1; i < levels_L.size(); ++i) {
    if (i <= full) added_L = (factor - 1) * (levels_L[i] - levels_L[empty]);
    levels_L[i] += added_L;
  }
}

}  // namespace

double HeldBreath::time_at(double level_L, Range span_s) const {
  const std::size_t first = volume.index_at(span_s.from);
  const std::size_t last = volume.index_at(span_s.to);
  const double way = volume[last] > volume[first] ? 1 : -1;
  if (way * (volume[first] - level_L) >= 0) return span_s.from;
  for (std::size_t i = first + 1; i <= last; ++i) {
    if (way * (volume[i] - level_L) >= 0)
      return volume.time_of(i) -
             volume.period_s * (volume[i] - level_L) / (volume[i] - volume[i - 1]);
  }
  return span_s.to;
}

double HeldBreath::time_inspired(double share) const {
  return time_at(volume.at(empty_s) - share * inspired_L(), {empty_s, full_s});
}

double HeldBreath::time_expired(double litres) const {
  return time_at(volume.at(release_s) + litres, {release_s, end_s});
}

double HeldBreath::hold_start_s() const { return std::lerp(zero_s, time_inspired(0.9), 0.3); }

Range HeldBreath::still_s() const {
  const double in_s = time_inspired(0.95);
  return {std::lerp(in_s, release_s, 0.3), std::lerp(in_s, release_s, 0.95)};
}

double HeldBreath::topped_up_L() const {
  constexpr double kPause_s = 1;
  constexpr double kFilling_s = 4;
  constexpr double kStillInPause_L = 0.03;
  const std::size_t last = volume.index_at(full_s - kPause_s);
  for (std::size_t i = volume.index_at(time_inspired(0.5)); i < last; ++i) {
    const double until_s = volume.time_of(i) + kPause_s;
    if (volume[i] - volume.at(until_s) < kStillInPause_L)
      return smallest(volume.between(empty_s, std::max(until_s, zero_s + kFilling_s))) -
             volume.at(full_s);
  }
  return 0;
}

bool HeldBreath::leaks() const {
  return moved_in_hold_L >
         std::min(kStillInHold.of(inspired_L()), kStillInSmallHold.of(inspired_L()));
}

std::optional<HeldBreath> find_held_breath(const Recording& recording, Signal volume,
                                           const Signal* tracer) {
  auto breath = breath_in(std::move(volume), tracer);
  if (!breath) return breath;
  // Nothing flows in the hold, so a slight slope there is the sensor's zero.
  constexpr double kLargestZeroError_L_s = 0.02;
  if (const Range still = breath->still_s(); still.to - still.from > 2) {
    const double error_L_s = breath->volume.slope(still.from, still.to);
    if (std::abs(error_L_s) < kLargestZeroError_L_s && !is_outflow(*breath, error_L_s))
      breath = breath_in(without_drift(std::move(breath->volume), error_L_s), tracer);
  }
  if (const double factor = test_gas_factor(recording); breath && factor != 1)
    scale_inspiration(*breath, factor);
  return breath;
}

}  // namespace pftlab::gas_transfer
