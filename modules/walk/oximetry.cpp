#include "modules/walk/oximetry.hpp"

#include <cmath>
#include "models/signal/statistics.hpp"

namespace pftlab::walk {

namespace {

// The figures are our own. Blood loses under 2 points a second even in a breath hold, and an
// oximeter averages over several seconds. A loose probe jumps.
constexpr Range kReadable_pct{50, 100};
constexpr Range kHumanPulse{25, 250};
constexpr double kJump_pct = 5;
constexpr double kPulseJump = 30;
constexpr std::size_t kJumpWithin_s = 2;
constexpr std::size_t kLongestArtefact_s = 45;
constexpr std::size_t kLasting_s = 5;

}  // namespace

Oximetry::Oximetry(const Signal& saturation, const Signal* pulse) {
  for (std::size_t second = 0; second <= saturation.duration_s(); ++second) {
    const Samples read = saturation.between(second, second + 1 - saturation.period_s);
    saturation_.push_back(median(read));
    pulse_.push_back(
        pulse == nullptr ? 0 : median(pulse->between(second, second + 1 - pulse->period_s)));
    is_good_.push_back(kReadable_pct.holds(smallest(read)) &&
                       kReadable_pct.holds(saturation_.back()));
  }
  // Some oximeters leave the pulse out altogether.
  if (std::ranges::any_of(pulse_, [](double one) { return kHumanPulse.holds(one); })) {
    for (std::size_t second = 0; second < seconds(); ++second)
      is_good_[second] = is_good_[second] && kHumanPulse.holds(pulse_[second]);
  }
  drop_jumps();
  drop_short_dips();
}

void Oximetry::drop_jumps() {
  const std::vector<bool> was_good = is_good_;
  for (std::size_t to = 1; to < seconds(); ++to) {
    for (std::size_t from = to - std::min(to, kJumpWithin_s); from < to; ++from) {
      const bool jumps = std::abs(saturation_[to] - saturation_[from]) >= kJump_pct ||
                         std::abs(pulse_[to] - pulse_[from]) >= kPulseJump;
      for (std::size_t second = from; jumps && was_good[from] && was_good[to] && second <= to;
           ++second)
        is_good_[second] = false;
    }
  }
}

/// A short stretch between two breaks is the probe's doing, if it lies well under a neighbour.
void Oximetry::drop_short_dips() {
  struct Stretch {
    std::size_t first;
    std::size_t last;
  };
  std::vector<Stretch> stretches;
  for (std::size_t second = 0; second < seconds(); ++second) {
    if (!is_good_[second]) continue;
    if (second == 0 || !is_good_[second - 1]) stretches.push_back({second, second});
    stretches.back().last = second;
  }

  std::optional<double> before_pct;
  for (auto one = stretches.begin(); one != stretches.end(); ++one) {
    const bool falls_in = before_pct >= saturation_[one->first] + kJump_pct - 1;
    const bool rises_out = one + 1 != stretches.end() &&
                           saturation_[one[1].first] >= saturation_[one->last] + kJump_pct - 1;
    if (one->last - one->first < kLongestArtefact_s && (falls_in || rises_out))
      std::fill_n(is_good_.begin() + static_cast<std::ptrdiff_t>(one->first),
                  one->last - one->first + 1, false);
    else
      before_pct = saturation_[one->last];
  }
}

std::vector<double> Oximetry::good(const std::vector<double>& values, Range span_s) const {
  std::vector<double> kept;
  for (auto second = static_cast<std::size_t>(std::max(0.0, std::ceil(span_s.from)));
       second < seconds() && second <= span_s.to; ++second) {
    if (is_good_[second] && values[second] > 0) kept.push_back(values[second]);
  }
  return kept;
}

std::optional<double> Oximetry::usual_pct(Range span_s) const {
  const std::vector<double> values = good(saturation_, span_s);
  return values.size() < kLasting_s ? std::nullopt : std::optional(median(values));
}

std::optional<double> Oximetry::usual_pulse(Range span_s) const {
  const std::vector<double> values = good(pulse_, span_s);
  return values.size() < kLasting_s ? std::nullopt : std::optional(median(values));
}

std::optional<std::pair<double, double>> Oximetry::lowest_pct(Range span_s) const {
  std::optional<std::pair<double, double>> lowest;
  for (std::size_t second = 0; second < seconds(); ++second) {
    // The median of nine seconds is what five of them reached.
    const std::vector<double> around = span_s.holds(second)
                                           ? good(saturation_, {second - 4.0, second + 4.0})
                                           : std::vector<double>();
    if (around.size() < 2 * kLasting_s - 2) continue;
    if (const double pct = median(around); !lowest || pct < lowest->first) lowest = {pct, second};
  }
  return lowest;
}

std::optional<double> Oximetry::highest_pulse(Range span_s) const {
  std::optional<double> highest;
  for (std::size_t second = 0; second < seconds(); ++second) {
    if (span_s.holds(second))
      highest = std::max(highest, usual_pulse({second - 4.0, second + 4.0}));
  }
  return highest;
}

double Oximetry::good_share(Range span_s) const {
  return good(saturation_, span_s).size() / std::max(1.0, span_s.to - span_s.from);
}

}  // namespace pftlab::walk
