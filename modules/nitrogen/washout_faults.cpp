#include "modules/nitrogen/washout_faults.hpp"

#include <algorithm>
#include <cmath>

#include "models/signal/statistics.hpp"

namespace pftlab::nitrogen {
namespace {

constexpr double kLargestRise_pct = 0.3;
constexpr std::size_t kLevelBreaths = 4;
constexpr double kSmallestLeak_L = 0.12;
constexpr double kSmallestLeakShare = 0.2;   // Of a small breath.
constexpr Tolerance kLargestStep{0.3, 0.7};  // Of the tidal volume.
constexpr std::size_t kStallBreaths = 20;
constexpr double kLeastFall = 0.02;  // In those. Very slow lungs fall ten times as much.

// Our own. A sensor may read in and out this differently, and oxygen may add this much to it.
constexpr double kLargestImbalance = 0.13;
constexpr double kLargestNewImbalance = 0.06;
constexpr double kLargestClimbInBreaths = 1.2;

constexpr Fault kLeaksOut{"outward_leak", Status::rejected,
                          "Less came out than went in, breath after breath: check the lips, the "
                          "nose clip and the flow sensor."};
constexpr Fault kLipLeak{"lip_leak", Status::rejected,
                         "Room air got in: check the lips and the nose clip."};
constexpr Fault kVolumeStep{
    "volume_step", Status::rejected,
    "A breath went past the mouthpiece: keep the lips sealed and the nose clip on."};
constexpr Fault kStalled{
    "steady_leak", Status::rejected,
    "Nitrogen stopped falling: look for a steady leak at the lips or the nose, "
    "and check the analyser's zero."};

/// A shallow breath may end before the gas of the apparatus is in.
bool shows_the_supply(const Washout& run, std::size_t k) {
  return k > *run.first && !run.breaths[k].shallow &&
         run.breaths[k].inspired_L() > 3 * run.mouth.post_dead_space_L.value_or(0);
}

/// A deeper breath out ends in richer gas, so N2 must also have risen at the same depth.
bool nitrogen_rose(const Washout& run, std::size_t k) {
  const GasBreath& before = run.breaths[k - 1];
  const GasBreath& breath = run.breaths[k];
  if (k <= *run.first || breath.end_tidal_pct - before.end_tidal_pct <= kLargestRise_pct)
    return false;
  const GasBreath& sound = before.shallow && k - 1 > *run.first ? run.breaths[k - 2] : before;
  const double depth_L = std::min(sound.expired_L(), breath.expired_L());
  const auto at_depth = [&](const Breath& one) {
    return run.mouth.end_tidal_pct(one.inspired, one.end, depth_L);
  };
  // So does one of the same size that starts lower in the chest.
  const double level_L = std::min(sound.end.value, breath.end.value);
  const auto at_level = [&](const Breath& one) {
    return run.mouth.end_tidal_pct(one.inspired, one.end,
                                   std::max(level_L - one.inspired.value, 0.7 * one.expired_L()));
  };
  return std::min(at_depth(breath) - at_depth(sound), at_level(breath) - at_level(sound)) >
         kLargestRise_pct;
}

/// How far breath `k` moved the resting level for good: the less of its own move and the lasting
/// one. Positive where more came out than was seen to go in.
double level_step_L(const Washout& run, std::size_t k) {
  if (k + 1 >= run.breaths.size()) return 0;
  std::vector<double> before_L;
  std::vector<double> after_L;
  for (std::size_t i = 0; i < kLevelBreaths; ++i) {
    if (i <= k) before_L.push_back(run.breaths[k - i].start.value);
    if (k + i < run.breaths.size() && (i == 0 || run.breaths[k + i].tidal))
      after_L.push_back(run.breaths[k + i].end.value);
  }
  if (after_L.size() < 2) return 0;
  // The fitted drift would take in part of the step itself.
  std::vector<double> moves_L;
  moves_L.reserve(run.breaths.size());
  for (const GasBreath& breath : run.breaths)
    moves_L.push_back(breath.end.value - breath.start.value);
  const double usual_L = median(moves_L);
  const double own_L = moves_L[k] - usual_L;
  const double direction = std::copysign(1.0, own_L);
  for (double& level : after_L) level *= direction;
  const double lasting_L =
      quantile(after_L, 0.25) - direction * (median(before_L) + kLevelBreaths * usual_L);
  return direction * std::clamp(lasting_L, 0.0, std::abs(own_L));
}

/// Early in a washout, a leak only slows the fall. Each breath dilutes the lung in step with its
/// size, so the other breaths say what this one should have done.
bool diluted_too_little(const Washout& run, std::size_t k) {
  constexpr std::size_t kReach = 8;
  constexpr double kLeastShortfall = 0.015;
  constexpr double kShortfallInErrors = 4.5;
  const auto dilution = [&](std::size_t i) {
    // No further out than the breath before it ended, since the plateau may slope.
    const GasBreath& breath = run.breaths[i];
    const double depth_L =
        std::clamp(breath.inspired_L(), 0.7 * breath.expired_L(), breath.expired_L());
    return run.breaths[i - 1].end_tidal_pct /
           std::max(0.1, run.mouth.end_tidal_pct(breath.inspired, breath.end, depth_L));
  };
  Columns columns(3);
  std::vector<double> dilutions;
  for (std::size_t i = std::max(*run.first + 1, k - std::min(k, kReach));
       i <= std::min(k + kReach, run.last()); ++i) {
    if (i == k) continue;
    // About this breath, so that the constant is its own expected dilution.
    columns[0].push_back(1);
    columns[1].push_back(run.breaths[i].inspired_L() - run.breaths[k].inspired_L());
    columns[2].push_back(static_cast<double>(i) - static_cast<double>(k));
    dilutions.push_back(dilution(i));
  }
  if (dilutions.size() < kReach) return false;
  const LinearFit fit = fit_linear(columns, dilutions);
  return fit.coefficients[0] - dilution(k) >
         std::max(kLeastShortfall,
                  kShortfallInErrors * std::hypot(fit.residual_sd, fit.standard_errors[0]));
}

std::optional<Spoiling> find_stall(const Washout& run) {
  constexpr std::size_t kCompared = 5;
  const std::size_t count = run.breaths.size();
  if (run.end || count < *run.first + kStallBreaths + kCompared) return std::nullopt;
  const auto around = [&](std::size_t last) {
    std::vector<double> pct;
    for (std::size_t i = 0; i < kCompared; ++i) pct.push_back(run.breaths[last - i].end_tidal_pct);
    return median(pct);
  };
  if (around(count - 1) < (1 - kLeastFall) * around(count - 1 - kStallBreaths)) return std::nullopt;
  return Spoiling{&kStalled, run.breaths[count - kStallBreaths].start.time_s};
}

/// The share of the breaths in that did not come out again.
double lost_share(std::span<const Breath> breaths) {
  double in_L = 0;
  double out_L = 0;
  for (const Breath& breath : breaths) {
    in_L += breath.inspired_L();
    out_L += breath.expired_L();
  }
  return 1 - out_L / in_L;
}

bool leaks_out(const Washout& run) {
  constexpr std::size_t kFewest = 5;
  const std::vector<Breath> washing = run.quiet(*run.first, run.last() + 1);
  if (washing.size() < kFewest) return false;
  const std::vector<Breath> on_air = run.quiet(0, *run.first);
  const double lost = lost_share(washing);
  const double newly = lost - (on_air.size() < kFewest ? lost : std::max(0.0, lost_share(on_air)));
  // A chest that merely fills up stops after a breath or two's worth.
  return lost * washing.size() > kLargestClimbInBreaths &&
         (lost > kLargestImbalance || newly > kLargestNewImbalance);
}

}  // namespace

std::optional<Spoiling> find_spoiling(const Washout& run, std::size_t from, std::size_t to) {
  const double largest_step_L = kLargestStep.of(run.breathing->usual().size_L);
  const double least_L =
      std::min(kSmallestLeak_L, kSmallestLeakShare * run.breathing->usual().size_L);
  for (std::size_t k = from; k <= to && k < run.breaths.size(); ++k) {
    const GasBreath& breath = run.breaths[k];
    const double time_s = breath.start.time_s;
    if (shows_the_supply(run, k) && breath.inspired_pct > kPureOxygen_pct)
      return Spoiling{&kAirInSupply, time_s};
    if (k > 0 && nitrogen_rose(run, k)) return Spoiling{&kLipLeak, time_s};
    if (std::abs(breath.expired_L() - breath.inspired_L()) < least_L) continue;
    const double step_L = level_step_L(run, k);
    if (k > *run.first && step_L > least_L && diluted_too_little(run, k))
      return Spoiling{&kLipLeak, time_s};
    if (std::abs(step_L) > largest_step_L) return Spoiling{&kVolumeStep, time_s};
  }
  return std::nullopt;
}

std::optional<Spoiling> find_steady_leak(const Washout& run) {
  return leaks_out(run) ? Spoiling{&kLeaksOut, run.switch_in().time_s} : find_stall(run);
}

}  // namespace pftlab::nitrogen
