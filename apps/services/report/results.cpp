#include "apps/services/report/plot/plot_painter.hpp"
#include "apps/services/report/sections.hpp"
#include "models/study/catalogue.hpp"

namespace pftlab {

namespace {

constexpr double kCurveWidth = 62 * kMm;
constexpr double kCurveHeight = 38 * kMm;

/// The curve that a test shows with its table, in one stage.
std::optional<Plot> curve_of(const Study& study, const ResultTable& table, const Stage& stage) {
  for (const Section& section : study.sections) {
    if (table.rows.empty() || section.info().id != table.rows.front().test ||
        section.stage() != stage || !section.info().section.shows_curve)
      continue;
    std::vector<Plot> plots = section.plots();
    std::erase_if(plots, [&](const Plot& plot) {
      return !plot.summary && plot.trial != section.result.best_trial;
    });
    if (plots.empty()) continue;
    plots.back().handles.clear();
    return plots.back();
  }
  return std::nullopt;
}

/// A table with its curve beside it. One of two stages leaves no room there, so the curves that sum
/// up each stage stand below it.
struct Block {
  Block(const Study& study, const ResultTable& its_table, const Layout& layout) : table(its_table) {
    if (!layout.has(Layout::Picture::tests)) return;
    if (!table.later) {
      beside = curve_of(study, table, table.stage);
      return;
    }
    for (const Stage& stage : {table.stage, *table.later}) {
      auto curve = curve_of(study, table, stage);
      if (!curve || !curve->summary) continue;
      curve->title = stage == table.stage ? table.heading() : stage.heading();
      below.push_back(std::move(*curve));
    }
  }

  double table_width(const Document& document) const {
    return document.width() - (beside ? kCurveWidth : 0);
  }
  double upper_height(const Document& document) const {
    return std::max(beside ? kCurveHeight : 0,
                    table_height(document, table, table_width(document)));
  }
  double height(const Document& document) const {
    return upper_height(document) + (below.empty() ? 0 : kCurveHeight);
  }

  void draw(Document& document, const ReportOptions& options) const {
    document.need(height(document));
    const double width = table_width(document);
    draw_table(document, {0, document.y()}, width, table, options);
    if (beside)
      draw_plot(document.painter(),
                {width + 3 * kMm, document.y() + 1.5 * kMm, kCurveWidth - 3 * kMm,
                 upper_height(document) - 1.5 * kMm},
                *beside, document.style());
    for (std::size_t k = 0; k < below.size(); ++k)
      draw_plot(
          document.painter(),
          {k * width / 2, document.y() + upper_height(document), width / 2 - 3 * kMm, kCurveHeight},
          below[k], document.style());
    document.advance(height(document));
  }

  const ResultTable& table;
  std::optional<Plot> beside;
  std::vector<Plot> below;
};

}  // namespace

std::vector<ResultTable> tables_for(const Study& study, const Layout& layout) {
  if (!layout.has(Layout::Part::results)) return {};
  std::vector<ResultTable> tables = result_tables(study);
  if (layout.rows.empty()) return tables;

  const auto place_of = [&](const ResultRow& row) {
    const IndexInfo index = index_info(row.index);
    return std::ranges::find(layout.rows, index.view_of.empty() ? index.id : index.view_of) -
           layout.rows.begin();
  };
  for (ResultTable& table : tables) {
    table.drop_rows([&](const ResultRow& row) { return place_of(row) == std::ssize(layout.rows); });
    std::ranges::stable_sort(table.rows, {}, place_of);
  }
  std::erase_if(tables, [](const ResultTable& table) { return table.rows.empty(); });
  std::ranges::stable_sort(tables, {},
                           [&](const ResultTable& table) { return place_of(table.rows.front()); });
  return tables;
}

void draw_results(Document& document, const Study& study, const ReportOptions& options,
                  double reserved) {
  // The static volumes stand beside the curves of spirometry, or else those follow its table.
  const std::vector<ResultTable> tables = tables_for(study, options.layout);
  const auto first_volumes = std::ranges::find_if(tables, &ResultTable::is_volumes);
  const auto curves_at = first_volumes != tables.end()
                             ? first_volumes
                             : std::ranges::find_if(tables, [](const ResultTable& table) {
                                 return table.place >= kVolumesPlace;
                               });

  std::vector<ResultTable> volumes;
  std::vector<Block> later;
  for (auto table = tables.begin(); table != tables.end(); ++table) {
    if (table->is_volumes)
      volumes.push_back(*table);
    else if (table < curves_at)
      Block(study, *table, options.layout).draw(document, options);
    else
      reserved += later.emplace_back(study, *table, options.layout).height(document);
  }
  draw_volumes_and_curves(document, study, volumes, document.room() - reserved, options);
  for (const Block& block : later) block.draw(document, options);
}

}  // namespace pftlab
