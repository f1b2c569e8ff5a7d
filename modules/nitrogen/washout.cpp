#include "modules/nitrogen/washout.hpp"

#include <algorithm>
#include <cmath>

#include "models/signal/statistics.hpp"
#include "modules/nitrogen/facts.hpp"
#include "modules/nitrogen/level_drift.hpp"
#include "modules/nitrogen/signals.hpp"

namespace pftlab::nitrogen {
namespace {

constexpr double kShallowShare = 0.5;  // Of the usual breath.
constexpr std::size_t kStartBreaths = 3;
constexpr double kSmallestLung_L = 0.1;
constexpr double kLeastDrift_L_s = 1e-4;

// Flow that stays this steady and this small is no flow.
constexpr double kStill_s = 0.6;
constexpr double kStillSpread_L_s = 0.006;
constexpr double kLargestZeroError_L_s = 0.08;

void find_gas_breaths(Washout& run) {
  const GasSignals& mouth = run.mouth;
  run.breathing.emplace(mouth.volume, Range{0, mouth.known_until_s()});
  run.breaths.clear();
  for (const Breath& breath : run.breathing->breaths()) {
    run.breaths.push_back({breath, mouth.end_inspired_pct(breath.start, breath.inspired),
                           mouth.end_tidal_pct(breath.inspired, breath.end, breath.expired_L()),
                           std::min(breath.inspired_L(), breath.expired_L()) <
                               kShallowShare * run.breathing->usual().size_L});
  }
  const std::vector<Breath> quiet = run.quiet(0, run.breaths.size());
  run.level = quiet.empty() ? Line() : resting_level(quiet)->trend;
  const Drift drift = quiet.size() < 6 ? Drift() : likeliest_drift(quiet);
  run.level.slope = drift.slope;
  run.level.slope_error = drift.error;
}

/// The part of a drift that pauses in the breathing show to be a wrong zero. The rest is a
/// difference between breathing in and out, and nothing says which of the two is wrong.
double zero_error_L_s(const Washout& run) {
  const Signal& volume = run.mouth.volume;
  std::vector<double> still;
  for (std::size_t k = 0; (k + 3) * kStill_s / 3 < volume.duration_s(); ++k) {
    const auto flow = [&](std::size_t third) {
      return volume.slope((k + third) * kStill_s / 3, (k + third + 1) * kStill_s / 3);
    };
    const auto [low, high] = std::minmax({flow(0), flow(1), flow(2)});
    if (high - low < kStillSpread_L_s && std::max(-low, high) < kLargestZeroError_L_s)
      still.push_back(flow(1));
  }
  if (still.size() < 3) return 0;
  return std::clamp(median(still), std::min(0.0, run.level.slope), std::max(0.0, run.level.slope));
}

void remove_zero_error(Washout& run) {
  const double error_L_s = std::abs(run.level.slope) < kLeastDrift_L_s ? 0 : zero_error_L_s(run);
  if (error_L_s == 0) return;
  for (double& flow : run.mouth.flow.samples) flow -= error_L_s;
  run.mouth.volume = without_drift(std::move(run.mouth.volume), error_L_s);
  find_gas_breaths(run);
}

/// No gas holds less than no nitrogen, so such a reading is the analyser's zero. A little more than
/// none is that, or the supply's own. Either way, the lung is washed towards it.
void remove_gas_zero(Washout& run) {
  constexpr double kNoticeable_pct = 0.15;  // It moves LCI by about 2 %.
  std::vector<double> oxygen_pct;
  for (const GasBreath& breath : run.breaths) {
    if (breath.inspired_pct < kInAir_pct / 2) oxygen_pct.push_back(breath.inspired_pct);
  }
  if (oxygen_pct.size() < 3) return;
  // A slow analyser still remembers the first breaths out, so only the lowest readings can be too
  // high.
  const double high_pct = quantile(oxygen_pct, 0.25);
  if (median(oxygen_pct) < -kNoticeable_pct)
    run.zero_pct = median(oxygen_pct);
  else if (Range{kNoticeable_pct, kPureOxygen_pct}.holds(high_pct))
    run.zero_pct = high_pct;
  else
    return;
  if (run.zero_pct < kLowestZero_pct) return;
  for (double& pct : run.mouth.n2_pct.samples) pct -= run.zero_pct;
  find_gas_breaths(run);
}

/// Oxygen must show in the breaths in. An instrument of our own has had its sign checked.
void check_direction(const Recording& recording, std::span<const GasBreath> breaths) {
  const auto is_reversed = [](const GasBreath& breath) {
    return breath.end_tidal_pct < breath.inspired_pct / 4 && breath.inspired_pct > 10;
  };
  if (std::ranges::count_if(breaths, is_reversed) >= 3 && !recording.text(fact::kDevice) &&
      std::ranges::none_of(breaths, [](const GasBreath& breath) {
        return breath.inspired_pct < breath.end_tidal_pct / 4 && breath.end_tidal_pct > 10;
      }))
    throw recording.error(
        "nitrogen falls as the patient breathes out: expiration must be positive (or add --set "
        "expiration=negative), and the gas's delay must be right");
}

double start_pct(const Washout& run) {
  std::vector<double> on_air;
  for (std::size_t k = *run.first; k > 0 && on_air.size() < kStartBreaths; --k) {
    if (!run.breaths[k - 1].shallow) on_air.push_back(run.breaths[k - 1].end_tidal_pct);
  }
  const double switch_s = run.switch_in().time_s;
  return on_air.empty() ? largest(run.mouth.n2_pct.between(switch_s - 0.2, switch_s))
                        : mean(on_air);
}

}  // namespace

double frc_L(double net_nitrogen_L, double start_pct, double end_pct, double dead_space_L) {
  return 100 * net_nitrogen_L / (start_pct - end_pct) - dead_space_L;
}

double clearance_index(double expired_L, std::size_t breaths, double dead_spaces_L, double frc_L) {
  return (expired_L - breaths * dead_spaces_L) / frc_L;
}

double tissue_nitrogen_L_s(double weight_kg, double height_cm) {
  const double surface_m2 = 0.007184 * std::pow(weight_kg, 0.425) * std::pow(height_cm, 0.725);
  return (0.0965 * surface_m2 + 0.035) / (7 * 60);
}

std::optional<WashoutEnd> Washout::end_under(double pct) const {
  std::vector<std::size_t> under;
  for (std::size_t k = *first; k < breaths.size(); ++k) {
    if (breaths[k].shallow) continue;
    if (breaths[k].end_tidal_pct >= pct)
      under.clear();
    else
      under.push_back(k);
    if (under.size() == kBreathsUnderTarget) return WashoutEnd{under.front(), under.back()};
  }
  return std::nullopt;
}

std::optional<double> Washout::lung_L(std::size_t n) const {
  const double from_s = switch_in().time_s;
  const double to_s = breaths[n].end.time_s;
  if (start_pct - breaths[n].end_tidal_pct < 1) return std::nullopt;
  const double litres = frc_L(mouth.net_nitrogen_L(from_s, to_s) - tissue_L_s * (to_s - from_s),
                              start_pct, breaths[n].end_tidal_pct, mouth.dead_space_L);
  return litres > kSmallestLung_L ? std::optional(litres) : std::nullopt;
}

double Washout::expired_L(std::size_t n) const {
  double sum = 0;
  for (std::size_t k = *first; k <= n; ++k) sum += breaths[k].expired_L();
  return sum;
}

std::optional<double> Washout::turnovers(std::size_t n) const {
  const auto litres = lung_L(n);
  if (!litres) return std::nullopt;
  return clearance_index(expired_L(n), n + 1 - *first,
                         mouth.dead_space_L + mouth.post_dead_space_L.value_or(0), *litres);
}

std::vector<Breath> Washout::quiet(std::size_t from, std::size_t to) const {
  std::vector<Breath> found;
  for (std::size_t k = from; k < std::min(to, breaths.size()); ++k) {
    if (breaths[k].tidal) found.push_back(static_cast<const Breath&>(breaths[k]));
  }
  return found;
}

Washout read_washout(const Recording& recording) {
  Washout run{read_gas_signals(recording)};
  if (recording.flag(fact::kTissueNitrogen) && !recording.flag(fact::kIsSyringe))
    run.tissue_L_s = tissue_nitrogen_L_s(recording.required(fact::kWeight.within({2, 400})),
                                         recording.required(fact::kHeight.within({40, 250})));
  const double end_fraction = recording.number(fact::kEndFraction).value_or(kEndFraction);
  find_gas_breaths(run);
  if (const auto usual = resting_level(run.quiet(0, run.breaths.size())))
    check_delay(recording, run.mouth, 60 / usual->rate_per_min);
  check_direction(recording, run.breaths);
  remove_zero_error(run);
  remove_gas_zero(run);

  const auto on_oxygen = std::ranges::find_if(
      run.breaths, [](const GasBreath& breath) { return breath.inspired_pct < kInAir_pct / 2; });
  if (on_oxygen == run.breaths.end()) return run;
  run.first = on_oxygen - run.breaths.begin();
  // Oxygen that came only at the very end of the breath before has begun the washout.
  if (const std::size_t k = *run.first;
      k > 1 && run.breaths[k - 1].end_tidal_pct < run.breaths[k - 2].end_tidal_pct - 1)
    run.first = k - 1;
  run.start_pct = start_pct(run);
  run.target_pct = end_fraction * run.start_pct;
  run.end = run.end_under(run.target_pct);
  return run;
}

}  // namespace pftlab::nitrogen
