#include "modules/gas_transfer/virtual_lung.hpp"
#include <algorithm>
#include <cmath>

namespace pftlab::gas_transfer {

void VirtualLung::move(double out_L, double tube_L, Spaces spaces, const TestGases& outside) {
  const double cell_L = tube_L / tube_.size();
  const int parts = static_cast<int>(std::ceil(std::abs(out_L) / cell_L));
  for (int part = 0; part < parts; ++part) {
    const double moved_L = std::abs(out_L) / parts;
    if (out_L > 0) {
      TestGases leaving = held_[0];
      leaving.blend(held_[1], spaces[1].flow_share);
      for (std::size_t k = 0; k < tube_.size(); ++k)
        tube_.at(k).blend(k + 1 < tube_.size() ? tube_.at(k + 1) : leaving, moved_L / cell_L);
      continue;
    }
    for (std::size_t k = 0; k < spaces.size(); ++k) {
      Space& space = spaces.at(k);
      space.volume_L += space.flow_share * moved_L;
      held_.at(k).blend(tube_.back(), space.flow_share * moved_L / space.volume_L);
    }
    for (std::size_t k = tube_.size(); k-- > 0;)
      tube_.at(k).blend(k > 0 ? tube_.at(k - 1) : outside, moved_L / cell_L);
  }
}

Spaces spaces_of(const virtual_lab::Physiology& body, double chest_L, bool breathes_out) {
  const double size = body.compartments[1].size;
  const double filling = body.pockets.quick_filling;
  const double slow = size * filling / (size * filling + 1 - size);
  const double empty_L = body.rv_L - body.trapped_L - conducting_airways_L(body);
  const double in_L = chest_L - body.rv_L;
  const double late =
      breathes_out ? std::min(slow, 1 - slow) * (1 - filling) * (1 - 2 * in_L / body.vc_L()) : 0;
  return {Space{(1 - size) * empty_L + (1 - slow) * in_L, 1 - slow - late},
          {size * empty_L - body.pockets_L() + slow * in_L, slow + late}};
}

double conducting_airways_L(const virtual_lab::Physiology& body) {
  return 0.15 * std::pow(body.height_cm / 175, 2.4);
}

double conductance_per_litre(const virtual_lab::Physiology& body) {
  // Invented, as the patients are. Lungs that cannot be filled transfer more for each litre.
  constexpr auto kByPatient =
      std::to_array<std::pair<std::string_view, double>>({{"copd", 0.72},
                                                          {"asthma", 1.68},
                                                          {"fibrosis", 0.98},
                                                          {"mixed", 1.0},
                                                          {"child", 1.9},
                                                          {"obese", 1.85},
                                                          {"emphysema", 0.45},
                                                          {"weak", 2.1}});
  const auto* found =
      std::ranges::find(kByPatient, body.id, &std::pair<std::string_view, double>::first);
  return found == kByPatient.end() ? 1.5 : found->second;
}

}  // namespace pftlab::gas_transfer
