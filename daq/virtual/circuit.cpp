#include "daq/virtual/circuit.hpp"

#include <algorithm>

namespace pftlab::virtual_lab {
namespace {

constexpr double kBlower_L_min = 200;
constexpr double kAir_L_min = 20;
constexpr double kIdleWarmth_C = 2.5;
constexpr double kWarmthInUse_C = 7;
constexpr double kWarming_s = 400;
constexpr double kBellWeight_kPa = 0.05;

}  // namespace

Circuit::Circuit(const Room& room, const Apparatus& apparatus)
    : room_(room),
      apparatus_(apparatus),
      celsius_(room.celsius + kIdleWarmth_C),
      vapour_kPa_(apparatus.dry_seal ? room.vapour() : vapour_kPa(celsius_)),
      density_(room.density(celsius_, vapour_kPa_)),
      gas_{(apparatus.circuit_volume_L + 1) * density_} {}

void Circuit::refill(double bell_L) {
  if (apparatus_.dry_seal) vapour_kPa_ = room_.vapour();
  density_ = room_.density(celsius_, vapour_kPa_);
  gas_ = {(apparatus_.circuit_volume_L + bell_L) * density_};
  sampled_ = {};
}

void Circuit::take_breath(double mmol) {
  if (!apparatus_.dry_seal) return;
  vapour_kPa_ =
      std::min(vapour_kPa(celsius_), std::lerp(vapour_kPa_, vapour_kPa(kBody_C), mmol / gas_.mmol));
  density_ = room_.density(celsius_, vapour_kPa_);
}

void Circuit::warm(double step_s, bool patient_on_it) {
  relax(celsius_, room_.celsius + (patient_on_it ? kWarmthInUse_C : kIdleWarmth_C), step_s,
        patient_on_it ? kWarming_s : kWarming_s / 4);
  const double saturated_kPa = vapour_kPa(celsius_);
  vapour_kPa_ = apparatus_.dry_seal ? std::min(vapour_kPa_, saturated_kPa) : saturated_kPa;
  density_ = room_.density(celsius_, vapour_kPa_);
}

void Circuit::absorb(double step_s, const Faults& faults) {
  const double turnover = circulation_L_min_ / 60 * step_s * density_ / gas_.mmol;
  const double taken = faults.absorber_spent ? 0 : 0.95 * turnover * gas_.mixture.co2;
  gas_.add({0, 0, 1}, -taken * gas_.mmol);
  Mixture scrubbed = gas_.mixture;
  if (!faults.absorber_spent) scrubbed.co2 *= 0.3;
  sampled_.blend(scrubbed, std::min(1.0, turnover + step_s / 60));
}

void Circuit::step(double step_s, Outputs outputs, const Faults& faults, double load_kPa) {
  relax(circulation_L_min_,
        outputs.has(Output::blower) && !faults.blower_stopped ? kBlower_L_min : 0, step_s,
        faults.blower_stopped ? 0.01 : 0.3);
  const double dry_mmol_per_L_min = room_.density(room_.celsius, 0) * step_s / 60;
  if (outputs.has(Output::oxygen_valve) && !faults.no_oxygen)
    gas_.add({0, 1, 0}, apparatus_.oxygen_flow_L_min * dry_mmol_per_L_min);
  if (outputs.has(Output::air_valve)) add_room_air(kAir_L_min * step_s / 60);
  double lost_L = faults.circuit_leak_L_min * (kBellWeight_kPa + load_kPa) / 0.3 * step_s / 60;
  if (outputs.has(Output::flush_valve)) {
    const double turnover = circulation_L_min_ / 60 * step_s * density_ / gas_.mmol;
    gas_.mixture.blend({}, turnover);
    if (apparatus_.dry_seal) vapour_kPa_ = std::lerp(vapour_kPa_, room_.vapour(), turnover);
    density_ = room_.density(celsius_, vapour_kPa_);
    lost_L += 0.8 * step_s;
  }
  absorb(step_s, faults);
  // At its stops the bell's seal gives way.
  gas_.mmol = (apparatus_.circuit_volume_L +
               std::clamp(bell_L() - lost_L, 0.0, apparatus_.bell_capacity_L)) *
              density_;
}

}  // namespace pftlab::virtual_lab
