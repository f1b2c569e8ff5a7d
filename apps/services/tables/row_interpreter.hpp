#pragma once

#include "apps/services/tables/interpret_table.hpp"
#include "apps/services/tables/person_row.hpp"
#include "apps/services/tables/row_findings.hpp"
#include "models/study/consistency.hpp"
#include "models/study/plausibility.hpp"

namespace pftlab {

/// Turns a row of a table of results into its row of the output. Each thread has a copy.
class RowInterpreter {
 public:
  RowInterpreter(const TableLayout& layout, const TableOptions& options);

  std::string header() const;
  std::vector<Phrase> notices() const;
  void learn_from(const Cells& cells) { row_.learn_sex_letters(cells); }
  /// Whether the row got a pattern.
  bool append_row(const Cells& cells, std::string& text);

 private:
  /// An index that gets its four columns.
  struct Output : RowValue {
    const Equation* equation = nullptr;
    std::optional<std::size_t> column;
    std::optional<std::size_t> twin;  ///< An earlier output with the same prediction.
    const IndexInfo* with_two_units = nullptr;
    std::optional<Prediction> prediction;

    std::string name() const { return std::string(index) + (after ? "_post" : ""); }
  };
  /// Places among the outputs, for one side of the bronchodilator. The last output stands for one
  /// that the table lacks.
  struct Side {
    std::size_t fev1, fvc, vc, ratio, tlc;
  };

  std::size_t place_of(std::string_view index, bool after) const;
  void add_output(std::string_view index, bool after, std::optional<std::size_t> column);
  Side side_of(bool after) const;
  void note(const Phrase& words);
  void check_values();
  void predict();
  VolumeMethod method() const;
  bool append_pattern(std::string& text);
  void append_adjusted(std::string& text) const;
  /// Also notes what a plain yes or no would hide.
  std::string_view read_response();

  const TableLayout& layout_;
  const TableOptions& options_;
  PersonRow row_;
  std::vector<Output> outputs_;
  Side before_{};
  Side after_{};
  bool has_post_ = false;
  /// For each side of the bronchodilator, with the number of its outputs.
  std::vector<std::pair<std::size_t, Plausibility>> checks_;
  std::vector<std::optional<double>> values_;
  std::vector<Phrase> notes_;
  /// The z-scores that allow for Hb, each with the output that it is of.
  std::vector<std::pair<const IndexInfo*, std::size_t>> adjusted_;
  RowFindings findings_;
};

}  // namespace pftlab
