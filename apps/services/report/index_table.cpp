#include "apps/services/report/number_text.hpp"
#include "apps/services/report/plot/bars.hpp"
#include "apps/services/report/sections.hpp"

namespace pftlab {
namespace {

constexpr double kTitle = 6.5 * kMm;
constexpr double kRow = 4.15 * kMm;
constexpr double kWideTable = 150 * kMm;
constexpr double kNarrowestScale = 22 * kMm;

using Column = Layout::Column;

/// Writes one line of cells from left to right.
class Cursor {
 public:
  Cursor(Document& document, QPointF start, double cell_width)
      : document_(document), at_(start), cell_width_(cell_width) {}

  QRectF take(double width) {
    at_.rx() += width;
    return {at_.x() - width, at_.y(), width, kRow};
  }
  void cell(const QString& text, Type type, double cells = 1) {
    document_.line(take(cells * cell_width_).adjusted(0.6 * kMm, 0, 0, 0), text, type,
                   Qt::AlignRight);
  }

 private:
  Document& document_;
  QPointF at_;
  double cell_width_;
};

bool has_z(const ResultRow& row) { return row.z(row.value) || row.z(row.later); }

class TablePainter {
 public:
  TablePainter(Document& document, QPointF top_left, double width, const ResultTable& table,
               const ReportOptions& options)
      : document_(document),
        table_(table),
        columns_(options.layout.columns),
        numbers_{options.letterhead.cm_h2o},
        at_(top_left),
        width_(width),
        cell_((width > kWideTable ? 12.5 : 10.2) * kMm),
        label_((width > 120 * kMm ? 29 : 24) * kMm) {
    if (!table.shows_upper_limit()) std::erase(columns_, Column::uln);
    std::ranges::copy_if(columns_, std::back_inserter(later_columns_),
                         [](Column one) { return one == Column::z || one == Column::percent; });
    for (const ResultRow& row : table.rows)
      label_ = std::max(
          label_,
          std::min(width / 3, document.width_of(shown(row.marked_label()), kBody) +
                                  document.width_of(numbers_.unit(row.index), kSmall) + kMm));

    const bool has_scale = std::ranges::count(columns_, Column::scale) > 0;
    const double cells =
        1 + columns_.size() - (has_scale ? 1 : 0) + (table.later ? 2.8 + later_columns_.size() : 0);
    cell_ = std::min(cell_, (width - label_ - (has_scale ? kNarrowestScale : 0)) / cells);
    scale_ = width - label_ - cells * cell_;
  }

  void draw() {
    draw_title();
    if (!table_.rows.empty()) draw_heads();
    for (const ResultRow& row : table_.rows) draw_row(row);
    document_.wrapped(at_ + QPointF(0, 0.3 * kMm), width_, shown(in_turn(table_.remarks, "\n")),
                      kSmall);
  }

 private:
  /// Such a change is judged against the first value, and not against the predicted one.
  bool changes_posture() const { return table_.later->posture != table_.stage.posture; }

  void draw_title() {
    QRectF box(at_.x(), at_.y() + 1.5 * kMm, width_, kTitle - 1.7 * kMm);
    const QString title = shown(table_.title);
    const QString grades = table_.grades.empty() ? "" : shown("Grades: {}", table_.grades);
    const double grades_width = document_.width_of(grades, {25, true});
    document_.line(box.adjusted(0, 0, -grades_width - 2 * kMm, 0), title, kHeading);
    document_.line(box, grades, {25, true}, Qt::AlignRight);
    document_.rule(box.left(), box.right(), box.bottom(), true);
    const QRectF between = box.adjusted(document_.width_of(title, kHeading) + 2.5 * kMm, 0.3 * kMm,
                                        -grades_width - 2 * kMm, 0);
    has_sources_below_ =
        0.8 * document_.width_of(shown(table_.sources), {20}) > 1.9 * between.width();
    at_.ry() += kTitle;
    document_.line(has_sources_below_ ? QRectF(at_.x(), at_.y(), label_, kRow) : between,
                   shown(table_.sources), kSmall);
  }

  void draw_head(Cursor& cursor, Column column) {
    constexpr std::array kHeads{"Pred.", "LLN", "ULN", "z", "% pred"};
    if (column != Column::scale)
      return cursor.cell(shown(kHeads.at(static_cast<std::size_t>(column))), kSmall);
    const QRectF scale = cursor.take(scale_).adjusted(2 * kMm, 0, 0, 0);
    if (std::ranges::any_of(table_.rows, has_z))
      draw_z_labels(document_.painter(), scale, document_.style());
  }

  void draw_heads() {
    if (!has_sources_below_ && std::ranges::any_of(table_.rows, [](const ResultRow& row) {
          return row.margin.has_value();
        }))
      document_.line({at_.x(), at_.y(), label_, kRow}, shown("± is the 95 % interval"), kSmall);
    Cursor cursor(document_, at_ + QPointF(label_, 0), cell_);
    cursor.cell(shown(table_.heading()), kSmall);
    for (const Column column : columns_) draw_head(cursor, column);
    if (table_.later) {
      cursor.cell(shown(table_.later->heading()), kSmall);
      for (const Column column : later_columns_) draw_head(cursor, column);
      cursor.cell(shown(changes_posture() ? "Change" : "Change (of pred)"), kSmall, 1.8);
    }
    at_.ry() += kRow;
  }

  void draw_cell(Cursor& cursor, Column column, const ResultRow& row, std::optional<double> value) {
    const auto expected = [&](double Prediction::*part) {
      cursor.cell(numbers_.value(row.index, row.expected(part)), kBody);
    };
    const char* beyond = !row.is_abnormal(value) ? "" : row.score(value)->low() ? "low" : "high";
    switch (column) {
      case Column::predicted: return expected(&Prediction::predicted);
      case Column::lln: return expected(&Prediction::lln);
      case Column::uln: return expected(&Prediction::uln);
      case Column::z:
        return cursor.cell(row.z(value) ? NumberText::fixed(*row.z(value), 2) : shown(beyond),
                           row.is_abnormal(value) ? kStrong : kBody);
      case Column::percent:
        return cursor.cell(row.percent(value) ? NumberText::fixed(*row.percent(value), 0) : "",
                           kBody);
      case Column::scale:
        if (const QRectF scale = cursor.take(scale_).adjusted(2 * kMm, 0, 0, 0); has_z(row))
          draw_z_scale(document_.painter(), scale, row.z(row.value), row.z(row.later),
                       document_.style());
    }
  }

  QString change_of(const ResultRow& row) const {
    if (!row.value || !row.later || numbers_.unit(row.index) != "L") return {};
    const double rise_L = *row.later - *row.value;
    const QString volume = NumberText::fixed(rise_L, 2, true);
    const auto basis_L = changes_posture() ? row.value : row.expected(&Prediction::predicted);
    return basis_L > 0 ? volume + " (" + NumberText::fixed(100 * rise_L / *basis_L, 0, true) + " %)"
                       : volume;
  }

  void draw_row(const ResultRow& row) {
    document_.rule(at_.x(), at_.x() + width_, at_.y());
    Cursor cursor(document_, at_, cell_);
    const QRectF label = cursor.take(label_);
    const QString name = shown(row.marked_label());
    QString unit = numbers_.unit(row.index);
    const QString margin =
        row.margin ? "±" + NumberText::fixed(std::max(*row.margin, 0.01), 2) : "";
    // Without limits there is room for it beside the value.
    const bool has_room =
        row.margin && !row.prediction && !columns_.empty() && columns_.front() != Column::scale;
    if (row.margin && !has_room) unit += ", " + margin;
    const double name_width =
        std::min(document_.width_of(name, kBody),
                 std::max(label_ / 2, label_ + 0.8 * kMm - document_.width_of(unit, {20})));
    document_.line({label.topLeft(), QSizeF(name_width, kRow)}, name);
    document_.line(label.adjusted(name_width + 1.2 * kMm, 0.2 * kMm, 2 * kMm, 0), unit, kSmall);

    cursor.cell(row.value ? numbers_.value(row.index, row.value) : "–", kStrong);
    if (has_room) cursor.cell(margin, kSmall);
    for (const Column column : std::span(columns_).subspan(has_room ? 1 : 0))
      draw_cell(cursor, column, row, row.value);
    if (table_.later) {
      cursor.cell(numbers_.value(row.index, row.later), kStrong);
      for (const Column column : later_columns_) draw_cell(cursor, column, row, row.later);
      cursor.cell(change_of(row), kBody, 1.8);
    }
    at_.ry() += kRow;
  }

  Document& document_;
  const ResultTable& table_;
  std::vector<Column> columns_;
  std::vector<Column> later_columns_;
  NumberText numbers_;
  QPointF at_;
  double width_;
  double cell_;
  double label_;
  double scale_ = 0;
  bool has_sources_below_ = false;
};

}  // namespace

double table_height(const Document& document, const ResultTable& table, double width) {
  return kTitle + (table.rows.empty() ? 0 : (table.rows.size() + 1) * kRow) +
         document.height_of(shown(in_turn(table.remarks, "\n")), width, kSmall) + 0.5 * kMm;
}

void draw_table(Document& document, QPointF top_left, double width, const ResultTable& table,
                const ReportOptions& options) {
  TablePainter(document, top_left, width, table, options).draw();
}

}  // namespace pftlab
