#pragma once

#include "apps/services/exchange/imports/found_visit.hpp"

namespace pftlab {

/// A table or a workbook, an ndd or winspiroPRO export, HL7 ORU, GDT 6310 or a FHIR bundle, told
/// apart by content. Throws InputError for a file that cannot be read on.
void read_results(const std::filesystem::path& file, const ReadingOfFiles& reading,
                  const Findings& findings);

/// Whether a file in the folder for orders holds results in place of orders.
bool holds_results(std::string_view bytes);

}  // namespace pftlab
