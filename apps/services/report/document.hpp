#pragma once

#include <QBuffer>
#include <QPainter>
#include <QPdfWriter>
#include <functional>

#include "apps/services/report/plot/plot_style.hpp"
#include "apps/services/report/report.hpp"

namespace pftlab {

constexpr double kMm = 10;  ///< Painter units in a millimetre.

/// Type on paper.
struct Type {
  int size = 28;  ///< In tenths of a millimetre: 28 is 8 points.
  bool bold = false;
  bool muted = false;
};
constexpr Type kBody{};
constexpr Type kStrong{28, true};
constexpr Type kSmall{24, false, true};
constexpr Type kHeading{33, true};

/// A PDF that is filled from top to bottom. All text is plain, whatever it contains.
class Document {
 public:
  struct Frame {
    Letterhead letterhead;
    QString title;
    QStringList stamps;  ///< Such as "PRELIMINARY", on every page.
    QString footer;
    QString head;  ///< The lab's own lines, over and under every page.
    QString foot;
  };

  explicit Document(Frame frame);
  std::string finish();

  QPainter& painter() { return painter_; }
  const PlotStyle& style() const { return style_; }
  double width() const { return size_.width(); }
  double y() const { return y_; }
  double room() const { return size_.height() - y_; }
  void advance(double height) { y_ += height; }
  void new_page();
  /// Starts a new page unless `height` is left on this one.
  void need(double height);

  /// One line. What does not fit is made smaller, then set on two lines, and then narrower.
  void line(const QRectF& box, const QString& text, Type type = kBody,
            Qt::Alignment side = Qt::AlignLeft);
  double width_of(const QString& text, Type type) const;
  double height_of(const QString& text, double width, Type type = kBody) const;
  /// Wrapped from `top_left`; returns its height.
  double wrapped(QPointF top_left, double width, const QString& text, Type type = kBody);
  /// Across the page at `y`, and on to further pages.
  void paragraph(const QString& text, Type type = kBody, double indent = 0);
  void rule(double left, double right, double at_y, bool strong = false);
  void heading(const Phrase& title, const Phrase& aside = {});

 private:
  void use(Type type);
  void draw_frame();

  Frame frame_;
  QBuffer bytes_;
  QPdfWriter writer_{&bytes_};
  QPainter painter_;
  PlotStyle style_;
  QImage logo_;
  QSizeF size_;
  double top_ = 0;
  double y_ = 0;
  int page_ = 1;
};

/// Fonts need a QGuiApplication. Makes one without a display, unless the program has its own.
void start_headless_qt();

}  // namespace pftlab
