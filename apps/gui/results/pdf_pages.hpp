#pragma once

#include <QImage>
#include <QList>
#include <string>

namespace pftlab {

/// A signed report is kept as a PDF, and shown from that.
QList<QImage> pages_of(const std::string& pdf, int dots_per_inch);

}  // namespace pftlab
