#include "models/physiology/emptying.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include "models/signal/curve_fit.hpp"
#include "models/signal/statistics.hpp"

namespace pftlab {
namespace {

constexpr std::size_t kFewestSlices = 6;
constexpr std::size_t kRateScore = UnevenLung::kScores;
constexpr std::size_t kMatchingScore = kRateScore + 1;
constexpr std::size_t kOrderScore = kMatchingScore + 1;
constexpr std::size_t kFrontScore = kOrderScore + 1;
constexpr std::size_t kShrinkingScore = kFrontScore + 1;
constexpr std::size_t kEmptyingScores = kShrinkingScore + 1;

// The share of a lung's transfer factor that does not shrink with it (Johnson, Respir Med
// 2000;94:28).
constexpr double kKeptWhenEmpty = 0.58;
// Our own. A unit's uptake, and its lead in the breath out, go as these powers of its ventilation.
constexpr double kUsualMatching = 0.2;
constexpr double kUsualLead = 0.5;

/// The recording cannot tell these apart, so both are fitted.
enum class Emptying {
  by_what_is_left,  ///< Each unit has a time constant.
  by_turns,         ///< The flow passes from the quick units to the slow ones.
};

class EmptyingLung {
 public:
  using PerUnit = UnevenLung::PerUnit;

  EmptyingLung(const HeldGases& breath, Samples scores)
      : breath_(breath),
        empty_(about_empty_L(breath), scores),
        dead_space_L_(breath.dead_space_L + 0.02 * scores[kFrontScore]),
        lead_(kUsualLead + 0.1 * scores[kOrderScore]),
        kept_(kKeptWhenEmpty + 0.1 * scores[kShrinkingScore]) {
    const HeldGases::Slice& first = breath.slices.front();
    const double usual_per_s =
        std::log(first.tracer / first.absorbed) / (breath.left_s.front() - mean(breath.entered_s));
    for (std::size_t k = 0; k < UnevenLung::kUnits; ++k) {
      full_L_.at(k) = empty_.volume_L.at(k) + empty_.ventilation.at(k) * breath.inspired_L;
      rate_per_s_.at(k) =
          usual_per_s * std::exp(0.5 * scores[kRateScore]) *
          std::pow(empty_.specific.at(k), kUsualMatching + 0.15 * scores[kMatchingScore]);
    }
  }

  double cleared_L_s() const {
    return std::inner_product(full_L_.begin(), full_L_.end(), rate_per_s_.begin(), 0.0);
  }
  double alveolar_L() const { return std::reduce(full_L_.begin(), full_L_.end()); }
  double spread() const { return empty_.spread; }

  /// The tracer and the absorbed gas as they leave the alveoli, with the volume for their time.
  std::pair<Signal, Signal> breathe_out(Emptying way) const {
    const std::vector<double>& left_s = breath_.left_s;
    const double step_L = breath_.expired_L / (left_s.size() - 1);
    PerUnit volume_L = full_L_;
    PerUnit absorbed = absorbed_after_hold();
    std::pair<Signal, Signal> gases{{{}, step_L}, {{}, step_L}};
    for (std::size_t i = 0; i + 1 < left_s.size(); ++i) {
      const PerUnit flow = flows(way, volume_L, (i + 0.5) * step_L / breath_.inspired_L);
      double tracer = 0;
      double other = 0;
      for (std::size_t k = 0; k < UnevenLung::kUnits; ++k) {
        volume_L.at(k) = std::max(empty_.volume_L.at(k), volume_L.at(k) - flow.at(k) * step_L);
        const double half_step =
            std::exp(-rate_at(k, volume_L.at(k)) * (left_s[i + 1] - left_s[i]) / 2);
        tracer += flow.at(k) * empty_.ventilation.at(k) * (breath_.inspired_L - dead_space_L_) /
                  full_L_.at(k);
        other += flow.at(k) * absorbed.at(k) * half_step;
        absorbed.at(k) *= half_step * half_step;
      }
      gases.first.samples.push_back(tracer);
      gases.second.samples.push_back(other);
    }
    return gases;
  }

  /// Where on those curves the gas lies that passes the lips at this volume.
  double place_of(double expired_L) const {
    return expired_L - dead_space_L_ - breath_.expired_L / (breath_.left_s.size() - 1) / 2;
  }

 private:
  static double about_empty_L(const HeldGases& breath) {
    const double first_L = (breath.inspired_L - breath.dead_space_L) / breath.slices.front().tracer;
    return 1.3 * std::max(first_L - breath.inspired_L, 0.1 * first_L);
  }

  double rate_at(std::size_t unit, double volume_L) const {
    return rate_per_s_.at(unit) * (1 - kept_ + kept_ * full_L_.at(unit) / volume_L);
  }

  PerUnit absorbed_after_hold() const {
    const std::vector<double>& entered_s = breath_.entered_s;
    const double part_L = breath_.inspired_L / entered_s.size();
    PerUnit share{};
    for (std::size_t i = 0; i < entered_s.size(); ++i) {
      const double in_L = (i + 1) * part_L;
      const double lasts_s =
          (i + 1 < entered_s.size() ? entered_s[i + 1] : breath_.left_s.front()) - entered_s[i];
      for (std::size_t k = 0; k < UnevenLung::kUnits; ++k) {
        const double ventilation = empty_.ventilation.at(k);
        share.at(k) += ventilation * std::clamp(in_L - dead_space_L_, 0.0, part_L) / full_L_.at(k);
        share.at(k) *= std::exp(-rate_at(k, empty_.volume_L.at(k) + ventilation * in_L) * lasts_s);
      }
    }
    return share;
  }

  PerUnit flows(Emptying way, const PerUnit& volume_L, double progress) const {
    PerUnit flow{};
    for (std::size_t k = 0; k < UnevenLung::kUnits; ++k) {
      const double left_L = std::max(1e-9, volume_L.at(k) - empty_.volume_L.at(k));
      const double ventilation = empty_.ventilation.at(k);
      flow.at(k) = way == Emptying::by_what_is_left
                       ? left_L * std::pow(empty_.specific.at(k), lead_)
                       : ventilation * std::pow(empty_.specific.at(k), lead_ * (1 - 2 * progress)) *
                             std::tanh(10 * left_L / (ventilation * breath_.inspired_L));
    }
    const double all = std::reduce(flow.begin(), flow.end());
    for (double& one : flow) one /= all;
    return flow;
  }

  const HeldGases& breath_;
  UnevenLung empty_;
  double dead_space_L_;
  double lead_;
  double kept_;
  PerUnit full_L_{};
  PerUnit rate_per_s_{};
};

WholeUptake fitted_by(Emptying way, const HeldGases& breath) {
  // A steep plateau has more in its shape than eight units can follow.
  const auto [low, high] = std::ranges::minmax(breath.slices, {}, &HeldGases::Slice::tracer);
  const double error = 0.003 + 0.06 * (high.tracer - low.tracer);
  const CurveFit fit = fit_curve(kEmptyingScores, [&](Samples scores) {
    const EmptyingLung lung(breath, scores);
    const auto [tracer, absorbed] = lung.breathe_out(way);
    std::vector<double> residuals;
    for (const HeldGases::Slice& slice : breath.slices) {
      const double place_L = lung.place_of(slice.expired_L);
      residuals.push_back((tracer.at(place_L) - slice.tracer) / error);
      residuals.push_back(
          std::log(tracer.at(place_L) / absorbed.at(place_L) * slice.absorbed / slice.tracer) /
          (1.5 * error));
    }
    return residuals;
  });
  const EmptyingLung lung(breath, fit.scores);
  const double own = fit.standard_error(
      [&](Samples scores) { return EmptyingLung(breath, scores).cleared_L_s(); });
  // The units that the gas hardly reaches may take it up in any way.
  const double unseen = 0.05 * std::pow(lung.spread(), 2) * lung.cleared_L_s();
  return {{lung.cleared_L_s(), std::hypot(own, unseen)}, lung.alveolar_L()};
}

}  // namespace

std::optional<WholeUptake> fit_emptying(const HeldGases& breath) {
  const auto is_sound = [](const HeldGases::Slice& slice) {
    return slice.absorbed > 0 && slice.tracer > slice.absorbed;
  };
  if (breath.slices.size() < kFewestSlices || !std::ranges::all_of(breath.slices, is_sound))
    return std::nullopt;
  const WholeUptake one = fitted_by(Emptying::by_what_is_left, breath);
  const WholeUptake other = fitted_by(Emptying::by_turns, breath);
  const Estimate& a = one.cleared_L_s;
  const Estimate& b = other.cleared_L_s;
  return WholeUptake{
      {std::midpoint(a.value, b.value),
       std::hypot(std::midpoint(a.standard_error, b.standard_error), (a.value - b.value) / 2)},
      std::midpoint(one.alveolar_L, other.alveolar_L)};
}

}  // namespace pftlab
