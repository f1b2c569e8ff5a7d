#include "models/physiology/mixing.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include "models/signal/curve_fit.hpp"
#include "models/signal/statistics.hpp"

namespace pftlab {
namespace {

constexpr std::size_t kFewestBreaths = 8;
constexpr std::size_t kDeadSpaceScore = UnevenLung::kScores;
constexpr std::size_t kExchangeScore = kDeadSpaceScore + 1;
constexpr std::size_t kLagScore = kExchangeScore + 1;
constexpr std::size_t kLeakScore = kLagScore + 1;

// The errors of a breath are set well above its noise, since neighbours share the model's faults.
constexpr double kCircuitErrorPerLung = 0.003;
constexpr double kWashoutError = 0.04;
constexpr double kBeforeMeterFollows_s = 15;
constexpr double kEvenSpread = 0.35;
constexpr double kClearErrors = 2.5;
// No lung is quite the model's, least of all in its slowest part.
constexpr double kModelErrorPerSpread = 0.036;

/// The share of new gas in each unit, breath by breath.
class MixingLung {
 public:
  MixingLung(double about_L, double tidal_L, double exchange_L_min, Samples scores)
      : lung_(about_L, scores),
        dead_space_L_(std::min(0.22, 0.4 * tidal_L) * std::exp(0.25 * scores[kDeadSpaceScore])),
        exchange_L_s_(exchange_L_min / 60 * (1 + 0.2 * scores[kExchangeScore])) {}

  void breathe(double inspired_L, double duration_s, double supplied) {
    const double again_L = std::min(dead_space_L_, inspired_L);
    const double entering_L = again_L * expired_ + (inspired_L - again_L) * supplied;
    expired_ = 0;
    for (std::size_t k = 0; k < UnevenLung::kUnits; ++k) {
      const double share = lung_.ventilation.at(k);
      const double volume_L = lung_.volume_L.at(k);
      const double lost_L = exchange_L_s_ * duration_s * share * new_.at(k);
      new_.at(k) =
          (new_.at(k) * volume_L + share * entering_L - lost_L) / (volume_L + share * inspired_L);
      exchanged_L_ += lost_L;
      expired_ += share * new_.at(k);
    }
  }

  double held_L() const {
    return std::inner_product(new_.begin(), new_.end(), lung_.volume_L.begin(),
                              dead_space_L_ * expired_);
  }
  double whole_L() const {
    return std::reduce(lung_.volume_L.begin(), lung_.volume_L.end(), dead_space_L_);
  }
  double exchanged_L() const { return exchanged_L_; }
  /// The first gas in a breath out of this size.
  double cleared_by_L(double expired_L) const {
    return (1 - expired_) * std::max(expired_L - dead_space_L_, 0.1 * expired_L);
  }
  double model_error_L() const { return kModelErrorPerSpread * lung_.spread * whole_L(); }

 private:
  UnevenLung lung_;
  double dead_space_L_;
  double exchange_L_s_;
  UnevenLung::PerUnit new_{};
  double expired_ = 0;
  double exchanged_L_ = 0;
};

template <typename Kind>
double usual_breath_L(std::span<const Kind> breaths) {
  std::vector<double> sizes_L(breaths.size());
  std::ranges::transform(breaths, sizes_L.begin(), &Breath::inspired_L);
  return median(sizes_L);
}

class CircuitModel {
 public:
  explicit CircuitModel(const ClosedCircuit& run)
      : run_(run),
        tidal_L_(usual_breath_L(run.breaths)),
        end_s_(run.breaths.back().end.time_s),
        last_(run.tracer.at(end_s_)),
        apparent_L_(run.circuit_L * (1 / last_ - 1)) {}

  bool can_be_fitted() const { return last_ > 0.05 && apparent_L_ > 0.2; }

  CurveFit fit(std::size_t parameters) const {
    return fit_curve(parameters, [&](Samples scores) {
      std::vector<double> residuals;
      follow(scores, &residuals);
      return residuals;
    });
  }

  MixingLung follow(Samples scores, std::vector<double>* residuals = nullptr) const {
    MixingLung lung(apparent_L_, tidal_L_, run_.exchange_L_min, scores);
    const double lag_s = 5 + 3 * scores[kLagScore];
    const double leak_L_s = scores.size() > kLeakScore ? leak_L_min(scores) / 60 : 0;
    const double error_L =
        std::hypot(kCircuitErrorPerLung * apparent_L_, run_.reading_error * run_.circuit_L);
    double leaked_L = 0;
    for (const Breath& breath : run_.breaths) {
      const double time_s = breath.end.time_s;
      const double supplied = run_.tracer.at(time_s - breath.duration_s() / 2 + lag_s);
      lung.breathe((breath.inspired_L() + breath.expired_L()) / 2, breath.duration_s(), supplied);
      leaked_L += leak_L_s * breath.duration_s() * supplied;
      if (residuals == nullptr ||
          time_s < run_.breaths.front().start.time_s + kBeforeMeterFollows_s)
        continue;
      const double gone_L = run_.circuit_L * (1 - run_.tracer.at(time_s + lag_s));
      residuals->push_back((lung.held_L() + lung.exchanged_L() + leaked_L - gone_L) / error_L);
    }
    return lung;
  }

  static double leak_L_min(Samples scores) { return 0.5 * scores[kLeakScore]; }

  double shortfall_L(Samples scores) const { return follow(scores).whole_L() - apparent_L_; }
  double taken_up_L(Samples scores) const { return follow(scores).exchanged_L() / last_; }

  Signal forecast(Samples scores) const {
    constexpr double kAhead_s = 900;
    MixingLung lung = follow(scores);
    Signal ahead{{last_}, (end_s_ - run_.breaths.front().start.time_s) / run_.breaths.size()};
    while (ahead.duration_s() < kAhead_s) {
      const double before_L = lung.held_L() + lung.exchanged_L();
      lung.breathe(tidal_L_, ahead.period_s, ahead.samples.back());
      ahead.samples.push_back(ahead.samples.back() -
                              (lung.held_L() + lung.exchanged_L() - before_L) / run_.circuit_L);
    }
    return ahead;
  }

 private:
  const ClosedCircuit& run_;
  double tidal_L_;
  double end_s_;
  double last_;
  double apparent_L_;
};

std::optional<CircuitModel> model_of(const ClosedCircuit& run) {
  if (run.breaths.size() < kFewestBreaths ||
      run.breaths.back().end.time_s < run.breaths.front().start.time_s + 2 * kBeforeMeterFollows_s)
    return std::nullopt;
  const CircuitModel model(run);
  return model.can_be_fitted() ? std::optional(model) : std::nullopt;
}

/// A fit that is worse than its errors allow is that much less sure.
double error_of(const CurveFit& fit, const std::function<double(Samples)>& quantity) {
  return std::max(1.0, fit.misfit) * fit.standard_error(quantity);
}

}  // namespace

std::optional<CircuitMixing> fit_mixing(const ClosedCircuit& run) {
  const auto model = model_of(run);
  if (!model) return std::nullopt;
  const CurveFit fit = model->fit(kLagScore + 1);
  const auto shortfall_L = [&](Samples scores) { return model->shortfall_L(scores); };
  return CircuitMixing{
      {shortfall_L(fit.scores),
       std::hypot(error_of(fit, shortfall_L), model->follow(fit.scores).model_error_L())},
      model->taken_up_L(fit.scores),
      model->forecast(fit.scores)};
}

std::optional<bool> loses_tracer(const ClosedCircuit& run) {
  const auto model = model_of(run);
  if (!model) return std::nullopt;
  const CurveFit fit = model->fit(kLeakScore + 1);
  // An even lung has no slow part to blame, so any loss counts.
  const bool is_even = UnevenLung(1, fit.scores).spread < kEvenSpread;
  // Slow gas that the model does not know fills over the same minutes, and looks like a leak.
  const double minutes = (run.breaths.back().end.time_s - run.breaths.front().start.time_s) / 60;
  const double error_L_min = std::hypot(error_of(fit, CircuitModel::leak_L_min),
                                        model->follow(fit.scores).model_error_L() / minutes);
  return CircuitModel::leak_L_min(fit.scores) > (is_even ? 0 : kClearErrors * error_L_min);
}

std::optional<Estimate> fit_washout(std::span<const WashoutBreath> breaths, double exchange_L_min) {
  double cleared_L = 0;
  for (const WashoutBreath& breath : breaths) cleared_L += breath.cleared_L;
  if (breaths.size() < kFewestBreaths || cleared_L <= 0) return std::nullopt;
  const double tidal_L = usual_breath_L(breaths);

  const auto follow = [&](Samples scores, std::vector<double>& residuals) {
    MixingLung lung(cleared_L, tidal_L, exchange_L_min, scores);
    for (const WashoutBreath& breath : breaths) {
      lung.breathe(breath.inspired_L(), breath.duration_s(), 1);
      // A shallow breath or a sigh does not sample the units as the others do.
      if (breath.tidal && breath.cleared_L > 0)
        residuals.push_back(std::log(lung.cleared_by_L(breath.expired_L()) / breath.cleared_L) /
                            kWashoutError);
    }
    return lung;
  };
  std::vector<double> unused;
  if (follow(std::vector<double>(kExchangeScore + 1), unused); unused.size() < kFewestBreaths)
    return std::nullopt;
  const CurveFit fit = fit_curve(kExchangeScore + 1, [&](Samples scores) {
    std::vector<double> residuals;
    follow(scores, residuals);
    return residuals;
  });

  // What came out was measured. The model adds only what stayed in, and what the blood gave.
  const auto whole_L = [&](Samples scores) {
    const MixingLung lung = follow(scores, unused);
    return cleared_L - lung.exchanged_L() + lung.whole_L() - lung.held_L();
  };
  return Estimate{whole_L(fit.scores),
                  std::hypot(error_of(fit, whole_L), follow(fit.scores, unused).model_error_L())};
}

}  // namespace pftlab
