#include "modules/nitrogen/virtual_lungs.hpp"

#include <algorithm>
#include <cmath>

#include "modules/nitrogen/signals.hpp"

namespace pftlab::nitrogen {
namespace {

// Invented, to give a plateau that slopes and a clear phase IV.
constexpr double kUpperVolume = 0.58;
constexpr double kUpperVentilation = 0.44;
constexpr double kUpperEmptiesLate = 0.15;
constexpr double kLeastRegion_L = 0.005;

}  // namespace

UnevenLungs::UnevenLungs(const virtual_lab::Physiology& body, double volume_L, double airways_L)
    : body_(body),
      volume_L_(body.frc_L),
      closing_L_(closing_capacity_L(body)),
      pockets_{body.pockets_L(), kInAir_pct} {
  const double ventilated_L = body.frc_L - body.trapped_L - airways_L;
  for (std::size_t k = 0; k < regions_.size(); ++k)
    regions_.at(k) = {
        (body.compartments.at(k / 2).size * ventilated_L - (k / 2 == 1 ? body.pockets_L() : 0)) *
            (k % 2 == 0 ? kUpperVolume : 1 - kUpperVolume),
        kInAir_pct};
  constexpr int kSteps = 100;
  const double step_L = (volume_L - body.frc_L) / kSteps;
  for (int k = 0; k < kSteps; ++k) {
    if (step_L > 0)
      take(step_L, kInAir_pct);
    else
      give(-step_L);
  }
}

double UnevenLungs::closing_capacity_L(const virtual_lab::Physiology& body) {
  return body.rv_L + (0.02 + 0.003 * body.age_y) * body.vc_L();
}

std::array<double, 4> UnevenLungs::shares() const {
  const virtual_lab::Compartment& slow = body_.compartments[1];
  const double above = (std::max(volume_L_, closing_L_) - body_.frc_L) / body_.vc_L();
  const double closed = std::clamp((closing_L_ - volume_L_) / (closing_L_ - body_.rv_L), 0.0, 1.0);
  const double upper = std::lerp(kUpperVentilation - kUpperEmptiesLate * above, 1.0, closed);
  // Fresh gas reaches the slow compartment far less than its share of the movement suggests. It
  // gives more of the end of a breath.
  const double at_rest = slow.size * std::pow(slow.ventilation / slow.size, 3);
  const double depth = (body_.frc_L - volume_L_) / body_.vc_L();
  const double slowly = std::lerp(at_rest, slow.size, depth > 0 ? 2 * depth : depth / 8);
  return {(1 - slowly) * upper, (1 - slowly) * (1 - upper), slowly * upper, slowly * (1 - upper)};
}

void UnevenLungs::take(double litres, double pct) {
  const std::array<double, 4> share = shares();
  for (std::size_t k = 0; k < regions_.size(); ++k) {
    Region& region = regions_.at(k);
    region.volume_L += share.at(k) * litres;
    region.pct +=
        (pct - region.pct) * share.at(k) * litres / std::max(kLeastRegion_L, region.volume_L);
  }
  volume_L_ += litres;
}

double UnevenLungs::give(double litres) {
  volume_L_ -= litres;
  const std::array<double, 4> share = shares();
  double pct = 0;
  for (std::size_t k = 0; k < regions_.size(); ++k) {
    regions_.at(k).volume_L -= share.at(k) * litres;
    pct += share.at(k) * regions_.at(k).pct;
  }
  return pct;
}

void UnevenLungs::wait(double step_s) {
  if (pockets_.volume_L == 0) return;
  for (Region* slow : {&regions_[2], &regions_[3]}) {
    const double moved = (pockets_.pct - slow->pct) * step_s / body_.pockets.mixing_s / 2;
    pockets_.pct -= moved;
    slow->pct += moved * pockets_.volume_L / std::max(kLeastRegion_L, slow->volume_L);
  }
}

}  // namespace pftlab::nitrogen
