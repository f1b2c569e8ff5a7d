#pragma once

#include "db/database.hpp"

namespace pftlab {

/// A time in UTC, with the local clock's offset then.
struct Stamp {
  Moment time;
  int utc_offset_s = 0;

  static Stamp at(Moment time);
  /// Such as 2024-05-02 14:30 +02:00.
  std::string local() const;
};

struct AuditEntry {
  Stamp stamp;
  std::string login;
  std::string action;
  std::string subject;
  std::string detail;
};

/// BLAKE2b over the parts and their lengths, in hexadecimal.
std::string hash_of(std::initializer_list<std::string_view> parts);

/// Each entry's hash covers the one before it.
void append_audit(Database& database, const AuditEntry& entry);
/// The latest `count`, oldest first; about `subject` if it is given.
std::vector<AuditEntry> read_audit(Database& database, const std::string& subject, int count);
/// Where the chain is broken. Nothing if it is sound.
std::optional<std::string> audit_problem(Database& database);

}  // namespace pftlab
