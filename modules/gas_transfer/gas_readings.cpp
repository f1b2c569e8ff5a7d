#include "modules/gas_transfer/gas_readings.hpp"

#include <fmt/core.h>
#include <cmath>
#include <numeric>

#include "models/physiology/breaths.hpp"
#include "models/signal/filters.hpp"
#include "models/signal/statistics.hpp"
#include "modules/gas_transfer/facts.hpp"

namespace pftlab::gas_transfer {
namespace {

// These are our own.
constexpr double kLongestDelay_s = 3;
constexpr double kClearRiseInNoise = 20;
constexpr double kLargestValve_L = 0.15;  // From the test gas to where it is sampled.
constexpr double kHalfResponse_s = 0.06;  // Of the slowest analyser that the standard allows.
constexpr double kLargestGap_s = 0.1;

/// The late part of each other breath in, when only room air passes the analysers.
std::vector<Range> breaths_of_air_s(const HeldBreath& breath) {
  constexpr double kClearsTheValve_L = 0.25;
  std::vector<Turn> turns = breathing_turns(breath.volume);
  turns.push_back({.time_s = breath.volume.duration_s(), .value = breath.volume.samples.back()});
  std::vector<Range> spans_s;
  for (std::size_t k = 0; k + 1 < turns.size(); ++k) {
    const Range whole_s{turns[k].time_s, turns[k + 1].time_s};
    const bool is_test = whole_s.to > breath.empty_s + 0.1 && whole_s.from < breath.release_s;
    if (is_test || turns[k].value - turns[k + 1].value < kClearsTheValve_L) continue;
    const auto at_s = [&](double share) {
      return breath.time_at(std::lerp(turns[k].value, turns[k + 1].value, share), whole_s);
    };
    spans_s.push_back({at_s(0.6), at_s(0.97)});
  }
  return spans_s;
}

}  // namespace

GasReading::GasReading(const Recording& recording, const fact::Gas& gas)
    : recording_(recording), gas_(gas) {
  if (const auto delay_s = recording.number(fact::kDelay, gas.name);
      std::abs(delay_s.value_or(0)) > kLongestDelay_s)
    throw recording.error(delay_key(),
                          phrase("is {:g} s, longer than a breath; check its unit", *delay_s));
  pct = recording.signal(fmt::format("{}_pct", gas.name));
  const Signal smooth = smoothed(pct, 0.05);
  const auto [low, top] = std::ranges::minmax(smooth.samples);
  rise_pct_ = top - low;
  if (rise_pct_ <= kClearRiseInNoise * noise_level(pct)) return;
  const auto half = std::ranges::find_if(
      smooth.samples, [half_pct = (low + top) / 2](double one) { return one > half_pct; });
  arrival_s_ = smooth.time_of(half - smooth.samples.begin());
  // An instrument of our own has its units from the wiring.
  if (recording.text(fact::kDevice)) return;
  const auto stated_pct = recording.number(gas.inspired);
  const Range expected_pct =
      stated_pct ? Range{0.8 * *stated_pct, 1.25 * *stated_pct} : gas.inspired.range;
  const bool is_fraction = expected_pct.holds(100 * rise_pct_) && rise_pct_ < expected_pct.from;
  if (is_fraction || rise_pct_ > 10 * expected_pct.to)
    throw recording.error(phrase("{}_pct reaches {:.3g}, {}: its unit must be per cent", gas.name,
                                 top, is_fraction ? "as a fraction would" : "which is too high"));
}

void GasReading::check_direction(const Signal& volume) const {
  if (!arrival_s_ || recording_.text(fact::kDevice) || !recording_.text(delay_key())) return;
  // However poor the effort, some air goes in behind the gas.
  const auto [fullest_L, emptiest_L] =
      std::ranges::minmax(volume.between(*arrival_s_, *arrival_s_ + 4));
  const double level_L = volume.at(*arrival_s_);
  if (level_L - fullest_L < kLargestValve_L / 5 && emptiest_L - level_L > 2 * kLargestValve_L)
    throw recording_.error(
        phrase("the test gas arrives as the patient breathes out: expiration must be positive "
               "(or add --set expiration=negative), and {} must be right",
               delay_key()));
}

void GasReading::take_off_zero(const HeldBreath& breath) {
  const Line zero =
      zero_on_air(breath).value_or(Line{.mean_y = recording_.number(gas_.zero).value_or(0)});
  zero_moved_pct = zero.slope * (breath.end_s - breath.quiet_s);
  for (std::size_t i = 0; i < pct.size(); ++i) pct.samples[i] -= zero.at(pct.time_of(i));
}

std::optional<Line> GasReading::zero_on_air(const HeldBreath& breath) const {
  const double known_s =
      pct.duration_s() - std::max(0.0, recording_.number(fact::kDelay, gas_.name).value_or(0));
  std::vector<double> times_s;
  std::vector<double> readings_pct;
  for (const Range span_s : breaths_of_air_s(breath)) {
    const double read_pct = median(pct.between(span_s.from, span_s.to));
    if (span_s.to > known_s || std::abs(read_pct) > rise_pct_ / 5) continue;
    times_s.push_back(std::midpoint(span_s.from, span_s.to));
    readings_pct.push_back(read_pct);
  }
  if (times_s.empty()) return std::nullopt;

  const double unnoticed_pct = std::max(noise_level(pct) / 2, rise_pct_ / 2000);
  if (spread(readings_pct) <= unnoticed_pct)
    return Line{.mean_y =
                    std::abs(mean(readings_pct)) > unnoticed_pct / 2 ? mean(readings_pct) : 0};
  const Line line = fit_line(times_s, readings_pct);
  // Without air after the test, a drift is followed only if it is plain.
  const bool is_known = times_s.back() > breath.end_s ||
                        (times_s.size() > 2 && std::abs(line.slope) > 10 * line.slope_error &&
                         spread(readings_pct) > 3 * unnoticed_pct);
  return is_known ? line : Line{.mean_y = line.mean_y};
}

std::optional<Misalignment> find_misalignment(const Recording& recording, const HeldBreath& breath,
                                              const GasReading& tracer, const GasReading& co) {
  if (!tracer.arrival_s() || !co.arrival_s()) return std::nullopt;
  const double valve_share = std::min(0.5, kLargestValve_L / breath.inspired_L());
  const double due_s = breath.time_inspired(valve_share / 10);
  const auto late_s = [&](const GasReading& gas) { return *gas.arrival_s() - due_s; };
  const GasReading& worse = std::abs(late_s(co)) > std::abs(late_s(tracer)) ? co : tracer;
  // While the lungs are empty, the heartbeat may draw the gas in early.
  const double empty_s = breath.time_at(breath.volume.at(breath.empty_s) - kLargestValve_L / 2,
                                        {breath.quiet_s, breath.empty_s});
  const bool are_apart = std::abs(late_s(co) - late_s(tracer)) > kLargestGap_s;
  const bool is_late = *worse.arrival_s() > breath.time_inspired(valve_share) + kHalfResponse_s;
  if (!are_apart && !is_late && *worse.arrival_s() >= empty_s) return std::nullopt;
  return Misalignment{worse.delay_key(), late_s(worse),
                      is_late && !are_apart && recording.text(worse.delay_key()).has_value()};
}

}  // namespace pftlab::gas_transfer
