#pragma once

#include "apps/services/exchange/gdt/record.hpp"
#include "apps/services/exchange/hl7/message.hpp"
#include "apps/services/exchange/imports/found_visit.hpp"

namespace pftlab {

// The results in other systems' messages. Each throws InputError for one that it cannot read at
// all.

void read_oru(const Hl7Message& message, const std::string& source, const ReadingOfFiles& reading,
              const Findings& findings);
void read_gdt_result(const GdtRecord& record, const std::string& source,
                     const ReadingOfFiles& reading, const Findings& findings);
void read_fhir(const std::string& text, const std::string& source, const ReadingOfFiles& reading,
               const Findings& findings);

}  // namespace pftlab
