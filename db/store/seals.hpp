#pragma once

#include "db/store/database.hpp"

namespace pftlab {

// Recordings and signed reports carry their own checksums. A seal does the same for the rows that
// say how they are to be read: a patient, a study with its facts and verdicts, a calibration.

/// Something stored is no longer what was written.
class Damaged : public Failure {
  using Failure::Failure;
};

std::string seal_of(std::span<const DbRow> rows);
void write_seal(Database& database, const std::string& subject, std::span<const DbRow> rows);
/// A seal that is itself lost says nothing against its rows.
bool seal_holds(Database& database, const std::string& subject, std::span<const DbRow> rows);

void seal_everything(Database& database);

}  // namespace pftlab
