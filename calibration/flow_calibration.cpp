#include "calibration/flow_calibration.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "models/signal/fit.hpp"
#include "models/signal/statistics.hpp"
#include "models/study/facts.hpp"

namespace pftlab {
namespace {

constexpr double kLimit_pct = 3;  // ATS/ERS 2019, table 3
constexpr std::array<Range, 4> kBands_L_s{{{0, 1}, {1, 3}, {3, 6}, {6, 12}}};
constexpr std::size_t kMostStoredTerms = 8;

using Pool = std::vector<Stroke*>;

FlowBranch fit_terms(const Pool& pool, std::size_t terms, double syringe_L) {
  double highest = 0;
  for (const Stroke* stroke : pool) highest = std::max(highest, stroke->peak_reading());
  Columns columns(terms, std::vector<double>(pool.size()));
  for (std::size_t row = 0; row < pool.size(); ++row) {
    for (const double reading : pool[row]->readings) {
      double power = reading / highest * pool[row]->period_s;
      for (std::size_t k = 0; k < terms; ++k, power *= std::abs(reading) / highest)
        columns[k][row] += power;
    }
  }
  FlowBranch branch{fit_linear(columns, std::vector<double>(pool.size(), syringe_L)).coefficients,
                    highest};
  for (std::size_t k = 0; k < terms; ++k) branch.coefficients[k] /= std::pow(highest, k + 1);
  return branch;
}

bool always_rises(const FlowBranch& branch) {
  for (int k = 0; k <= 20; ++k) {
    if (branch.flow_L_s(branch.highest_reading * (k + 1) / 20) <=
        branch.flow_L_s(branch.highest_reading * k / 20))
      return false;
  }
  return true;
}

/// As many terms as the number of strokes and the spread of their speeds can bear.
FlowBranch fit_branch(const Pool& pool, std::size_t most_terms, double syringe_L) {
  const auto [slowest, fastest] = std::ranges::minmax(pool, {}, &Stroke::peak_reading);
  const double span = fastest->peak_reading() / slowest->peak_reading();
  std::size_t terms = std::min<std::size_t>(most_terms, pool.size() >= 5 && span > 4   ? 3
                                                        : pool.size() >= 3 && span > 2 ? 2
                                                                                       : 1);
  while (terms > 1 && !always_rises(fit_terms(pool, terms, syringe_L))) --terms;
  return fit_terms(pool, terms, syringe_L);
}

double error_pct(const Stroke& stroke, const FlowBranch& branch, double syringe_L) {
  return 100 * (stroke.volume_L({0, branch, branch}) / syringe_L - 1);
}

/// A short stroke bends the curve towards itself, so each is judged by a fit made without it.
FlowBranch fit_without_outliers(Pool pool, std::size_t most_terms, double syringe_L) {
  const auto worst_error = [&](const Pool& strokes) {
    const FlowBranch branch = fit_branch(strokes, most_terms, syringe_L);
    double worst = 0;
    for (const Stroke* stroke : strokes)
      worst = std::max(worst, std::abs(error_pct(*stroke, branch, syringe_L)));
    return worst;
  };
  const auto without = [&](Stroke* stroke) {
    Pool rest = pool;
    std::erase(rest, stroke);
    return rest;
  };
  for (std::size_t spare = pool.size() / 4; spare > 0 && worst_error(pool) > kLimit_pct / 2;
       --spare) {
    Stroke* suspect =
        std::ranges::min(pool, {}, [&](Stroke* stroke) { return worst_error(without(stroke)); });
    const double error =
        error_pct(*suspect, fit_branch(without(suspect), most_terms, syringe_L), syringe_L);
    if (std::abs(error) <= kLimit_pct) break;
    suspect->problem = phrase("is {:+.1f} % off the others", error);
    pool = without(suspect);
  }
  return fit_branch(pool, most_terms, syringe_L);
}

Pool whole_strokes(std::vector<Stroke>& strokes, std::optional<bool> expiratory) {
  Pool pool;
  for (Stroke& stroke : strokes) {
    if (stroke.problem.empty() && expiratory.value_or(stroke.expiratory) == stroke.expiratory)
      pool.push_back(&stroke);
  }
  return pool;
}

void add_remarks(FlowCalibration& result) {
  for (std::size_t k = 0; k < result.strokes.size(); ++k) {
    const Stroke& stroke = result.strokes[k];
    if (!stroke.problem.empty())
      result.remarks.push_back(phrase("Stroke {} at {:.1f} s {}, and was left out.", k + 1,
                                      stroke.span_s.from, stroke.problem));
  }
  for (const bool expiratory : {true, false}) {
    for (const Range band : kBands_L_s) {
      if (std::ranges::any_of(whole_strokes(result.strokes, expiratory), [&](const Stroke* stroke) {
            return band.holds(stroke->peak_L_s(result.curve));
          }))
        continue;
      result.remarks.push_back(phrase("Not yet covered: {} strokes that peak at {:g} to {:g} L/s.",
                                      expiratory ? "expiratory" : "inspiratory", band.from,
                                      band.to));
    }
  }
}

}  // namespace

FlowCalibration fit_flow(const Recording& recording, std::size_t most_terms) {
  const double syringe_L = recording.required(fact::kSyringe);
  StrokeSeries series = find_strokes(recording);
  FlowCalibration result{{series.zero}, syringe_L, std::move(series.strokes)};
  for (const bool expiratory : {true, false}) {
    const Pool pool = whole_strokes(result.strokes, expiratory);
    if (pool.size() < 2)
      throw recording.error(
          phrase("only {} whole {} strokes were found; make at least two each way, and better "
                 "six at different speeds",
                 pool.size(), expiratory ? "expiratory" : "inspiratory"));
    (expiratory ? result.curve.expiration : result.curve.inspiration) =
        most_terms == 1 ? fit_terms(whole_strokes(result.strokes, {}), 1, syringe_L)
                        : fit_without_outliers(pool, most_terms, syringe_L);
  }
  add_remarks(result);
  return result;
}

CheckRecord record_of(const FlowCalibration& calibration) {
  CheckRecord record{.check = "flow", .remarks = calibration.remarks};
  for (std::size_t k = 0; k < calibration.strokes.size(); ++k) {
    const Stroke& stroke = calibration.strokes[k];
    if (!stroke.problem.empty()) continue;
    record.figures.push_back(
        {phrase("Stroke {}, {} at {:.1f} L/s", k + 1, stroke.expiratory ? "out" : "in",
                stroke.peak_L_s(calibration.curve)),
         100 * (stroke.volume_L(calibration.curve) / calibration.syringe_L - 1),
         "%",
         {-kLimit_pct, kLimit_pct},
         "ATS/ERS 2019, table 3"});
  }
  if (!record.passed())
    record.cause =
        "The strokes disagree. Check the syringe and its connection for a leak, and push it from "
        "stop to stop.";
  store_curve(calibration.curve, record.settings);
  return record;
}

void store_curve(const FlowCurve& curve, Values& settings) {
  settings.set("flow_zero", curve.zero);
  for (const auto& [branch, name] :
       {std::pair(&curve.expiration, "expiration"), {&curve.inspiration, "inspiration"}}) {
    settings.set(fmt::format("{}_highest", name), branch->highest_reading);
    for (std::size_t k = 0; k < branch->coefficients.size(); ++k)
      settings.set(fmt::format("{}_{}", name, k + 1), branch->coefficients[k]);
  }
}

std::optional<FlowCurve> stored_curve(const Values& settings) {
  if (!settings.has("expiration_1") || !settings.has("inspiration_1")) return std::nullopt;
  FlowCurve curve{settings.find("flow_zero").value_or(0)};
  for (const auto& [branch, name] :
       {std::pair(&curve.expiration, "expiration"), {&curve.inspiration, "inspiration"}}) {
    branch->highest_reading = settings.find(fmt::format("{}_highest", name)).value_or(0);
    for (std::size_t k = 1; k <= kMostStoredTerms && settings.has(fmt::format("{}_{}", name, k));
         ++k)
      branch->coefficients.push_back(settings.at(fmt::format("{}_{}", name, k)));
  }
  return curve;
}

}  // namespace pftlab
