#include "printed_words.hpp"

#include <QRectF>
#include <QXmlStreamReader>

#include "tests/support/scratch.hpp"

namespace pftlab::testing {

std::vector<std::string> flaws_in_print(const std::string& pdf) {
  constexpr double kMargin_pt = 20;
  const Scratch folder;
  QXmlStreamReader boxes(QByteArray::fromStdString(
      run({"pdftotext", "-bbox", folder.write("report.pdf", pdf), "-"}).out));
  std::vector<std::string> flaws;
  std::vector<std::pair<QRectF, std::string>> words;
  QRectF page;
  while (!boxes.atEnd()) {
    if (boxes.readNext() != QXmlStreamReader::StartElement) continue;
    const auto number = [all = boxes.attributes()](const char* name) {
      return all.value(name).toDouble();
    };
    if (boxes.name() == u"page") {
      page = QRectF(0, 0, number("width"), number("height"))
                 .adjusted(kMargin_pt, kMargin_pt, -kMargin_pt, -kMargin_pt);
      words.clear();
    }
    if (boxes.name() != u"word") continue;

    // A word's box has the font's whole height, of which its letters fill the middle.
    QRectF box(QPointF(number("xMin"), number("yMin")), QPointF(number("xMax"), number("yMax")));
    const double slack = std::min(box.height(), 14.0) / 4;
    box.adjust(0.4, slack, -0.4, -slack);
    const std::string word = boxes.readElementText().toStdString();
    if (!box.isValid()) continue;
    if (!page.contains(box) || word.ends_with("…")) flaws.push_back("cut off: " + word);
    for (const auto& [place, other] : words) {
      if (place.intersects(box)) flaws.push_back(std::string(other).append(" under ").append(word));
    }
    words.emplace_back(box, word);
  }
  if (boxes.hasError() || page.isNull()) flaws.emplace_back("its words cannot be read");
  return flaws;
}

std::size_t pages_in(const std::string& pdf) { return std::ranges::count(pdf_text(pdf), '\f'); }

}  // namespace pftlab::testing
