#include "modules/helium/rebreathing.hpp"

#include <algorithm>
#include <cmath>

#include "models/signal/filters.hpp"
#include "models/signal/statistics.hpp"
#include "modules/api/spirogram.hpp"

namespace pftlab::helium {
namespace {

constexpr double kPeriod_s = 0.05;
constexpr double kAveraged_s = 10;  // Some breaths, since the reading ripples with each.
constexpr double kLevelSpan_s = 120;
constexpr double kSettledRun_s = 40;
constexpr std::size_t kBreathsForTrend = 6;

Signal thinned(const Recording& recording, std::string_view channel, std::string_view delay_key,
               double until_s) {
  const Signal& raw = recording.raw(channel);
  Signal signal = raw.period_s < kPeriod_s / 2 ? resampled(raw, kPeriod_s) : raw;
  if (const auto delay_s = recording.number(delay_key, {-30, 30}))
    signal = advanced(signal, *delay_s);
  signal.samples.resize(signal.index_at(until_s) + 1);
  return signal;
}

/// The end of the last long run of quiet breaths; the linked manoeuvres come after it.
double end_of_quiet_breathing(std::span<const Breath> breaths) {
  double chosen_s = 0;
  double longest_s = 0;
  double run_s = 0;
  for (const Breath& breath : breaths) {
    run_s = breath.tidal ? run_s + breath.duration_s() : 0;
    if (run_s > 0 && run_s >= std::min(longest_s, kSettledRun_s)) chosen_s = breath.end.time_s;
    longest_s = std::max(longest_s, run_s);
  }
  return chosen_s;
}

/// A controller gives oxygen in fits, which moves both the bell and the helium. Where the supply
/// was recorded, both are made what a steady supply of the same total would have left.
void steady_the_supply(Rebreathing& run, const Recording& recording) {
  const Signal& supplied = recording.raw("oxygen_L");
  const GasConditions room = room_conditions(recording);
  const double to_bell =
      btps_factor({room.temperature_C, room.pressure_kPa, 0}) / run.circuit.bell_to_btps;
  const double end_s = run.bell.duration_s();
  if (end_s <= run.switch_in_s) return;
  run.supply_L_s = to_bell * supplied.slope(run.switch_in_s, end_s);
  for (std::size_t i = run.bell.index_at(run.switch_in_s); i < run.bell.size(); ++i) {
    const double time_s = run.bell.time_of(i);
    const double ahead_L = to_bell * (supplied.at(time_s) - supplied.at(run.switch_in_s)) -
                           *run.supply_L_s * (time_s - run.switch_in_s);
    run.bell.samples[i] -= ahead_L;
    run.helium.samples[i] *= 1 + ahead_L / run.circuit.mixed_volume_L(run.helium[i]);
  }
}

void find_quiet_breathing(Rebreathing& run) {
  run.turns = breathing_turns(run.bell);
  std::vector<Breath> breaths = find_breaths(run.turns, run.bell.duration_s());
  std::erase_if(breaths,
                [&](const Breath& breath) { return breath.inspired.time_s < run.switch_in_s; });
  run.reading_s = std::max(run.switch_in_s, end_of_quiet_breathing(breaths));
  std::vector<Breath> recent;
  for (const Breath& breath : tidal_only(breaths)) {
    (breath.end.time_s <= run.reading_s ? run.quiet : run.later_quiet).push_back(breath);
    if (Range{run.reading_s - kLevelSpan_s, run.reading_s}.holds(breath.end.time_s))
      recent.push_back(breath);
  }
  run.level = resting_level(recent);
  if (run.level && recent.size() < kBreathsForTrend) run.level->trend.slope = 0;
}

}  // namespace

double Rebreathing::balanced_pct(double time_s) const {
  const double read_pct = mean(helium.between(time_s - kAveraged_s, time_s));
  const double surplus_L = level ? level->trend.slope * (time_s - kAveraged_s / 2 - reading_s) : 0;
  return read_pct * (1 + surplus_L / circuit.mixed_volume_L(read_pct));
}

std::optional<double> Rebreathing::frc_L() const {
  if (!level || balanced_pct(reading_s) <= 0) return std::nullopt;
  return circuit.lung_volume_L(balanced_pct(reading_s), level->trend.at(reading_s));
}

std::optional<double> Rebreathing::equilibration_s() const {
  std::optional<double> settled_s;
  const int seconds = static_cast<int>(reading_s - switch_in_s - kEquilibriumSpan_s);
  for (int back = 0;
       back <= seconds && std::abs(fall_pct(reading_s - back)) < kEquilibriumChange_pct; ++back)
    settled_s = reading_s - back - switch_in_s;
  return settled_s;
}

std::optional<Rebreathing> read_rebreathing(const Recording& recording) {
  Rebreathing run{read_circuit(recording)};
  const Signal& tap = recording.raw("tap");
  const auto in = std::ranges::find_if(tap.samples, [](double state) { return state > 0.5; });
  if (in == tap.samples.end()) return std::nullopt;
  const auto out = std::find_if(in, tap.samples.end(), [](double state) { return state <= 0.5; });
  run.switch_in_s = tap.time_of(in - tap.samples.begin());
  const double until_s = tap.time_of(out - tap.samples.begin() - 1);

  run.bell = thinned(recording, "volume_L", "volume_delay_s", until_s);
  run.helium = thinned(recording, "helium_pct", "helium_delay_s", until_s);
  const double start_L = median(run.bell.between(run.switch_in_s - 1, run.switch_in_s));
  for (double& sample : run.bell.samples) sample -= start_L;
  // The bell moves while the circuit is prepared, which is not breathing.
  std::fill_n(run.bell.samples.begin(), run.bell.index_at(run.switch_in_s), 0.0);
  for (double& sample : run.helium.samples) sample = run.circuit.meter.true_pct(sample);
  if (recording.has("oxygen_L")) steady_the_supply(run, recording);
  find_quiet_breathing(run);
  return run;
}

}  // namespace pftlab::helium
