#include <fmt/format.h>
#include <array>
#include <ranges>

#include "apps/services/archive/lab_quality.hpp"
#include "apps/services/report/document.hpp"
#include "models/words/parse.hpp"

namespace pftlab {
namespace {

using Groups = std::map<std::string, QualityTally>;

constexpr double kRowHeight = 5 * kMm;

/// So that the plot's months are evenly spaced in time.
Groups with_empty_months(Groups months) {
  if (months.empty()) return months;
  const Date last = parse_date(months.rbegin()->first + "-01");
  for (Date day = parse_date(months.begin()->first + "-01"); day < last;
       day += std::chrono::months(1))
    months.try_emplace(to_string(day).substr(0, 7));
  return months;
}

void draw_month_plot(Document& page, const Groups& months) {
  constexpr double height = 48 * kMm;
  constexpr std::ptrdiff_t most_months = 36;
  const std::ptrdiff_t shown = std::min(std::ssize(months), most_months);
  const QRectF area(12 * kMm, page.y() + 4 * kMm, page.width() - 12 * kMm, height);
  for (int percent = 0; percent <= 100; percent += 25) {
    const double y = area.bottom() - height * percent / 100;
    page.rule(area.left(), area.right(), y, percent == 0);
    page.line({0, y - 2 * kMm, 10 * kMm, 4 * kMm}, to_qt(fmt::format("{} %", percent)), kSmall,
              Qt::AlignRight);
  }
  const double step = area.width() / static_cast<double>(std::max<std::ptrdiff_t>(shown, 6));
  int place = 0;
  for (const auto& [month, tally] : months | std::views::drop(std::ssize(months) - shown)) {
    const double middle = area.left() + step * (place + 0.5);
    const double bar = height * tally.good_percent().value_or(0) / 100;
    page.painter().fillRect(QRectF(middle - 0.3 * step, area.bottom() - bar, 0.6 * step, bar),
                            page.style().main);
    if (shown <= 12 || place % 3 == 0)
      page.line({middle - 7 * kMm, area.bottom() + kMm, 14 * kMm, 4 * kMm}, to_qt(month), kSmall,
                Qt::AlignHCenter);
    ++place;
  }
  page.advance(height + 12 * kMm);
}

void draw_quality_table(Document& page, const std::string& title, const Groups& groups) {
  constexpr std::array edges_mm{0.0, 44.0, 57.0, 70.0, 83.0, 96.0};
  const double bar_left = 98 * kMm;
  const double bar_width = 20 * kMm;
  const double findings_left = bar_left + bar_width + 3 * kMm;
  const auto draw_row = [&](const std::vector<std::string>& row, Type type) {
    for (std::size_t k = 0; k + 1 < edges_mm.size(); ++k)
      page.line(
          {edges_mm.at(k) * kMm, page.y(), (edges_mm.at(k + 1) - edges_mm.at(k)) * kMm, kRowHeight},
          to_qt(row[k]), type, k == 0 ? Qt::AlignLeft : Qt::AlignRight);
    const double width = page.width() - findings_left;
    const double height =
        page.wrapped({findings_left, page.y() + 0.6 * kMm}, width, to_qt(row.back()), type);
    page.advance(std::max(kRowHeight, height + 1.2 * kMm));
    page.rule(0, page.width(), page.y(), type.bold);
  };
  const auto rows = quality_rows(title, groups);
  page.need(5 * kRowHeight);
  draw_row(rows.front(), kStrong);
  std::size_t place = 0;
  for (const auto& [name, tally] : groups) {
    page.need(3 * kRowHeight);
    const QRectF bar(bar_left, page.y() + 1.3 * kMm, bar_width, 2.4 * kMm);
    if (const auto percent = tally.good_percent()) {
      page.painter().fillRect(bar, page.style().grid);
      page.painter().fillRect(
          QRectF(bar.topLeft(), QSizeF(bar_width * *percent / 100, bar.height())),
          page.style().main);
    }
    draw_row(rows[++place], kBody);
  }
  page.advance(6 * kMm);
}

}  // namespace

std::string render_quality(const LabQuality& quality, const Letterhead& letterhead) {
  start_headless_qt();
  const Groups& months = quality.by_month;
  Document page({letterhead,
                 shown("Quality of the lab's tests"),
                 {},
                 shown("Each index that a test grades counts once in each stage. A signed "
                       "study counts as it was signed.")});
  page.heading("Share of grades A and B, by month",
               (months.empty() ? "No studies"
                               : phrase("{} to {}. Studies: {}", months.begin()->first,
                                        months.rbegin()->first, quality.all.studies.size())));
  draw_month_plot(page, with_empty_months(months));
  draw_quality_table(page, "Month", months);
  draw_quality_table(page, "Technician", quality.by_technician);
  draw_quality_table(page, "Test", quality.by_test);
  if (const std::size_t count = quality.coverage.left_out.size(); count > 0)
    page.paragraph(shown("Studies left out because they cannot be read: {}.", count), kSmall);
  return page.finish();
}

}  // namespace pftlab
