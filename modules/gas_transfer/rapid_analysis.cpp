#include "modules/gas_transfer/rapid_analysis.hpp"
#include <cmath>
#include <functional>
#include "models/signal/fit.hpp"
#include "models/signal/statistics.hpp"
#include "modules/gas_transfer/facts.hpp"
#include "modules/toolkit/faults.hpp"
#include "modules/toolkit/spirogram.hpp"

namespace pftlab::gas_transfer {
namespace {

constexpr Range kUsualWindow_L{0.6, 0.8};
constexpr double kRoomForUsualWindow_L = 1.2;  // It then ends before the slow last third.
constexpr double kWashoutPerDeadSpace = 2;
// The usual sample is kept, so that breaths compare, unless the washout takes this much off TLCO.
constexpr double kMostTaint = 0.025;
constexpr double kEndOfBreath_L = 0.25;
constexpr double kLeastGas_pct = 0.03;
constexpr double kLeastOwnCo_ppm = 3;    // Less is within the noise of an analyser.
constexpr double kMostSlipped_L = 0.15;  // Beyond this, alveolar gas comes too, and it is a leak.

/// A gas as the breath carries it past the analyser.
class CarriedGas {
 public:
  CarriedGas(const Signal& gas, const Signal& volume)
      : volume_(volume), out_{std::vector<double>(volume.size()), volume.period_s} {
    for (std::size_t i = 1; i < volume.size(); ++i)
      out_.samples[i] = out_[i - 1] + (gas[i - 1] + gas[i]) / 2 * (volume[i] - volume[i - 1]);
  }

  double net_out(Range span_s) const { return out_.at(span_s.to) - out_.at(span_s.from); }
  double mean_by_volume(Range span_s) const {
    return net_out(span_s) / (volume_.at(span_s.to) - volume_.at(span_s.from));
  }

 private:
  const Signal& volume_;
  Signal out_;
};

/// Divides by the test gas as this analyser read it, so that its gain cancels. Returns that
/// reading.
double normalise(Signal& gas, const HeldBreath& breath) {
  const double inspired_pct =
      CarriedGas(gas, breath.volume)
          .mean_by_volume({breath.time_inspired(0.55), breath.time_inspired(0.95)});
  if (inspired_pct >= kLeastGas_pct) {
    for (double& sample : gas.samples) sample /= inspired_pct;
  }
  return inspired_pct;
}

Range expired_s(const HeldBreath& breath, Range span_L) {
  return {breath.time_expired(span_L.from), breath.time_expired(span_L.to)};
}

/// In the last of the breath out before the test gas. Nothing if there was hardly one.
std::optional<double> held_before(const HeldBreath& breath, const CarriedGas& gas) {
  const double empty_L = breath.volume.at(breath.empty_s);
  const double last_L = std::min(kEndOfBreath_L, (empty_L - breath.volume.at(breath.quiet_s)) / 2);
  if (last_L < 0.05) return std::nullopt;
  const Range before{breath.quiet_s, breath.empty_s};
  return gas.mean_by_volume(
      {breath.time_at(empty_L - last_L, before), breath.time_at(empty_L - last_L / 5, before)});
}

/// An analyser blurs the very end of a breath with the air that follows it, so that is left out.
double clean_expired_L(const HeldBreath& breath) {
  constexpr double kResponse_s = 0.15;  // The slowest that the standard allows.
  const double stops_s = breath.time_expired(0.98 * breath.expired_L());
  return std::max(breath.volume.at(stops_s - kResponse_s) - breath.volume.at(breath.release_s),
                  0.7 * breath.expired_L());
}

/// With no valve to rest on, the heartbeat draws some room air into the front of the dead space.
/// This is how much comes out before the test gas does.
double air_in_front_L(const HeldBreath& breath, const Signal& share) {
  const Samples front = share.between(breath.release_s, breath.time_expired(0.15));
  const double nearly_all = 0.97 * largest(front);
  const auto reached = std::ranges::find_if(front, [&](double one) { return one >= nearly_all; });
  return std::max(0.0, breath.volume.at(breath.release_s + share.time_of(reached - front.begin())) -
                           breath.volume.at(breath.release_s));
}

/// How much is out before the analyser has forgotten the dead space. In a quick breath out, its
/// response drags the washout past the usual sample, where it would pass for CO that was not taken
/// up.
double washed_out_L(const HeldBreath& breath, const Signal& share, double alveolar,
                    double front_L) {
  // From a half to a tenth, and then on to a five-hundredth, if it fades as an analyser does.
  constexpr double kTailPerFall = 2.4;
  constexpr double kLongestTail_s = 0.35;  // Of the slowest analyser that the standard allows.
  const auto falls_to_s = [&](double left) {
    std::size_t i = share.index_at(breath.time_expired(front_L));
    while (i < share.index_at(breath.end_s) && share[i] > std::lerp(alveolar, 1.0, left)) ++i;
    return share.time_of(i);
  };
  const double half_s = falls_to_s(0.5);
  const double clear_s =
      half_s + std::min((1 + kTailPerFall) * (falls_to_s(0.1) - half_s), kLongestTail_s);
  return std::min(breath.volume.at(clear_s) - breath.volume.at(breath.release_s),
                  breath.expired_L() / 2);
}

/// Fowler's equal areas, above the line through the alveolar gas that follows. In uneven lungs the
/// plateau curves down, so only its first part tells what lay behind the dead space.
double fowler_dead_space_L(const HeldBreath& breath, const CarriedGas& tracer, Range washout_L) {
  const auto above = [&](const Line& plateau, double until_L) {
    const double front_L = washout_L.from;
    const double alveolar_L = plateau.at((front_L + until_L) / 2) * (until_L - front_L);
    return front_L + (tracer.net_out(expired_s(breath, {front_L, until_L})) - alveolar_L) /
                         (1 - plateau.at(0.1));
  };
  const double expired_L = clean_expired_L(breath);
  const double first_L = std::min(std::max(kUsualWindow_L.to, washout_L.to), expired_L);
  const double first_tracer = tracer.mean_by_volume(
      expired_s(breath, {0.85 * first_L, std::min(1.15 * first_L, expired_L)}));
  const double level_L = above({.mean_y = first_tracer}, first_L);
  const double from_L = std::max(first_L, kWashoutPerDeadSpace * level_L);
  const double span_L = std::min((expired_L - from_L) / 2, 0.8);
  if (span_L < 0.3) return level_L;
  constexpr int kSlices = 8;
  std::vector<double> volumes_L;
  std::vector<double> shares;
  for (int k = 0; k < kSlices; ++k) {
    const Range slice{from_L + span_L * k / kSlices, from_L + span_L * (k + 1) / kSlices};
    volumes_L.push_back((slice.from + slice.to) / 2);
    shares.push_back(tracer.mean_by_volume(expired_s(breath, slice)));
  }
  return above(fit_line(volumes_L, shares), from_L);
}

HeldGases plateau_of(const Measurement& found, Range span_L,
                     const std::function<AlveolarSample(Range)>& sample_in) {
  constexpr int kPartsIn = 10;
  constexpr int kPartsOut = 40;
  constexpr int kSlices = 16;
  constexpr double kShortestPlateau_L = 0.4;
  const HeldBreath& breath = *found.breath;
  HeldGases gases{.inspired_L = breath.inspired_L(),
                  .dead_space_L = found.dead_space_L,
                  .expired_L = span_L.to};
  for (int k = 0; k < kPartsIn; ++k)
    gases.entered_s.push_back(breath.time_inspired((k + 0.5) / kPartsIn));
  for (int k = 0; k <= kPartsOut; ++k)
    gases.left_s.push_back(breath.time_expired(span_L.to * k / kPartsOut));
  const double slice_L = (span_L.to - span_L.from) / kSlices;
  for (int k = 0; k < kSlices && kSlices * slice_L > kShortestPlateau_L; ++k) {
    const AlveolarSample sample =
        sample_in({span_L.from + k * slice_L, span_L.from + (k + 1) * slice_L});
    gases.slices.push_back({span_L.from + (k + 0.5) * slice_L, sample.tracer, sample.co});
  }
  return gases;
}

/// As late as the dead space asks, and as early and small as a small breath asks.
Range automatic_window_L(double expired_L, double washout_L) {
  const bool is_small = expired_L < kRoomForUsualWindow_L;
  const double size_L = is_small ? std::max(0.15 * expired_L, kSmallestSample_L)
                                 : kUsualWindow_L.to - kUsualWindow_L.from;
  const double wanted_L = std::max(
      is_small ? std::min(kUsualWindow_L.from, 0.58 * expired_L) : kUsualWindow_L.from, washout_L);
  const double from_L = std::max(0.0, std::min(wanted_L, 0.97 * expired_L - size_L));
  return {from_L, from_L + size_L};
}

void choose_window(Measurement& found, Range usual, const Recording& recording, Trial& trial) {
  const double expired_L = found.breath->expired_L();
  const Phrase what = "the sample window";
  const auto to_L =
      moved_handle(recording, fact::kSampleTo.within({kSmallestSample_L, expired_L}), what, trial);
  const auto from_L = moved_handle(
      recording, fact::kSampleFrom.within({0, to_L.value_or(expired_L) - kSmallestSample_L + 1e-6}),
      what, trial);
  const double start_L =
      from_L.value_or(std::min(usual.from, to_L.value_or(expired_L) - kSmallestSample_L));
  found.window_L = {start_L, to_L.value_or(std::min(start_L + usual.to - usual.from, expired_L))};
  found.window_was_adapted = !from_L && !to_L && expired_L < kRoomForUsualWindow_L;
}

}  // namespace

Measurement measure_rapidly(const Recording& recording, const StatedGas& stated, Trial& trial) {
  GasReading tracer_read(recording, fact::kTracer);
  GasReading co_read(recording, fact::kCo);
  Signal volume = read_spirogram(recording).volume;
  tracer_read.check_direction(volume);
  Measurement found{.breath = find_held_breath(recording, std::move(volume), &tracer_read.pct)};
  if (!found.breath) return found;
  const HeldBreath& breath = *found.breath;
  found.misalignment = find_misalignment(recording, breath, tracer_read, co_read);
  tracer_read.take_off_zero(breath);
  co_read.take_off_zero(breath);
  Signal& tracer_share = tracer_read.pct;
  Signal& co_share = co_read.pct;
  found.outcome = Measurement::Outcome::no_gas;
  const double tracer_pct = normalise(tracer_share, breath);
  const double co_pct = normalise(co_share, breath);
  const bool has_gas = tracer_pct >= kLeastGas_pct && co_pct >= kLeastGas_pct;
  if (!has_gas) return found;
  found.gas_mismatch = std::max(std::abs(tracer_pct / stated.tracer.value_or(tracer_pct) - 1),
                                std::abs(co_pct / stated.co.value_or(co_pct) - 1));
  const CarriedGas tracer(tracer_share, breath.volume);
  const CarriedGas co(co_share, breath.volume);
  found.tracer = std::move(tracer_share);
  found.co = std::move(co_share);

  found.outcome = Measurement::Outcome::no_sample;
  const double expired_L = clean_expired_L(breath);
  if (expired_L < 3 * kSmallestSample_L) return found;
  const double before = found.tracer_before = held_before(breath, tracer).value_or(0);
  // The blood's own CO is taken off both the first and the last alveolar CO (Graham et al. 2017).
  const auto held_co = held_before(breath, co);
  if (held_co) found.own_co_ppm = std::max(0.0, 1e4 * co_pct * *held_co);
  const double own_co = found.own_co_ppm > kLeastOwnCo_ppm ? *held_co : 0;
  found.co_zero_moved_ppm = 1e4 * co_read.zero_moved_pct;
  const auto sample_in = [&](Range window_L) {
    const Range window_s = expired_s(breath, window_L);
    // Tracer that was there before came without CO.
    return AlveolarSample{(tracer.mean_by_volume(window_s) - before) / (1 - before),
                          (co.mean_by_volume(window_s) - own_co) / (1 - own_co)};
  };
  const double at_end = tracer.mean_by_volume(
      expired_s(breath, {expired_L - std::min(kEndOfBreath_L, expired_L / 5), expired_L}));
  const double early = tracer.mean_by_volume(
      expired_s(breath, {std::min(1.0, 0.6 * expired_L), std::min(1.5, expired_L)}));
  const double front_L = air_in_front_L(breath, *found.tracer);
  const double washout_L = washed_out_L(breath, *found.tracer, early, front_L);
  // What slipped out during the hold was the front of the dead space.
  const double slipped_L = breath.volume.at(breath.release_s) - breath.volume.at(breath.full_s);
  found.dead_space_L = fowler_dead_space_L(breath, tracer, {front_L, washout_L}) +
                       std::clamp(slipped_L, 0.0, kMostSlipped_L);
  if (!Range{-0.5, expired_L}.holds(found.dead_space_L)) return found;
  // The lungs end with the tracer that they began with, and what they kept.
  const double end_s = breath.time_expired(expired_L);
  const double kept_L = -tracer.net_out({breath.empty_s, end_s});
  const double out_L = breath.volume.at(end_s) - breath.volume.at(breath.full_s);
  const double total_L =
      (kept_L + out_L * at_end - breath.inspired_L() * before) / (at_end - before);
  found.alveolar_L = total_L - found.dead_space_L;

  const auto transfer_in = [&](Range window_L) {
    found.window_L = window_L;
    found.sample = sample_in(window_L);
    return found.transfer();
  };
  const Range usual_L =
      automatic_window_L(breath.expired_L(), kWashoutPerDeadSpace * found.dead_space_L);
  const Range later_L = automatic_window_L(breath.expired_L(), std::max(usual_L.from, washout_L));
  const bool is_tainted = transfer_in(later_L) > (1 + kMostTaint) * transfer_in(usual_L);
  choose_window(found, is_tainted ? later_L : usual_L, recording, trial);
  transfer_in(found.window_L);
  found.plateau =
      plateau_of(found, {std::max(later_L.from, found.window_L.from), expired_L}, sample_in);
  found.outcome = Measurement::Outcome::measured;
  return found;
}

}  // namespace pftlab::gas_transfer
