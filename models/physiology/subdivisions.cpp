#include "models/physiology/subdivisions.hpp"

namespace pftlab {
namespace {

// In tidal volumes from the resting level. Quiet breaths end within 0.15 of it.
constexpr double kLeastInspiration = 1.4;
constexpr double kLeastExpiration = 0.2;

// A breath is a vital capacity only if it spans about all of IC + ERV.
constexpr double kWholeRange = 0.9;

void keep_larger(std::optional<double>& kept, double value) {
  kept = std::max(kept.value_or(value), value);
}

}  // namespace

std::optional<double> Subdivisions::vc_L() const {
  if (ivc_L || evc_L) return std::max(ivc_L, evc_L);
  if (ic_L && erv_L) return *ic_L + *erv_L;
  return std::nullopt;
}

void Subdivisions::store(Values& values) const {
  values.set("VC", vc_L());
  values.set("IC", ic_L);
  values.set("ERV", erv_L);
  values.set("IVC", ivc_L);
  values.set("EVC", evc_L);
  if (ic_L && erv_L) values.set("VC_two_stage", *ic_L + *erv_L);
}

Subdivisions measure_subdivisions(std::span<const Turn> turns, double resting_level_L,
                                  double tidal_volume_L) {
  Subdivisions result;
  if (turns.empty()) return result;
  const auto [full, empty] = std::ranges::minmax(turns, {}, &Turn::value);
  result.full_s = full.time_s;
  result.empty_s = empty.time_s;
  if (resting_level_L - full.value > kLeastInspiration * tidal_volume_L)
    result.ic_L = resting_level_L - full.value;
  if (empty.value - resting_level_L > kLeastExpiration * tidal_volume_L)
    result.erv_L = empty.value - resting_level_L;
  if (!result.ic_L || !result.erv_L) return result;

  const double least_L = kWholeRange * (empty.value - full.value);
  for (std::size_t i = 1; i < turns.size(); ++i) {
    const bool expiration = turns[i].is_peak;
    const Turn& emptier = turns[expiration ? i : i - 1];
    const double swing_L = emptier.value - turns[expiration ? i - 1 : i].value;
    const bool past_rest = emptier.value - resting_level_L > *result.erv_L / 2;
    if (swing_L >= least_L && past_rest)
      keep_larger(expiration ? result.evc_L : result.ivc_L, swing_L);
  }
  return result;
}

void derive_static_volumes(Values& values) {
  const auto frc = values.find("FRC");
  const auto ic = values.find("IC");
  if (!frc || !ic) return;
  const double tlc = *frc + *ic;
  values.set("TLC", tlc);
  values.set("FRC_TLC", *frc / tlc);
  const auto vc = values.find("VC");
  if (!vc || *vc >= tlc) return;
  values.set("RV", tlc - *vc);
  values.set("RV_TLC", (tlc - *vc) / tlc);
  values.set("ERV", *vc - *ic);
}

}  // namespace pftlab
