#include "modules/helium/slow_mixing.hpp"

#include "models/signal/filters.hpp"

namespace pftlab::helium {
namespace {

constexpr double kAveragedForFit_s = 3;

ClosedCircuit closed_circuit(const Rebreathing& run, std::vector<Breath>& breaths) {
  const Circuit& circuit = run.circuit;
  for (Breath breath : run.breathing->breaths()) {
    if (breath.end.time_s > run.reading_s) break;
    for (Turn* turn : {&breath.start, &breath.inspired, &breath.end})
      turn->value = circuit.in_lungs_L(turn->value);
    breaths.push_back(breath);
  }
  // As it would be had oxygen matched the uptake, and with the manoeuvres cut off.
  Signal tracer = smoothed(resampled(run.helium.part({0, run.reading_s}), 0.5), kAveragedForFit_s);
  for (std::size_t i = 0; i < tracer.size(); ++i) {
    const double surplus_L =
        run.level->trend.slope * std::max(0.0, tracer.time_of(i) - run.switch_in_s);
    tracer.samples[i] *= (1 + surplus_L / circuit.mixed_volume(std::max(tracer[i], 0.01)).litres) /
                         circuit.helium_pct;
  }
  return {breaths, std::move(tracer), circuit.room_to_body(circuit.volume).litres, run.uptake_L_min,
          (run.division_pct.value_or(0) + 2 * run.ripple_pct) / circuit.helium_pct};
}

}  // namespace

std::optional<CircuitMixing> mixing_of(const Rebreathing& run) {
  std::vector<Breath> breaths;
  return fit_mixing(closed_circuit(run, breaths));
}

bool falls_beyond_mixing(const Rebreathing& run) {
  std::vector<Breath> breaths;
  return loses_tracer(closed_circuit(run, breaths)).value_or(true);
}

std::optional<double> time_to_equilibrium_s(const Rebreathing& run, const CircuitMixing& mixing) {
  const Signal& ahead = mixing.forecast;
  for (std::size_t i = 0; ahead.time_of(i) + kEquilibriumSpan_s < ahead.duration_s(); ++i) {
    const double from_s = ahead.time_of(i);
    if (run.circuit.helium_pct * (ahead[i] - ahead.at(from_s + kEquilibriumSpan_s)) <
        kEquilibriumChange_pct)
      return from_s + kEquilibriumSpan_s;
  }
  return std::nullopt;
}

}  // namespace pftlab::helium
