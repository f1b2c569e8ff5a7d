#include "modules/host/plausibility.hpp"

#include <fmt/core.h>

#include <cmath>

#include "models/physiology/breaths.hpp"
#include "models/signal/statistics.hpp"
#include "models/study/facts.hpp"

namespace pftlab {
namespace {

// Several times what anyone reaches. Short of these, the test's own rules judge.
constexpr double kLargestBreath_L = 15;
constexpr double kBreath_s = 4;
constexpr double kLargestMouth_kPa = 40;
constexpr double kLargestBox_kPa = 2;
constexpr Range kTooSmall_L{1e-4, 0.02};  // A breath in cubic metres.

// At rest, breathing in takes less time than breathing out: about 0.4 of a breath.
constexpr double kEvenShare = 0.48;
constexpr double kLongShare = 0.52;
constexpr double kVeryLongShare = 0.56;
constexpr double kQuickEmptying = 0.6;

bool has_breathing(const Recording& recording) {
  return recording.has("volume_L") || recording.has("flow_L_s");
}

/// At about 50 Hz and uncorrected, which is enough to see its shape.
Signal rough_volume(const Recording& recording) {
  const bool has_volume = recording.has("volume_L");
  const Signal& signal = recording.raw(has_volume ? "volume_L" : "flow_L_s");
  const auto stride = static_cast<std::size_t>(std::max(1.0, 0.02 / signal.period_s));
  Signal volume{{}, stride * signal.period_s};
  volume.samples.reserve(signal.size() / stride + 1);
  double level = 0;
  for (std::size_t i = 0, summed = 0; i < signal.size(); i += stride) {
    for (; !has_volume && summed <= i; ++summed) level += signal[summed] * signal.period_s;
    volume.samples.push_back(has_volume ? signal[i] : level);
  }
  return volume;
}

/// The most that moved within a breath's time, so that a slow drift does not count.
double largest_breath_L(const Recording& recording) {
  const Signal volume = rough_volume(recording);
  const auto window = static_cast<std::size_t>(std::ceil(kBreath_s / volume.period_s));
  double most = 0;
  for (std::size_t i = 0; i < volume.size(); i += window)
    most = std::max(
        most, spread(Samples(volume.samples).subspan(i, std::min(window, volume.size() - i))));
  return most;
}

/// The time from 25 % to 4 % of `range_L` short of `end`, if the curve came from that far.
std::optional<double> approach_s(const Signal& volume, const Turn& end, double range_L) {
  const auto gap = [&](std::size_t i) { return std::abs(volume[i] - end.value) / range_L; };
  std::size_t from = end.index;
  while (from > 0 && gap(from) < 0.25) --from;
  std::size_t to = from;
  while (to < end.index && gap(to) > 0.04) ++to;
  return from == 0 ? std::nullopt : std::optional((to - from) * volume.period_s);
}

/// Airways close towards residual volume, so the last of a vital capacity leaves more slowly than
/// it comes in.
bool empties_too_easily(const Signal& volume) {
  const std::vector<Turn> turns = breathing_turns(volume);
  const auto swing = [&](std::size_t k) { return std::abs(turns[k].value - turns[k - 1].value); };
  if (turns.size() < 2) return false;
  std::size_t most = 1;
  for (std::size_t k = 2; k < turns.size(); ++k) most = swing(k) > swing(most) ? k : most;
  const std::size_t empty = turns[most].is_peak ? most : most - 1;
  const auto out_s = approach_s(volume, turns[empty], swing(most));
  const auto in_s = approach_s(volume, turns[2 * most - 1 - empty], swing(most));
  return out_s && in_s && *out_s < kQuickEmptying * *in_s;
}

std::optional<double> share_of_inspiration(const Signal& volume) {
  std::vector<double> shares;
  for (const Breath& breath :
       tidal_only(find_breaths(breathing_turns(volume), volume.duration_s()))) {
    // Between the halfway marks of its rise and fall, a pause counts for the end at which it lies.
    const Signal part = volume.part({breath.start.time_s, breath.end.time_s});
    const double half_L = breath.inspired.value + (breath.inspired_L() + breath.expired_L()) / 4;
    const double full =
        std::ranges::count_if(part.samples, [&](double level) { return level < half_L; });
    shares.push_back(((breath.inspired.time_s - breath.start.time_s) / breath.duration_s() +
                      full / part.size()) /
                     2);
  }
  return shares.size() < 3 ? std::nullopt : std::optional(median(shares));
}

}  // namespace

void check_units(const Recording& recording) {
  if (const double litres = has_breathing(recording) ? largest_breath_L(recording) : 0;
      litres > kLargestBreath_L)
    throw recording.error(phrase(
        "no one breathes {:.4g} L at once: check the units of the columns, and the sampling rate",
        litres));
  for (const auto& [channel, most] :
       {std::pair("mouth_kPa", kLargestMouth_kPa), {"box_kPa", kLargestBox_kPa}}) {
    if (const double swing = recording.has(channel) ? spread(recording.raw(channel).samples) : 0;
        swing > most)
      throw recording.error(
          phrase("{} swings by {:.4g}, which no one does: check its unit", channel, swing));
  }
}

void check_shape(const Recording& recording, const TestInfo& test, std::span<Trial> trials) {
  if (!has_breathing(recording) || trials.empty()) return;
  Trial& trial = trials.front();
  if (!trial.values.has("VC") && !trial.values.has("FVC") &&
      kTooSmall_L.holds(largest_breath_L(recording)))
    trial.findings.push_back(
        {"too_small", 0,
         "Under 20 mL moved. If the patient did breathe, check the sensor and the unit."});
  const bool starts_at_rest =
      test.role == TestInfo::Role::slow || test.role == TestInfo::Role::volumes;
  if (!starts_at_rest || recording.text(fact::kExpiration) ||
      trial.finding("upside_down") != nullptr)
    return;
  // The box's signal has shown the flow's direction.
  if (trial.values.find("sRaw") > 0) return;
  const Signal volume = rough_volume(recording);
  const double share = share_of_inspiration(volume).value_or(0);
  const bool empties_easily = trial.values.has("VC") && empties_too_easily(volume);
  const bool breathes_high =
      trial.values.has("IC") && trial.values.find("ERV") > trial.values.find("IC");
  const Phrase remedy = "expiration must be positive, or add --set expiration=negative";
  // An instrument of our own has had its sign checked, and its trial must stay readable.
  if (std::ranges::count(std::array{breathes_high, empties_easily, share > kLongShare}, true) >=
          2 &&
      !recording.text(fact::kTrialId))
    throw recording.error(
        phrase("the curve is upside down: {}; if it is right, expiration=positive", remedy));
  if (empties_easily || share > (breathes_high ? kEvenShare : kVeryLongShare)) {
    for (Trial& each : trials)
      each.findings.push_back(
          Finding{"upside_down", 0,
                  phrase("The curve may be upside down, which would swap IC and ERV: {}.",
                         Phrase(remedy))});
  }
}

}  // namespace pftlab
