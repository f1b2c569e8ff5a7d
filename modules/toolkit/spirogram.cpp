#include "modules/toolkit/spirogram.hpp"

#include "models/physiology/breaths.hpp"
#include "models/signal/filters.hpp"
#include "models/signal/statistics.hpp"
#include "models/study/facts.hpp"

namespace pftlab {
namespace {

constexpr Range kPressures_kPa{45, 115};
// Flow is smoothed no more than its noise asks, so that sharp peaks keep their height.
constexpr double kToleratedFlowNoise_L_s = 0.025;
constexpr double kLongestSmoothing_s = 0.06;

enum class Conditions { btps, atps, atp };

/// Scales whole inspirations and expirations, because scaling each noisy step would make a drift.
void correct_volume(Signal& volume, BtpsFactors factors) {
  std::vector<Turn> turns;
  if (factors.inspiration != factors.expiration) turns = turning_points(volume, 0.05);
  auto next = turns.begin();
  double factor = factors.expiration;
  double offset = 0;
  for (std::size_t i = 0; i < volume.size(); ++i) {
    if (next != turns.end() && next->index == i) {
      const double new_factor = next->is_peak ? factors.inspiration : factors.expiration;
      offset += (factor - new_factor) * volume[i];
      factor = new_factor;
      ++next;
    }
    volume.samples[i] = factor * volume[i] + offset;
  }
}

Signal without_noise(Signal flow) {
  const double excess = noise_level(flow) / kToleratedFlowNoise_L_s;
  if (excess <= 1) return flow;
  return smoothed(flow, std::min(excess * excess * flow.period_s, kLongestSmoothing_s / 2));
}

}  // namespace

void Spirogram::remove_flow_offset(double offset_L_s) {
  for (double& sample : flow.samples) sample -= offset_L_s;
  volume = without_drift(std::move(volume), offset_L_s);
}

double barometric_pressure_kPa(const Recording& recording) {
  if (!recording.text(fact::kPressure) && recording.has("barometer_kPa")) {
    const double read_kPa = median(recording.raw("barometer_kPa").samples);
    if (kPressures_kPa.holds(read_kPa)) return read_kPa;
  }
  return recording.required(fact::kPressure);
}

GasConditions room_conditions(const Recording& recording) {
  return {recording.required(fact::kTemperature), barometric_pressure_kPa(recording),
          recording.required(fact::kHumidity)};
}

GasConditions spirometer_conditions(const GasConditions& room, double temperature_C,
                                    bool dry_seal) {
  const double rooms_vapour_pct = room.humidity_pct * saturated_vapour_kPa(room.temperature_C) /
                                  saturated_vapour_kPa(temperature_C);
  return {temperature_C, room.pressure_kPa, dry_seal ? std::min(100.0, rooms_vapour_pct) : 100};
}

GasConditions spirometer_conditions(const Recording& recording) {
  return spirometer_conditions(room_conditions(recording),
                               recording.required(fact::kSpirometerTemperature),
                               recording.flag(fact::kDrySeal));
}

BtpsFactors btps_factors(const Recording& recording) {
  const auto conditions = static_cast<Conditions>(recording.choice(fact::kConditions).value_or(0));
  if (conditions == Conditions::btps) return {};
  if (const auto stated = recording.number(fact::kBtpsExpiration))
    return {recording.required(fact::kBtpsInspiration), *stated};
  if (conditions == Conditions::atp) {
    const GasConditions room = room_conditions(recording);
    return pneumotachometer_factors(
        room, recording.number(fact::kSensorTemperature).value_or(room.temperature_C));
  }
  // The gas in a bell is at the bell's temperature, not the room's (ECSC 1993, 3.3).
  const double pressure_kPa = barometric_pressure_kPa(recording);
  const double bell_C = recording.required(fact::kSpirometerTemperature);
  const double inspired_C = recording.number(fact::kInspiredTemperature).value_or(bell_C);
  return {btps_factor({inspired_C, pressure_kPa}), btps_factor({bell_C, pressure_kPa})};
}

Spirogram read_spirogram(const Recording& recording) {
  const BtpsFactors factors = btps_factors(recording);
  const bool corrected = factors.inspiration != 1 || factors.expiration != 1;
  Spirogram result{.flow_was_measured = recording.has("flow_L_s")};
  if (result.flow_was_measured) {
    result.flow = recording.signal("flow_L_s");
    if (corrected) {
      for (double& sample : result.flow.samples)
        sample *= sample > 0 ? factors.expiration : factors.inspiration;
    }
  }
  if (recording.has("volume_L") || !result.flow_was_measured) {
    result.volume = recording.signal("volume_L");
    if (corrected) correct_volume(result.volume, factors);
  } else {
    result.volume = integrated(result.flow);
  }
  if (result.flow_was_measured)
    result.flow = without_noise(std::move(result.flow));
  else
    result.flow = differentiated(
        result.volume,
        half_width_for_noise(result.volume, kToleratedFlowNoise_L_s, kLongestSmoothing_s));
  return result;
}

}  // namespace pftlab
