#include "modules/nitrogen/unevenness.hpp"

#include "models/physiology/mixing.hpp"
#include "models/signal/statistics.hpp"
#include "modules/nitrogen/facts.hpp"
#include "modules/nitrogen/signals.hpp"

namespace pftlab::nitrogen {
namespace {

constexpr Range kPlateau{0.5, 0.95};
constexpr Range kConductiveTurnovers{1.5, 6};
constexpr std::size_t kFewestSlopes = 4;

double normalised_slope(const GasSignals& mouth, const Breath& breath) {
  constexpr int kSlices = 9;
  const auto edge_L = [&](double k) {
    return breath.expired_L() * std::lerp(kPlateau.from, kPlateau.to, k / kSlices);
  };
  std::vector<double> volumes_L;
  std::vector<double> readings_pct;
  for (int k = 0; k < kSlices; ++k) {
    volumes_L.push_back(edge_L(k + 0.5));
    readings_pct.push_back(mouth.mean_pct(breath.inspired, breath.end, {edge_L(k), edge_L(k + 1)}));
  }
  const Line line = fit_line(volumes_L, readings_pct);
  return line.slope / line.mean_y;
}

}  // namespace

std::optional<PlateauSlopes> plateau_slopes(const Washout& run) {
  const auto lung_L = run.lung_L(run.end->breath);
  if (!lung_L || run.breaths[*run.first].shallow) return std::nullopt;
  std::vector<double> turnovers;
  std::vector<double> slopes;
  for (std::size_t k = *run.first; k <= run.last(); ++k) {
    const double turnover = run.expired_L(k) / *lung_L;
    if (!run.breaths[k].tidal || !kConductiveTurnovers.holds(turnover)) continue;
    turnovers.push_back(turnover);
    slopes.push_back(normalised_slope(run.mouth, run.breaths[k]));
  }
  if (slopes.size() < kFewestSlopes) return std::nullopt;
  const double conductive = fit_line(turnovers, slopes).slope;
  return PlateauSlopes{conductive, normalised_slope(run.mouth, run.breaths[*run.first]) -
                                       conductive * run.expired_L(*run.first) / *lung_L};
}

std::optional<Estimate> whole_lung_L(const Washout& run, const Recording& recording) {
  std::vector<WashoutBreath> breaths;
  const auto add = [&](const GasBreath& breath) {
    breaths.push_back(
        {static_cast<const Breath&>(breath),
         100 * run.mouth.net_nitrogen_L(breath.start.time_s, breath.end.time_s) / run.start_pct});
  };
  std::size_t k = *run.first;
  for (; k <= run.last(); ++k) add(run.breaths[k]);
  // Any further quiet breaths of oxygen show the slowest gas best.
  for (; k < run.breaths.size() && run.breaths[k].tidal && run.breaths[k].inspired_pct < 1 &&
         run.breaths[k].end_tidal_pct < run.target_pct;
       ++k)
    add(run.breaths[k]);

  const double weight_kg = std::max(2.0, recording.number(fact::kWeight).value_or(70));
  const double height_cm = std::clamp(recording.number(fact::kHeight).value_or(170), 40.0, 250.0);
  auto whole_L =
      fit_washout(breaths, 60 * tissue_nitrogen_L_s(weight_kg, height_cm) * 100 / run.start_pct);
  if (whole_L) whole_L->value -= run.mouth.dead_space_L;
  return whole_L;
}

}  // namespace pftlab::nitrogen
