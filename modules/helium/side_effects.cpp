#include "modules/helium/side_effects.hpp"

#include <cmath>

#include "models/signal/filters.hpp"
#include "modules/helium/facts.hpp"
#include "modules/toolkit/spirogram.hpp"

namespace pftlab::helium {
namespace {

constexpr double kWetting_s = 12;  // Breath at 37 °C saturates a circuit in half a turnover.
constexpr double kUptake_L_min_pct = 0.0003;
constexpr double kMostDissolved_L_kg = 0.006776;  // As a volume of the circuit's gas.

/// From its channel, or on a line to the reading at the end.
std::optional<Signal> bell_temperature(const Rebreathing& run, const Recording& recording) {
  if (recording.has("bell_temperature_C"))
    return smoothed(resampled(recording.raw("bell_temperature_C"), 1), 10);
  const auto end_C = recording.number(fact::kEndTemperature);
  if (!end_C && !recording.flag(fact::kDrySeal)) return std::nullopt;
  const double start_C = spirometer_conditions(recording).temperature_C;
  Signal line{std::vector<double>(static_cast<std::size_t>(run.bell.duration_s()) + 2), 1};
  for (std::size_t i = 0; i < line.size(); ++i)
    line.samples[i] =
        std::lerp(start_C, end_C.value_or(start_C),
                  std::clamp((line.time_of(i) - run.switch_in_s) /
                                 std::max(1.0, run.bell.duration_s() - run.switch_in_s),
                             0.0, 1.0));
  return line;
}

}  // namespace

void undo_swelling(Rebreathing& run, const Recording& recording) {
  if (recording.choice(fact::kConditions) != 1U) return;
  const auto temperature = bell_temperature(run, recording);
  if (!temperature) return;
  const GasConditions first = spirometer_conditions(recording);
  const double first_C = temperature->at(run.switch_in_s);
  const auto factor_at = [&](double time_s) {
    const double dryness = std::exp(-(time_s - run.switch_in_s) / kWetting_s);
    return btps_factor({first.temperature_C + temperature->at(time_s) - first_C, first.pressure_kPa,
                        std::lerp(100.0, first.humidity_pct, dryness)});
  };
  const double held_L = run.circuit.room_to_body(run.circuit.volume).litres;
  const double at_switch_in = factor_at(run.switch_in_s);
  for (std::size_t i = run.bell.index_at(run.switch_in_s); i < run.bell.size(); ++i) {
    const double gained_L =
        (held_L / at_switch_in + run.bell[i]) * factor_at(run.bell.time_of(i)) - held_L;
    run.bell.samples[i] = run.circuit.bell_to_body.back({gained_L}).litres;
  }
}

double dissolved_share(const Circuit& circuit, const Recording& recording, double exposure_pct_min,
                       double now_pct) {
  if (!recording.flag(fact::kUptake)) return 0;
  const double most_L = kMostDissolved_L_kg *
                        recording.number(fact::kWeight.within({1, 500})).value_or(70) * now_pct /
                        100;
  const double helium_L = circuit.room_to_body(circuit.volume).litres * circuit.helium_pct / 100;
  return std::min(kUptake_L_min_pct * exposure_pct_min, most_L) / helium_L;
}

void undo_uptake(Rebreathing& run, const Recording& recording) {
  if (!recording.flag(fact::kUptake)) return;
  // The blood meets the lungs' helium, which rises to the last reading while the meter's falls to
  // it.
  const double last_pct = run.helium.samples.back();
  double exposure_pct_min = 0;
  for (std::size_t i = run.helium.index_at(run.switch_in_s); i < run.helium.size(); ++i) {
    const double mixed =
        (run.circuit.helium_pct - run.helium[i]) / std::max(0.1, run.circuit.helium_pct - last_pct);
    exposure_pct_min += last_pct * std::clamp(mixed, 0.0, 1.0) * run.helium.period_s / 60;
    run.helium.samples[i] /=
        1 - dissolved_share(run.circuit, recording, exposure_pct_min, last_pct);
  }
}

double uptake_left_L_min(const Recording& recording) {
  constexpr double kUsualWeight_kg = 70;
  if (recording.flag(fact::kUptake)) return 0;
  return 100 * kUptake_L_min_pct *
         std::clamp(recording.number(fact::kWeight).value_or(kUsualWeight_kg), 10.0, 100.0) /
         kUsualWeight_kg;
}

}  // namespace pftlab::helium
