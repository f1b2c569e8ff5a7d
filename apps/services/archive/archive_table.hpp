#pragma once

#include "apps/services/archive/survey.hpp"

namespace pftlab {

struct ArchiveTable {
  Coverage coverage;
  std::string csv;  ///< With a byte-order mark, so that spreadsheets read UTF-8.
};

/// A row for each study or imported visit, and each stage. Without identities, a person has their
/// pseudonym, days count from their first visit in it, and ages are whole years up to 90.
ArchiveTable tabulate_archive(Session& session, bool with_identities, const Survey& survey);

}  // namespace pftlab
