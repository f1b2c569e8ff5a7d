#include "daq/virtual/lungs.hpp"

#include <algorithm>

namespace pftlab::virtual_lab {
namespace {

constexpr double kMmolPerLitreAtStp = 44.6;
constexpr Mixture kAlveolarAir{0, 0.15, 0.055};

void pass(Gas& from, Gas& to, double mmol) {
  from.mmol -= mmol;
  to.add(from.mixture, mmol);
}

}  // namespace

Lungs::Lungs(const Physiology& body, double density_mmol_L)
    : body_(body), airways_{0.0015 * body.weight_kg * density_mmol_L, kAlveolarAir} {
  const double ventilated_mmol = (body.frc_L - body.trapped_L) * density_mmol_L - airways_.mmol;
  for (std::size_t k = 0; k < compartments_.size(); ++k)
    compartments_.at(k) = {body.compartments.at(k).size * ventilated_mmol, kAlveolarAir};
  pockets_ = {body.pockets_L() * density_mmol_L, kAlveolarAir};
  compartments_[1].mmol -= pockets_.mmol;
}

void Lungs::breathe(double mmol, Gas& outside) {
  if (mmol < 0) pass(outside, airways_, -mmol);
  for (std::size_t k = 0; k < compartments_.size(); ++k) {
    const double share_mmol = body_.compartments.at(k).ventilation * mmol;
    if (mmol < 0)
      pass(airways_, compartments_.at(k), -share_mmol);
    else
      pass(compartments_.at(k), airways_, share_mmol);
  }
  if (mmol > 0) pass(airways_, outside, mmol);
}

void Lungs::exchange(double step_s) {
  if (pockets_.mmol > 0) {
    const double swapped_mmol = pockets_.mmol * step_s / body_.pockets.mixing_s;
    pass(compartments_[1], pockets_, swapped_mmol);
    pass(pockets_, compartments_[1], swapped_mmol);
  }
  for (std::size_t k = 0; k < compartments_.size(); ++k) {
    Gas& gas = compartments_.at(k);
    const double share =
        std::min(gas.mixture.o2, body_.compartments.at(k).ventilation * body_.uptake_L_min / 60 *
                                     kMmolPerLitreAtStp * step_s / gas.mmol);
    gas.mixture.o2 -= share;
    gas.mixture.co2 += share;
  }
}

void Lungs::dissolve_tracer(double step_s, double density_mmol_L) {
  constexpr double kCleared_L_s = 0.03 / 60;  // 0.3 mL/min for each per cent.
  for (std::size_t k = 0; k < compartments_.size(); ++k) {
    Gas& gas = compartments_.at(k);
    gas.mixture.tracer *= 1 - body_.compartments.at(k).ventilation * kCleared_L_s * step_s *
                                  density_mmol_L / gas.mmol;
  }
}

}  // namespace pftlab::virtual_lab
