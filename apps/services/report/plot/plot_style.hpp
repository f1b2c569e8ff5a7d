#pragma once

#include <QColor>
#include <QFont>
#include <QString>
#include <string_view>

#include "apps/services/report/plot/qt_text.hpp"

namespace pftlab {

/// How figures look on one surface. Lengths are in the painter's units.
struct PlotStyle {
  QFont font;
  double line = 1;  ///< The width of a hairline.
  QColor ink{0x14, 0x1B, 0x22};
  QColor muted{0x55, 0x60, 0x6B};
  QColor grid{0xDD, 0xE2, 0xE6};
  QColor band{0xC9, 0xD6, 0xDF};
  QColor paper{Qt::white};
  QColor main{0x0B, 0x3C, 0x5D};
  QColor post{0x7B, 0x3F, 0xB5};

  double text() const { return font.pixelSize(); }
};

/// Its digits are of equal width, and its minus sign survives in a PDF's text.
inline QFont sans_font(int pixel_size, bool bold = false) {
  QFont font(QStringLiteral("Noto Sans"));
  font.setPixelSize(pixel_size);
  font.setBold(bold);
  font.setHintingPreference(QFont::PreferNoHinting);
  font.setLetterSpacing(QFont::PercentageSpacing, 100.5);  // Ends ligatures, which defeat a search.
  return font;
}

}  // namespace pftlab
