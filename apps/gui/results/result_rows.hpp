#pragma once

#include "apps/gui/core/rows.hpp"
#include "apps/services/report/number_text.hpp"
#include "apps/services/study/views/result_tables.hpp"

namespace pftlab {

/// A study's tables as one list: kind (heading, value or remark), label, numbers, score, postScore,
/// tone, and `was`, which tells what other rules gave.
class ResultRows : public Rows {
  Q_OBJECT
  QML_ELEMENT
  QML_UNCREATABLE("A view model makes it")
  /// Over the column of later stages.
  Q_PROPERTY(QString laterHeading MEMBER later_heading_ NOTIFY headingChanged)

 public:
  ResultRows() : Rows({"kind", "label", "numbers", "score", "postScore", "tone", "was"}) {}

  void show(const Study& study, const Study* before, NumberText numbers);

  struct Origin {
    ResultTable table;
    ResultRow row;
  };
  /// Nothing for a heading or a remark.
  const std::optional<Origin>& origin(int place) const { return origins_.at(place); }

 signals:
  void headingChanged();

 private:
  QString later_heading_;
  std::vector<std::optional<Origin>> origins_;
};

}  // namespace pftlab
