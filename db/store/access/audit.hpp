#pragma once

#include "db/store/database.hpp"

namespace pftlab {

/// A time in UTC, with the local clock's offset then.
struct Stamp {
  Moment time;
  int utc_offset_s = 0;

  static Stamp at(Moment time);
  /// Such as 2024-05-02 14:30 +02:00.
  std::string local() const;
  /// By the local calendar.
  Date day() const {
    return std::chrono::floor<std::chrono::days>(time + std::chrono::seconds(utc_offset_s));
  }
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
std::optional<Phrase> audit_problem(Database& database);

// The last entry's hash covers all the others, so one seal on it keys the whole trail.
void seal_audit_head(Database& database, const LabKey& key);
bool audit_head_holds(Database& database, const LabKey& key);

}  // namespace pftlab
