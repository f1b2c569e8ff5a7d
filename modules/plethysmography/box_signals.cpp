#include "modules/plethysmography/box_signals.hpp"

#include "models/signal/filters.hpp"
#include "modules/plethysmography/facts.hpp"

namespace pftlab::plethysmography {
namespace {

constexpr double kBodyDensity_kg_L = 1.07;  // ECSC 1993, 3.8.4
constexpr double kAdiabaticIndex = 1.4;

/// The share of the box's air that is left with the patient in it.
double free_share(const Recording& recording) {
  const double box_L = recording.required(fact::kBoxVolume);
  const double body_L = recording.required(fact::kWeight) / kBodyDensity_kg_L;
  if (body_L > 0.8 * box_L)
    throw recording.error(fact::kWeight, "is too much for a box of this box_volume_L");
  return (box_L - body_L) / box_L;
}

void add(Signal& sum, const Signal& term, double factor) {
  for (std::size_t i = 0; i < sum.size(); ++i) sum.samples[i] += factor * term[i];
}

}  // namespace

BoxSignals read_box_signals(const Recording& recording) {
  const double pressure_kPa = barometric_pressure_kPa(recording);
  BoxSignals box{read_spirogram(recording), recording.signal("mouth_kPa")};
  box.dry_pressure_kPa = pressure_kPa - kBodyVapour_kPa;
  box.shift = {std::vector<double>(box.mouth.size()), box.mouth.period_s};
  const bool displaces = recording.has("box_L") || recording.has("box_flow_L_s");
  if (displaces)
    box.shift = recording.has("box_L") ? recording.signal("box_L")
                                       : integrated(recording.signal("box_flow_L_s"));
  if (!recording.has("box_kPa")) return box;

  auto empty_gain = recording.number(fact::kBoxGain);
  // Only a correction in a displacement box, so the gas law serves in place of a calibration.
  if (!empty_gain && displaces)
    empty_gain = recording.required(fact::kBoxVolume) / (kAdiabaticIndex * pressure_kPa);
  box.shift_in_litres = empty_gain.has_value();
  const double gain = empty_gain ? *empty_gain * free_share(recording) : 1;
  const Signal pressure = recording.signal("box_kPa");
  add(box.shift, pressure, gain);
  const auto leak_s = recording.number(fact::kBoxTimeConstant);
  if (leak_s && !displaces) add(box.shift, integrated(pressure), gain / *leak_s);
  return box;
}

}  // namespace pftlab::plethysmography
