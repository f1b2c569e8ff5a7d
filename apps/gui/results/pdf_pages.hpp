#pragma once

#include <QImage>
#include <QList>
#include <string>

class QPrinter;

namespace pftlab {

/// A signed report is kept as a PDF, and shown from that.
QList<QImage> pages_of(const std::string& pdf, int dots_per_inch);
/// At their true size, since the curves are to scale.
void print_pages(const std::string& pdf, QPrinter& printer);

}  // namespace pftlab
