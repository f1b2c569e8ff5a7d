#pragma once

#include <string>
#include <vector>

class QPrinter;

namespace pftlab {

struct PrintJob {
  std::string name = "report.pdf";
  std::vector<std::pair<std::string, std::string>> options;  ///< By CUPS's names.
};

/// What was chosen in the system's dialog.
PrintJob job_for(const QPrinter& printer, const std::string& name);

/// Hands a PDF to CUPS, to be printed at its true size. An empty `printer` is the default one.
/// Throws unless the job is accepted.
void print_pdf(const std::string& pdf, const std::string& printer, const PrintJob& job = {});

}  // namespace pftlab
