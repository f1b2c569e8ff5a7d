#include "apps/gui/results/pdf_pages.hpp"

#include "models/words/errors.hpp"

#include <QBuffer>
#include <QPainter>
#include <QPdfDocument>

namespace pftlab {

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

}  // namespace pftlab
