#include "apps/services/report/document.hpp"

#include <QGuiApplication>
#include <QTextLayout>

#include "models/words/version.hpp"

namespace pftlab {
namespace {

constexpr double kMargin_mm = 12;
constexpr double kHeader = 12 * kMm;
constexpr double kFooter = 5 * kMm;
constexpr double kLeading = 1.36;
constexpr int kSmallestType = 20;
constexpr int kTwoLineType = 16;
constexpr Type kMargins{22, false, true};

/// Calls `draw` with each wrapped line; returns how many there are.
int for_each_line(QString text, Type type, double width, const QPaintDevice* device,
                  const std::function<void(const QTextLine&)>& draw) {
  QTextLayout layout(text.replace(u'\n', QChar::LineSeparator), sans_font(type.size, type.bold),
                     device);
  QTextOption option;
  option.setWrapMode(QTextOption::WrapAtWordBoundaryOrAnywhere);
  layout.setTextOption(option);
  layout.beginLayout();
  for (QTextLine line = layout.createLine(); line.isValid(); line = layout.createLine())
    line.setLineWidth(width);
  layout.endLayout();
  for (int k = 0; k < layout.lineCount() && draw; ++k) draw(layout.lineAt(k));
  return text.isEmpty() ? 0 : layout.lineCount();
}

}  // namespace

void start_headless_qt() {
  if (QCoreApplication::instance() != nullptr) return;
  qputenv("QT_QPA_PLATFORM", "offscreen");
  qunsetenv("QT_QPA_PLATFORMTHEME");
  // Without a session there is no runtime folder, which Qt warns of and nothing here uses.
  if (qEnvironmentVariableIsEmpty("QT_LOGGING_RULES"))
    qputenv("QT_LOGGING_RULES", "default.warning=false;qt.text.font.db=false");
  static int count = 1;
  static std::string name = "pftlab";
  static char* arguments = name.data();
  new QGuiApplication(count, &arguments);  // Lives until the program ends.
}

Document::Document(Frame frame) : frame_(std::move(frame)) {
  if (!frame_.letterhead.logo.empty() && !logo_.load(to_qt(frame_.letterhead.logo)))
    throw InputError(frame_.letterhead.logo, 0, "cannot be read as a PNG or JPEG picture");
  bytes_.open(QIODevice::WriteOnly);
  writer_.setPdfVersion(QPagedPaintDevice::PdfVersion_A1b);
  writer_.setResolution(254);
  writer_.setPageLayout(
      {QPageSize(frame_.letterhead.letter_paper ? QPageSize::Letter : QPageSize::A4),
       QPageLayout::Portrait,
       {},
       QPageLayout::Millimeter});
  writer_.setTitle(frame_.title);
  writer_.setCreator("pftlab " + to_qt(program_build()));
  size_ = QSizeF(writer_.width(), writer_.height()) -
          QSizeF(2 * kMargin_mm * kMm, 2 * (kMargin_mm - 2) * kMm + kFooter);
  size_.rheight() -= height_of(frame_.foot, width(), kMargins);
  style_.font = sans_font(kSmall.size);
  style_.line = 1.6;
  painter_.begin(&writer_);
  painter_.translate(kMargin_mm * kMm, (kMargin_mm - 2) * kMm);
  draw_frame();
}

std::string Document::finish() {
  painter_.end();
  return bytes_.data().toStdString();
}

void Document::draw_frame() {
  double right = width();
  for (const QString& stamp : frame_.stamps) {
    const double stamp_width = width_of(stamp, kStrong) + 4 * kMm;
    const QRectF box(right - stamp_width, 2 * kMm, stamp_width, 6 * kMm);
    painter_.setPen(QPen(style_.ink, 3));
    painter_.setBrush(Qt::NoBrush);
    painter_.drawRoundedRect(box, kMm, kMm);
    line(box, stamp, kStrong, Qt::AlignHCenter);
    right = box.left() - 2 * kMm;
  }
  double left = 0;
  if (!logo_.isNull()) {
    const QSizeF size = QSizeF(logo_.size()).scaled(40 * kMm, 10 * kMm, Qt::KeepAspectRatio);
    painter_.drawImage(QRectF({0, (10 * kMm - size.height()) / 2}, size), logo_);
    left = size.width() + 3 * kMm;
  }
  const bool named = !frame_.letterhead.lab.empty();
  line({left, named ? 0 : 2 * kMm, right - left, 6.2 * kMm}, frame_.title, {46, true});
  line({left, 6.2 * kMm, right - left, 4 * kMm}, to_qt(frame_.letterhead.lab), {28, false, true});
  top_ = kHeader + wrapped({0, kHeader - 1.6 * kMm}, width(), frame_.head, kMargins);
  rule(0, width(), top_ - kMm, true);
  const double foot_y = size_.height() + kMm;
  const QRectF foot(0, foot_y + wrapped({0, foot_y}, width(), frame_.foot, kMargins), width(),
                    kFooter - kMm);
  const QString origin =
      shown("pftlab {} · not a certified medical device · page {}", program_build(), page_);
  line(foot.adjusted(0, 0, -width_of(origin, kMargins) - 3 * kMm, 0), frame_.footer, kMargins);
  line(foot, origin, kMargins, Qt::AlignRight);
  y_ = top_;
}

void Document::new_page() {
  writer_.newPage();
  ++page_;
  draw_frame();
}

void Document::need(double height) {
  if (height > room() && y_ > top_) new_page();
}

void Document::use(Type type) {
  painter_.setFont(sans_font(type.size, type.bold));
  painter_.setPen(type.muted ? style_.muted : style_.ink);
}

double Document::width_of(const QString& text, Type type) const {
  return QFontMetricsF(sans_font(type.size, type.bold), &writer_).horizontalAdvance(text);
}

void Document::line(const QRectF& box, const QString& text, Type type, Qt::Alignment side) {
  if (text.isEmpty()) return;
  const QString words = text.simplified();
  while (type.size > kSmallestType && width_of(words, type) > box.width()) --type.size;

  const auto draw = [&](const QRectF& place, const QString& part) {
    use(type);
    const double squeeze = std::clamp(place.width() / width_of(part, type), 0.01, 1.0);
    painter_.save();
    painter_.translate(place.topLeft());
    painter_.scale(squeeze, 1);
    painter_.drawText(
        QRectF(0, 0, place.width() / squeeze, place.height()),
        static_cast<int>(side | Qt::AlignVCenter | Qt::AlignAbsolute) | Qt::TextDontClip, part);
    painter_.restore();
  };
  const qsizetype blank = std::max(words.lastIndexOf(u' ', words.size() * 3 / 5), qsizetype(0));
  if (width_of(words, type) < 1.2 * box.width() || blank == 0) return draw(box, words);

  type.size = std::max(kTwoLineType, std::min(kSmallestType, static_cast<int>(box.height() / 2.4)));
  const QRectF upper(box.topLeft(), QSizeF(box.width(), box.height() / 2));
  draw(upper, words.left(blank));
  draw(upper.translated(0, upper.height()), words.mid(blank + 1));
}

double Document::height_of(const QString& text, double width, Type type) const {
  return for_each_line(text, type, width, &writer_, {}) * kLeading * type.size;
}

double Document::wrapped(QPointF top_left, double width, const QString& text, Type type) {
  use(type);
  const double leading = kLeading * type.size;
  return leading * for_each_line(text, type, width, &writer_, [&](const QTextLine& piece) {
           piece.draw(&painter_, top_left + QPointF(0, piece.lineNumber() * leading +
                                                           1.05 * type.size - piece.ascent()));
         });
}

void Document::paragraph(const QString& text, Type type, double indent) {
  if (text.isEmpty()) return;
  for_each_line(text, type, width() - indent, &writer_, [&](const QTextLine& piece) {
    need(kLeading * type.size);
    use(type);
    piece.draw(&painter_, {indent, y_ + 1.05 * type.size - piece.ascent()});
    y_ += kLeading * type.size;
  });
}

void Document::rule(double left, double right, double at_y, bool strong) {
  painter_.setPen(QPen(strong ? style_.main : style_.grid, strong ? 3 : 1.6));
  painter_.drawLine(QLineF(left, at_y, right, at_y));
}

void Document::heading(const Phrase& title, const Phrase& aside) {
  need(14 * kMm);
  const QRectF box(0, y_ + kMm, width(), 5 * kMm);
  line(box, shown(title), kHeading);
  line(box.adjusted(width_of(shown(title), kHeading) + 3 * kMm, 0, 0, 0), shown(aside), kSmall,
       Qt::AlignRight);
  rule(0, width(), box.bottom(), true);
  y_ = box.bottom() + kMm;
}

}  // namespace pftlab
