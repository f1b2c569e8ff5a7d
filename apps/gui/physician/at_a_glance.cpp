#include "apps/gui/physician/at_a_glance.hpp"

#include <QCoreApplication>
#include "apps/services/report/plot/qt_text.hpp"
#include "apps/services/study/views/result_tables.hpp"

namespace pftlab {

namespace {

constexpr qsizetype kMostTiles = 7;

QString last_value(const Study& study, const ResultRow& row, NumberText numbers) {
  const Visit* last = nullptr;
  for (const Visit& visit : study.earlier) {
    if (value_at(visit, row.index, false) && (last == nullptr || visit.date > last->date))
      last = &visit;
  }
  return last == nullptr ? ""
                         : numbers.value(row.index, value_at(*last, row.index, false)) + " · " +
                               figure(to_string(last->date));
}

}  // namespace

QList<Rows::Row> main_numbers(const Study& study, NumberText numbers) {
  QList<Rows::Row> tiles;
  std::vector<std::string> taken;
  for (const ResultTable& table : result_tables(study)) {
    for (const ResultRow& row : table.rows) {
      const bool is_main =
          std::ranges::count(std::array{"FEV1", "FVC", "FEV1_FVC", "TLC"}, row.index) > 0 ||
          (table.place >= kFurtherTestsPlace && &row == &table.rows.front());
      if (!is_main || !row.value || std::ranges::count(taken, row.index) > 0 ||
          tiles.size() == kMostTiles)
        continue;
      taken.push_back(row.index);
      const auto z = row.z(row.value);
      tiles << Rows::Row{shown(row.marked_label()),
                         numbers.value(row.index, row.value) + " " + numbers.unit(row.index),
                         z ? "z " + NumberText::fixed(*z, 1) : "", last_value(study, row, numbers),
                         row.is_abnormal(row.value) ? tone::Outside : tone::None};
    }
  }
  return tiles;
}

QList<Rows::Row> dosing_steps(const Study& study) {
  QList<Rows::Row> rows;
  for (const DosingResult::Step& step :
       study.dosing ? study.dosing->steps : std::vector<DosingResult::Step>())
    rows << Rows::Row{shown(step.label), step.fev1_L ? NumberText::fixed(*step.fev1_L, 2) : "–",
                      step.fall_pct ? NumberText::fixed(*step.fall_pct, 1) : ""};
  return rows;
}

}  // namespace pftlab
