#pragma once

#include "apps/services/study/analysis/study.hpp"
#include "models/words/errors.hpp"

namespace pftlab {

/// One index as it is shown.
struct ResultRow {
  std::string index;
  std::string label;
  std::optional<double> value;
  std::optional<double> margin;
  std::optional<Prediction> prediction;
  std::optional<double> later;  ///< In the table's later stage.
  bool overruled = false;       ///< It rests on a trial that was accepted by hand.
  std::string borrowed_from;    ///< The equations, where they are not the table's own.
  std::string test;             ///< That gave it.
  bool typed = false;           ///< In either stage.

  Phrase marked_label() const { return phrase("{}{}", Phrase(label), marks()); }
  std::string marks() const { return std::string(overruled ? "*" : "") + (typed ? "†" : ""); }
  std::optional<Score> score(std::optional<double> of) const {
    return Score::of(index, of, prediction);
  }
  /// Nothing where the equation does not give it.
  std::optional<double> expected(double Prediction::*part) const {
    return prediction ? prediction->given(part) : std::nullopt;
  }
  std::optional<double> z(std::optional<double> of) const {
    return score(of) && prediction->has_z() ? std::optional(score(of)->z) : std::nullopt;
  }
  /// A ratio as a share of its predicted value is easily misread (ATS 2017), and gets none.
  std::optional<double> percent(std::optional<double> of) const;
  bool is_abnormal(std::optional<double> of) const;
};

/// A section of the report or the reading screen.
struct ResultTable {
  Phrase title;
  Stage stage;
  std::optional<Stage> later;  ///< A second stage, which is shown beside the first.
  int place = 0;
  bool is_volumes = false;
  Phrase sources;  ///< The standard and the reference equations.
  Phrase grades;
  std::vector<ResultRow> rows;
  std::vector<Phrase> remarks;  ///< Why a value or a prediction is absent, and overrules.

  bool shows_upper_limit() const;
  void drop_rows(const std::function<bool(const ResultRow&)>& is_unwanted);
  /// Over the column of the first stage.
  Phrase heading() const;
};

/// In the order of the tests. Each method of static volumes has a table for each stage (ATS 2017).
/// Any other section sets each later stage beside its first.
std::vector<ResultTable> result_tables(const Study& study);

}  // namespace pftlab
