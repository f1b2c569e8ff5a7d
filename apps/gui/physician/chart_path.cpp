#include "apps/gui/physician/chart_path.hpp"

#include <QCoreApplication>

#include "apps/services/report/number_text.hpp"

namespace pftlab {
namespace {

struct Words {
  Q_DECLARE_TR_FUNCTIONS(Words)
};

Rows::Row question(const QString& label, const char* index, std::optional<bool> low,
                   const std::optional<Score>& score, std::optional<double> fixed_limit = {}) {
  const QString asked = Words::tr("%1 low?").arg(label);
  if (!low || !score) return {asked, Words::tr("Not known"), "", tone::Open};
  const NumberText numbers;
  return {asked, *low ? Words::tr("Yes") : Words::tr("No"),
          QStringLiteral("%1 %2 %3")
              .arg(numbers.value(index, score->value), *low ? "<" : "≥",
                   numbers.value(index, fixed_limit.value_or(score->prediction.lln))),
          *low ? tone::Outside : tone::Open};
}

}  // namespace

QList<Rows::Row> chart_path(const Study& study) {
  const Scheme scheme = study.reading.scheme;
  const Lows& lows = study.interpretation.lows;
  const ChartScores& scores = study.interpretation.scores;
  const QString capacity = uses_largest_vc(scheme) ? "VC" : "FVC";
  return {question("FEV1/" + capacity, "FEV1_FVC", lows.ratio, scores.ratio,
                   scheme == Scheme::gold ? std::optional(kGoldRatio) : std::nullopt),
          question(capacity, "FVC", lows.capacity, scores.capacity),
          question("TLC", "TLC", lows.tlc, scores.tlc)};
}

}  // namespace pftlab
