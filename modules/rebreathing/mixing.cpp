#include "modules/rebreathing/mixing.hpp"

#include <fmt/core.h>

#include <cmath>

#include "models/physiology/gas_volume.hpp"
#include "models/signal/filters.hpp"
#include "models/signal/statistics.hpp"
#include "modules/rebreathing/facts.hpp"
#include "modules/toolkit/spirogram.hpp"

namespace pftlab::rebreathing {
namespace {

constexpr double kLongestMixing_s = 60;  // ECSC 1993, 3.7.3.3.
constexpr double kReading_s = 5;         // At least one whole breath.
constexpr double kStride_s = 0.1;
constexpr double kPlainChange_pct = 3;
constexpr double kUsualAlveolarN2_pct = 78;
constexpr double kMostOfAFraction = 1.05;

/// A bag is filled from a cylinder, so its gas is dry unless it stood in a spirometer.
double bag_at_body_L(const Recording& recording) {
  const double stated_L = recording.required(fact::kBag);
  if (const auto bag_C = recording.number(fact::kBagTemperature))
    return dry_to_body({*bag_C, barometric_pressure_kPa(recording)})({stated_L}).litres;
  if (recording.choice(fact::kConditions) == 2U)
    return dry_to_body({recording.required(fact::kTemperature.within({5, 45})),
                        barometric_pressure_kPa(recording)})({stated_L})
        .litres;
  return stated_L * btps_factors(recording).expiration;
}

Signal per_cent(const Recording& recording, std::string_view channel) {
  Signal gas = recording.signal(channel);
  if (const double most = largest(gas.samples); most > 0 && most < kMostOfAFraction)
    throw recording.error(
        phrase("{} never exceeds {:.2f}: its unit must be per cent", channel, most));
  return gas;
}

double switch_time_s(const Signal& n2) {
  const auto moved = std::ranges::find_if(
      n2.samples, [&](double value) { return std::abs(value - n2[0]) > kPlainChange_pct; });
  return moved == n2.samples.end() ? 0 : n2.time_of(moved - n2.samples.begin());
}

/// The last settled stretch of the first minute, or else the calmest. The patient may have come off
/// the bag before the recording ended.
std::optional<Mixed> find_mixture(const Signal& recorded, const Start& start) {
  const Signal n2 = smoothed(recorded, 0.2);
  const Range between{start.bag_n2_pct + kPlainChange_pct,
                      start.alveolar_n2_pct - kPlainChange_pct};
  const double end_s = std::min(n2.duration_s(), switch_time_s(n2) + kLongestMixing_s);
  std::optional<Mixed> calmest;
  for (int k = 0; end_s - k * kStride_s >= kReading_s; ++k) {
    const Range span{end_s - k * kStride_s - kReading_s, end_s - k * kStride_s};
    const Samples part = n2.between(span.from, span.to);
    const Mixed here{mean(part), {}, spread(part), span};
    if (!between.holds(here.n2_pct)) continue;
    if (here.unrest_pct <= kSettled_pct) return here;
    if (!calmest || here.unrest_pct < calmest->unrest_pct) calmest = here;
  }
  return calmest;
}

Mixed typed_mixture(const Recording& recording, const Start& start) {
  const Mixed mixed{recording.required(fact::kFinalNitrogen), recording.number(fact::kFinalHelium)};
  if (mixed.n2_pct <= start.bag_n2_pct || mixed.n2_pct >= start.alveolar_n2_pct)
    throw recording.error(fact::kFinalNitrogen,
                          phrase("must lie between the bag's {:g} % and the lung's {:g} %",
                                 start.bag_n2_pct, start.alveolar_n2_pct));
  if (mixed.helium_pct && !start.bag_helium_pct)
    throw recording.error(fact::kFinalHelium, "needs bag_helium_pct as well");
  if (start.bag_helium_pct && !mixed.helium_pct)
    throw recording.error(fact::kBagHelium, "needs final_helium_pct as well");
  if (mixed.helium_pct && *mixed.helium_pct >= *start.bag_helium_pct)
    throw recording.error(fact::kFinalHelium, "must be less than bag_helium_pct");
  return mixed;
}

}  // namespace

Start read_start(const Recording& recording) {
  if (!recording.has("n2_pct") && !recording.text(fact::kFinalNitrogen))
    throw recording.error(
        "the column n2_pct is missing, which the test rebreathing needs unless final_n2_pct is "
        "typed");
  return {bag_at_body_L(recording), recording.number(fact::kBagNitrogen).value_or(0),
          recording.number(fact::kLungNitrogen).value_or(kUsualAlveolarN2_pct),
          recording.number(fact::kBagHelium), recording.number(fact::kDeadSpace).value_or(0)};
}

std::optional<Mixed> read_mixed(const Recording& recording, const Start& start) {
  if (!recording.has("n2_pct")) return typed_mixture(recording, start);
  if (recording.has("helium_pct") != start.bag_helium_pct.has_value())
    throw recording.error(fact::kBagHelium, start.bag_helium_pct
                                                ? "is given, but the column helium_pct is missing"
                                                : "is missing, which the column helium_pct needs");
  auto mixed = find_mixture(per_cent(recording, "n2_pct"), start);
  if (mixed && start.bag_helium_pct)
    mixed->helium_pct =
        mean(recording.signal("helium_pct").between(mixed->read_s->from, mixed->read_s->to));
  if (mixed && mixed->helium_pct &&
      Range{0.001, 0.011}.holds(*mixed->helium_pct / *start.bag_helium_pct))
    throw recording.error(
        "helium_pct is under a hundredth of bag_helium_pct: its unit must be per cent");
  return mixed;
}

}  // namespace pftlab::rebreathing
