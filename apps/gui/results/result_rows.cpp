#include "apps/gui/results/result_rows.hpp"

#include <QCoreApplication>
#include <cmath>

#include "apps/gui/core/translation.hpp"
#include "models/study/catalogue.hpp"

namespace pftlab {
namespace {

const double kNone = std::nan("");

QString fixed_or_empty(std::optional<double> number, int decimals) {
  return number ? NumberText::fixed(*number, decimals) : "";
}

/// The value, its limits, the predicted value, per cent and z; then the later value, per cent and
/// z.
QStringList cells_of(const ResultRow& row, NumberText numbers) {
  const auto expected = [&](double Prediction::*part) {
    return numbers.value(row.index, row.expected(part));
  };
  return {numbers.value(row.index, row.value),
          expected(&Prediction::lln),
          index_info(row.index).abnormal == Abnormal::low ? "" : expected(&Prediction::uln),
          expected(&Prediction::predicted),
          fixed_or_empty(row.percent(row.value), 0),
          fixed_or_empty(row.z(row.value), 2),
          numbers.value(row.index, row.later),
          fixed_or_empty(row.percent(row.later), 0),
          fixed_or_empty(row.z(row.later), 2)};
}

QString earlier_text(const ResultTable& table, const ResultRow& row,
                     const std::vector<ResultTable>& before, NumberText numbers) {
  for (const ResultTable& other : before) {
    const auto old = std::ranges::find(other.rows, row.index, &ResultRow::index);
    if (other.title != table.title || old == other.rows.end()) continue;
    const QStringList cells = cells_of(*old, numbers);
    if (cells == cells_of(row, numbers)) return {};
    return cells[5].isEmpty()
               ? QCoreApplication::translate("Results", "was %1").arg(cells[0])
               : QCoreApplication::translate("Results", "was %1, LLN %2, predicted %3, z %4")
                     .arg(cells[0], cells[1], cells[3], cells[5]);
  }
  return {};
}

QStringList lines_of(const DosingResult& dosing) {
  QStringList lines{shown(dosing.outcome)};

  for (const Phrase& remark : dosing.remarks) lines << shown(remark);
  return lines;
}

}  // namespace

void ResultRows::show(const Study& study, const Study* before, NumberText numbers) {
  const auto old_tables = before == nullptr ? std::vector<ResultTable>() : result_tables(*before);
  QList<Row> rows;
  origins_.clear();
  const auto add_text = [&](const char* kind, const QString& text, const QString& aside) {
    rows << Row{kind, text, QStringList(), kNone, kNone, tone::None, aside};
    origins_.emplace_back();
  };
  const std::vector<ResultTable> tables = result_tables(study);
  QStringList headings;
  for (const ResultTable& table : tables) {
    if (table.later) headings << shown(table.later->heading());
  }
  headings.removeDuplicates();
  later_heading_ = headings.size() > 1 ? tr("Later") : headings.value(0);
  for (const ResultTable& table : tables) {
    const bool names_later = headings.size() > 1 && table.later && &table == tables.data();
    add_text("heading", shown(names_later ? in_stage(table.title, *table.later) : table.title),
             table.grades.empty()
                 ? ""
                 : QCoreApplication::translate("Results", "Grades: %1").arg(shown(table.grades)));
    for (const ResultRow& row : table.rows) {
      const QString unit = numbers.unit(row.index);
      rows << Row{"value",
                  shown(row.label) + to_qt(row.marks()) + (unit.isEmpty() ? "" : " (" + unit + ")"),
                  cells_of(row, numbers),
                  row.z(row.value).value_or(kNone),
                  row.z(row.later).value_or(kNone),
                  row.is_abnormal(row.value) ? tone::Outside : tone::None,
                  earlier_text(table, row, old_tables, numbers)};
      origins_.emplace_back(Origin{table, row});
    }
    add_text("remark", shown(table.sources), "");
    for (const Phrase& remark : table.remarks) add_text("remark", shown(remark), "");
  }
  if (study.dosing) {
    add_text("heading", shown(study.dosing->title), to_qt(study.dosing->standard));
    for (const QString& line : lines_of(*study.dosing)) add_text("remark", line, "");
  }
  set(std::move(rows));
  emit headingChanged();
}

}  // namespace pftlab
