#include "calibration/biological_control.hpp"

#include <fmt/core.h>
#include <algorithm>

#include "calibration/check.hpp"
#include "models/signal/statistics.hpp"
#include "models/study/catalogue.hpp"
#include "models/study/facts.hpp"
#include "models/words/errors.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"
#include "modules/toolkit/bench_steps.hpp"

namespace pftlab {
namespace {

struct ControlKind {
  std::string_view check;
  BiologicalControl control;
};

ControlKind volume_control() {
  return {"biological-control",
          {"",
           {{"FRC", {0, 0.1}}, {"TLC", {0, 0.1}}, {"RV", {0, 0.2}}},
           "ERS/ATS 2023, unconfirmed",
           "The control's volumes have shifted. Ask about their health, repeat, then do the flask "
           "and the dummy lung."}};
}

ControlKind spirometry_control() {
  return {"spirometry-control",
          {"",
           {{"FVC", {0, 0.1}}, {"FEV1", {0, 0.1}}},
           checks::kOwnLimit,
           "The control's spirometry has shifted. Ask about their health, repeat, then do the "
           "checks with the syringe."}};
}

std::vector<double> earlier_results(const QualityLog& log, const CheckRecord& record,
                                    std::string_view index) {
  std::vector<double> earlier;
  for (const CheckRecord& other : log.checks) {
    if (other.check == record.check && same_name(other.equipment, record.equipment) &&
        other.passed() && other.settings.has(index))
      earlier.push_back(other.settings.at(index));
  }
  return earlier;
}

/// A repair may have mended it, and the subject may have left since.
const CheckRecord* standing_failure(const QualityLog& log, std::string_view check) {
  const auto last =
      std::ranges::find(log.checks.rbegin(), log.checks.rend(), check, &CheckRecord::check);
  if (last == log.checks.rend() || last->passed()) return nullptr;
  const bool repaired = std::ranges::any_of(log.entries, [&](const LogEntry& entry) {
    return entry.kind == "repair" && entry.time > last->time;
  });
  return repaired ? nullptr : &*last;
}

/// A steady control shows a fault long before the fixed limit does.
void judge_by_own_scatter(CheckRecord& record, std::string_view index, double value,
                          Samples earlier) {
  constexpr std::size_t kFewestResults = 4;
  constexpr double kLeastScatter =
      0.015;  // A few results may agree by chance, better than anyone does.
  if (earlier.size() < kFewestResults) return;
  const double scatter = std::max(standard_deviation(earlier) / mean(earlier), kLeastScatter);
  const double shift = value / mean(earlier) - 1;
  if (std::abs(shift) <= 3 * scatter) return;
  record.settings.set(kBeyondOwnScatter, 1);
  record.remarks.push_back(phrase(
      "Warning: {} is {:+.1f} % from this control's mean, where their own scatter allows {:.1f} %.",
      index, 100 * shift, 300 * scatter));
}

CheckRecord judge_control(const ControlKind& kind, const Values& measured,
                          const std::string& subject, const QualityLog& log) {
  CheckRecord record{.check = std::string(kind.check), .equipment = std::string(trimmed(subject))};
  bool compared = false;
  for (const auto& [index, limit] : kind.control.limits) {
    const auto value = measured.find(index);
    if (!value) continue;
    const std::vector<double> earlier = earlier_results(log, record, index);
    compared = compared || !earlier.empty();
    record.settings.set(index, value);
    judge_by_own_scatter(record, index, *value, earlier);
    const double usual = earlier.empty() ? *value : mean(earlier);
    const double share =
        limit.absolute > 0 ? std::min(limit.share, limit.absolute / usual) : limit.share;
    record.figures.push_back(checks::within(phrase("{} against their mean", index),
                                            100 * (*value / usual - 1), "%", 100 * share,
                                            kind.control.clause));
    if (earlier.empty())
      record.remarks.push_back(phrase("{} {} is this subject's first, and sets their baseline.",
                                      index, format_with_unit(index, *value)));
  }
  if (const CheckRecord* failed = standing_failure(log, kind.check);
      failed != nullptr && !compared && !record.figures.empty())
    throw InputError(
        phrase("the control {} has failed, and a new subject's first result cannot clear that; "
               "test {} again, or enter the repair in the logbook first",
               excerpt(failed->equipment), excerpt(failed->equipment)));
  if (!record.passed()) record.cause = kind.control.cause;
  return record;
}

}  // namespace

CheckRecord judge_biological_control(const Values& measured, const std::string& subject,
                                     const QualityLog& log) {
  CheckRecord record = judge_control(volume_control(), measured, subject, log);
  if (record.figures.empty()) throw InputError("these recordings give no FRC, TLC or RV");
  return record;
}

std::vector<CheckRecord> judge_controls(const Values& measured, const std::string& subject,
                                        const QualityLog& log) {
  std::vector<CheckRecord> records{judge_control(volume_control(), measured, subject, log),
                                   judge_control(spirometry_control(), measured, subject, log)};
  for (const Check& check : all_checks()) {
    if (check.control)
      records.push_back(judge_control({check.id, *check.control}, measured, subject, log));
  }
  std::erase_if(records, [](const CheckRecord& record) { return record.figures.empty(); });
  if (records.empty()) throw InputError("these recordings give no FVC, FEV1, FRC, TLC or RV");
  return records;
}

}  // namespace pftlab
