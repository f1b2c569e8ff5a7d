#pragma once

#include "apps/services/tables/table_layout.hpp"
#include "models/study/subject.hpp"

namespace pftlab {

/// Reads the rows of a table with one person, or one visit, in each.
class PersonRow {
 public:
  PersonRow(const TableLayout& layout, const TableMapping& mapping);

  /// Under a Spanish header, M is masculino beside F, and mujer beside H or V. Call it with the
  /// first rows, before any is read.
  void learn_sex_letters(const Cells& cells);
  /// A cell that cannot be trusted is left out, and named in `problems`.
  void read(const Cells& cells);

  const Subject& subject() const { return subject_; }

  std::optional<double> arm_span_cm() const { return arm_span_cm_; }
  /// As in Header.
  std::string_view method() const { return method_; }
  /// In the catalogue's unit; `column` counts the layout's indices.
  std::optional<double> value(std::size_t column) const { return values_[column]; }
  const std::vector<Phrase>& problems() const { return problems_; }

 private:
  std::string_view cell(const Cells& cells, Fact fact) const;
  std::optional<double> read_number(const Cells& cells, const TableLayout::Column& column);
  std::optional<double> read_index(const Cells& cells, const TableLayout::Column& column);
  std::optional<Date> read_date(const Cells& cells, Fact fact);
  std::optional<Sex> read_sex(std::string_view text);
  void read_subject(const Cells& cells);
  void read_circumstances(const Cells& cells);

  const TableLayout& layout_;
  std::vector<std::pair<std::string, Sex>> sex_codes_;  ///< And the words met so far.
  bool m_is_ambiguous_ = false;
  bool has_gli_codes_ = false;
  DateOrder date_order_;

  bool has_circumstances_ = false;
  Subject subject_;

  std::optional<double> arm_span_cm_;
  std::string_view method_;
  std::vector<std::optional<double>> values_;
  std::vector<Phrase> problems_;
};

}  // namespace pftlab
