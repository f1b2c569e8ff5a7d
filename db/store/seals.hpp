#pragma once

#include "db/store/database.hpp"

namespace pftlab {

// A seal is a checksum that only the holder of the lab's key can make. Every patient, study,
// recording, result, signed report, check and account has one.

/// Something stored is no longer what was written.
class Damaged : public Failure {
  using Failure::Failure;
};

/// What is sealed of some rows.
std::string digest_of_rows(std::span<const DbRow> rows);
std::string seal_of(Database& database, const std::string& subject, const std::string& digest);
void write_seal(Database& database, const std::string& subject, const std::string& digest);
/// False too if the seal is gone.
bool seal_holds(Database& database, const std::string& subject, const std::string& digest);
bool has_seal(Database& database, const std::string& subject);

}  // namespace pftlab
