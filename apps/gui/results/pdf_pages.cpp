#include "apps/gui/results/pdf_pages.hpp"

#include "models/words/errors.hpp"

#include <QBuffer>
#include <QPainter>
#include <QPdfDocument>
#include <QPrinter>

namespace pftlab {
namespace {

constexpr int kPrinted_dpi = 400;

}  // namespace

QList<QImage> pages_of(const std::string& pdf, int dots_per_inch) {
  QBuffer stream;
  stream.setData(QByteArray::fromStdString(pdf));
  stream.open(QIODevice::ReadOnly);
  QPdfDocument document;
  document.load(&stream);
  if (document.status() != QPdfDocument::Status::Ready) throw Failure("the report cannot be drawn");
  QList<QImage> pages;
  for (int k = 0; k < document.pageCount(); ++k) {
    QImage paper((document.pagePointSize(k) * dots_per_inch / 72).toSize(), QImage::Format_RGB16);
    paper.fill(Qt::white);
    QPainter(&paper).drawImage(0, 0, document.render(k, paper.size()));
    pages << paper;
  }
  return pages;
}

void print_pages(const std::string& pdf, QPrinter& printer) {
  const QList<QImage> pages = pages_of(pdf, kPrinted_dpi);
  const QSizeF inches = QSizeF(pages.value(0).size()) / kPrinted_dpi;
  printer.setDocName("pftlab report");
  printer.setPageSize(QPageSize(inches, QPageSize::Inch, {}, QPageSize::FuzzyMatch));
  printer.setFullPage(true);
  QPainter painter;
  if (!painter.begin(&printer)) throw Failure("the printer does not take the report");
  for (const QImage& page : pages) {
    if (&page != pages.constData()) printer.newPage();
    painter.drawImage(QRectF({0, 0}, inches * printer.resolution()), page);
  }
  if (!painter.end()) throw Failure("the printer does not take the report");
}

}  // namespace pftlab
