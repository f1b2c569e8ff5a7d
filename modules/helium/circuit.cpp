#include "modules/helium/circuit.hpp"

#include "modules/helium/facts.hpp"
#include "modules/toolkit/spirogram.hpp"

namespace pftlab::helium {

BodyVolume Circuit::lung_volume(double mixed_pct, SaturatedVolume bell_rise) const {
  return room_to_body(volume * (helium_pct / mixed_pct - 1) - dead_space) - bell_to_body(bell_rise);
}

void Meter::correct(Signal& helium, const Recording& recording) const {
  const Signal oxygen = per_oxygen == 0 ? Signal{{0}, 1} : recording.signal("o2_pct");
  for (std::size_t i = 0; i < helium.size(); ++i)
    helium.samples[i] = true_pct(helium[i], oxygen.at(helium.time_of(i)));
}

Circuit read_circuit(const Recording& recording) {
  Circuit circuit{
      {recording.number(fact::kZero).value_or(0), recording.number(fact::kCurvature).value_or(0)}};
  Meter& meter = circuit.meter;
  meter.per_oxygen = recording.number(fact::kPerOxygen).value_or(0);
  const auto oxygen_pct = [&](const NumberFact& key) {
    return meter.per_oxygen == 0 ? 0 : recording.required(key);
  };
  meter.zeroed_at_o2_pct = oxygen_pct(fact::kOxygenAtZero);
  circuit.helium_pct =
      meter.true_pct(recording.required(fact::kAfterAir), oxygen_pct(fact::kOxygenAfterAir));
  if (const auto known_L = recording.number(fact::kCircuitVolume);
      known_L && !recording.text(fact::kAirAdded)) {
    circuit.volume = {*known_L};
  } else {
    const double before_pct =
        meter.true_pct(recording.required(fact::kBeforeAir), oxygen_pct(fact::kOxygenBeforeAir));
    if (circuit.helium_pct <= 0 || circuit.helium_pct > 0.97 * before_pct)
      throw recording.error(fact::kAfterAir,
                            "must be well below helium_before_air_pct, since air dilutes it");
    circuit.volume = AmbientVolume{recording.required(fact::kAirAdded)} *
                     (before_pct / (before_pct - circuit.helium_pct));
  }
  circuit.before_air =
      circuit.volume - AmbientVolume{recording.number(fact::kAirAdded).value_or(0)};
  circuit.dead_space = {recording.required(fact::kDeadSpace)};
  circuit.room_to_body = ambient_to_body(room_conditions(recording));
  circuit.bell_to_body = {btps_factors(recording).expiration};
  return circuit;
}

}  // namespace pftlab::helium
