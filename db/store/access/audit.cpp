#include "db/store/access/audit.hpp"

#include <fmt/chrono.h>
#include <fmt/format.h>
#include <sodium.h>

namespace pftlab {
namespace {

constexpr const char* kColumns = "time, utc_offset, login, action, subject, detail";

AuditEntry entry_in(const DbRow& row) {
  return {{row.moment(0), row.whole(1)}, row.text(2), row.text(3), row.text(4), row.text(5)};
}

std::string link(const std::string& before, const AuditEntry& entry) {
  return hash_of({before, std::to_string(entry.stamp.time.time_since_epoch().count()),
                  std::to_string(entry.stamp.utc_offset_s), entry.login, entry.action,
                  entry.subject, entry.detail});
}

}  // namespace

Stamp Stamp::at(Moment time) {
  return {time,
          static_cast<int>(fmt::localtime(std::chrono::system_clock::to_time_t(time)).tm_gmtoff)};
}

std::string Stamp::local() const {
  const std::tm clock = fmt::gmtime(std::chrono::system_clock::to_time_t(time) + utc_offset_s);
  return fmt::format("{:%Y-%m-%d %H:%M} {}{:02}:{:02}", clock, utc_offset_s < 0 ? '-' : '+',
                     std::abs(utc_offset_s) / 3600, std::abs(utc_offset_s) / 60 % 60);
}

std::string hash_of(std::initializer_list<std::string_view> parts) {
  std::string all;
  for (const std::string_view part : parts)
    all.append(std::to_string(part.size())).append(":").append(part);
  std::array<unsigned char, crypto_generichash_BYTES> hash{};
  if (sodium_init() < 0) throw Failure("libsodium cannot start");
  crypto_generichash(hash.data(), hash.size(), reinterpret_cast<const unsigned char*>(all.data()),
                     all.size(), nullptr, 0);
  return fmt::format("{:02x}", fmt::join(hash, ""));
}

void append_audit(Database& database, const AuditEntry& entry) {
  // The hash must be of the text as it will be read back.
  AuditEntry stored = entry;
  for (std::string* text : {&stored.login, &stored.subject, &stored.detail})
    *text = QString::fromStdString(*text).remove(QChar()).toStdString();
  database.transaction([&] {
    // A trail that was written anew must not be vouched for by the next entry.
    const bool was_sound = audit_head_holds(database, database.key());
    const DbRow head = database.query("SELECT audit_count + 1, audit_head FROM about").at(0);
    const std::string hash = link(head.text(1), stored);
    database.query("INSERT INTO audit VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
                   {head.at(0), stored.stamp.time, stored.stamp.utc_offset_s, stored.login,
                    stored.action, stored.subject, stored.detail, hash});
    database.query("UPDATE about SET audit_count = ?, audit_head = ?", {head.at(0), hash});
    if (was_sound) seal_audit_head(database, database.key());
  });
}

std::vector<AuditEntry> read_audit(Database& database, const std::string& subject, int count) {
  std::vector<AuditEntry> entries;
  const std::string sql =
      fmt::format("SELECT {} FROM audit WHERE subject = ? OR {} ORDER BY serial DESC LIMIT ?",
                  kColumns, subject.empty() ? "TRUE" : "FALSE");
  database.each_row(sql, {subject, count}, [&](DbRow& row) { entries.push_back(entry_in(row)); });
  std::ranges::reverse(entries);
  return entries;
}

std::optional<Phrase> audit_problem(Database& database) {
  const DbRow head = database.query("SELECT audit_count, audit_head FROM about").at(0);
  if (head.whole(0) == 0 && database.query("SELECT 1 FROM seals LIMIT 1").empty())
    return std::nullopt;
  std::optional<Phrase> problem;
  std::string hash = "none";
  database.each_row(
      fmt::format("SELECT {}, hash, serial FROM audit WHERE serial <= ? ORDER BY serial", kColumns),
      {head.at(0)}, [&](DbRow& row) {
        if (!problem && link(hash, entry_in(row)) != row.text(6))
          problem = phrase("audit entry {} was edited, or the one before it removed", row.text(7));
        hash = row.text(6);
      });
  if (!problem && hash != head.text(1)) problem = "the last audit entries were removed";
  if (!problem && !audit_head_holds(database, database.key()))
    problem = "the audit trail was written by someone who does not have the lab's key";
  return problem;
}

void seal_audit_head(Database& database, const LabKey& key) {
  const DbRow head = database.query("SELECT audit_count, audit_head FROM about").at(0);
  database.query("UPDATE about SET audit_seal = ?",
                 {key.signature({"audit", head.text(0), head.text(1)})});
}

bool audit_head_holds(Database& database, const LabKey& key) {
  const DbRow head = database.query("SELECT audit_count, audit_head, audit_seal FROM about").at(0);
  return key.signature({"audit", head.text(0), head.text(1)}) == head.text(2);
}

}  // namespace pftlab
