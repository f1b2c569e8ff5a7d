#pragma once

#include <string>

namespace pftlab {

/// Hands a PDF to CUPS, to be printed at its true size. An empty `printer` is the default one.
/// Throws unless the job is accepted.
void print_pdf(const std::string& pdf, const std::string& printer);

}  // namespace pftlab
