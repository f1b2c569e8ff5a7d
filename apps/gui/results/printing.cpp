#include "apps/gui/results/printing.hpp"

#include <cups/cups.h>
#include <QPrinter>
#include <memory>
#include "models/words/errors.hpp"

namespace pftlab {
PrintJob job_for(const QPrinter& printer, const std::string& name) {
  PrintJob job{
      name,
      {{"copies", std::to_string(printer.copyCount())},
       {"print-color-mode", printer.colorMode() == QPrinter::Color ? "color" : "monochrome"},
       {"sides", printer.duplex() == QPrinter::DuplexNone        ? "one-sided"
                 : printer.duplex() == QPrinter::DuplexShortSide ? "two-sided-short-edge"
                                                                 : "two-sided-long-edge"}}};
  if (!printer.pageRanges().isEmpty())
    job.options.emplace_back("page-ranges", printer.pageRanges().toString().toStdString());
  return job;
}

void print_pdf(const std::string& pdf, const std::string& printer, const PrintJob& job) {
  const std::unique_ptr<cups_dest_t, void (*)(cups_dest_t*)> chosen(
      cupsGetNamedDest(CUPS_HTTP_DEFAULT, printer.empty() ? nullptr : printer.c_str(), nullptr),
      [](cups_dest_t* one) { cupsFreeDests(1, one); });
  if (!chosen)
    throw InputError(printer.empty()
                         ? Phrase("this computer has no default printer; name one in the settings")
                         : phrase("this computer has no printer called {}", printer));
  // The plots are drawn to scale.
  chosen->num_options =
      cupsAddOption("print-scaling", "none", chosen->num_options, &chosen->options);
  for (const auto& [name, value] : job.options)
    chosen->num_options =
        cupsAddOption(name.c_str(), value.c_str(), chosen->num_options, &chosen->options);
  const int number = cupsCreateJob(CUPS_HTTP_DEFAULT, chosen->name, "pftlab report",
                                   chosen->num_options, chosen->options);
  const bool is_accepted =
      number > 0 &&
      cupsStartDocument(CUPS_HTTP_DEFAULT, chosen->name, number, job.name.c_str(), CUPS_FORMAT_PDF,
                        1) == HTTP_STATUS_CONTINUE &&
      cupsWriteRequestData(CUPS_HTTP_DEFAULT, pdf.data(), pdf.size()) == HTTP_STATUS_CONTINUE &&
      cupsFinishDocument(CUPS_HTTP_DEFAULT, chosen->name) <= IPP_STATUS_OK_CONFLICTING;
  if (!is_accepted)
    throw Failure(
        phrase("the report was not printed: {}",
               std::string(cupsLastErrorString() == nullptr ? "" : cupsLastErrorString())));
}

}  // namespace pftlab
