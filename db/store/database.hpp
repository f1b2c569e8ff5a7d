#pragma once

#include <QVariant>
#include <filesystem>
#include <functional>
#include <span>

#include <map>
#include <memory>
#include "db/store/keys/lab_key.hpp"
#include "models/instruments/quality_records.hpp"
#include "models/words/errors.hpp"

class QSqlQuery;

namespace pftlab {

/// A value on its way into SQL. It is always bound, never spliced into the statement.
struct Bound : QVariant {
  using QVariant::QVariant;
  Bound(const QVariant& value) : QVariant(value) {}
  /// An empty text stays a text, and never becomes NULL.
  Bound(const std::string& text)
      : QVariant(text.empty() ? QStringLiteral("") : QString::fromStdString(text)) {}
  Bound(Moment moment) : QVariant(static_cast<qlonglong>(moment.time_since_epoch().count())) {}
};

struct DbRow : QVariantList {
  std::string text(int column) const { return at(column).toString().toStdString(); }
  double number(int column) const { return at(column).toDouble(); }
  int whole(int column) const { return at(column).toInt(); }
  Moment moment(int column) const { return Moment(Moment::duration(at(column).toLongLong())); }
};

/// The hospital's directory of staff, which is reached by LDAP over TLS.
struct Directory {
  std::string url;
  std::string user;       ///< The name to bind as, with {} for the login.
  std::string authority;  ///< The file of certificates that vouch for the server; or the system's.
};

/// Where a lab's records are.
struct StoreAddress {
  std::filesystem::path file;
  bool simulated = false;
  std::string postgres;  ///< A libpq connection string; if given, it is used in place of `file`.
  Directory directory{};
};

/// The statements that take a database to its next version. One that starts with `sqlite:` or
/// `postgres:` is for that system alone.
using Migration = std::vector<const char*>;
std::span<const Migration> migrations();

constexpr std::size_t kVersionWithKey = 4;

class Database;
class ServerWatch;

/// Does what SQL alone cannot, in the transaction that brings a store to `version`.
void complete_migration(Database& database, std::size_t version);

/// The server is absent or silent, so the next thing that is asked of it will fail as well.
class Unreachable : public Failure {
  using Failure::Failure;
};

/// A statement that the database refused.
class QueryFailed : public Failure {
 public:
  enum class Cause { other, damaged_file, constraint };

  QueryFailed(const Phrase& words, Cause of) : Failure(words), cause(of) {}

  Cause cause;
};

/// One connection to SQLite or PostgreSQL, made and migrated if need be. One thread uses it. After
/// a failure, the next call connects again.
class Database {
 public:
  /// Refuses, untouched, a database from a newer program, and one for the other kind of patient.
  explicit Database(StoreAddress address, std::span<const Migration> steps = migrations());
  struct ReadOnly {};
  /// An SQLite file as it is: it is neither made, migrated nor written.
  Database(StoreAddress address, ReadOnly /*tag*/);
  ~Database();
  Database(const Database&) = delete;
  Database& operator=(const Database&) = delete;

  const StoreAddress& address() const { return address_; }
  bool is_sqlite() const { return address_.postgres.empty(); }

  std::vector<DbRow> query(const std::string& sql, const std::vector<Bound>& values = {});
  void each_row(const std::string& sql, const std::vector<Bound>& values,
                const std::function<void(DbRow&)>& take);
  /// All of `work`, or none of it if it throws. Writers take turns. Within another, it joins that
  /// one.
  void transaction(const std::function<void()>& work);

  /// `work` only reads, and sees the store as it stands at one moment.
  void snapshot(const std::function<void()>& work);

  /// In the order in which they refer to each other. The list of changed rows comes last.
  std::vector<std::string> tables();
  std::size_t version() { return checked_version(migrations().size()); }
  /// Whether it is of a version whose seals need a key.
  bool is_keyed() {
    return query("SELECT version FROM about").at(0).at(0).toUInt() >= kVersionWithKey;
  }
  /// Throws KeyIsMissing.
  const LabKey& key();
  bool has_key();
  /// For an upgrade, whose key is on no ring until it is complete.
  void use_key(const LabKey& key) { key_ = key; }

  /// Copies every table, as it stands at one moment, into a database that is still empty.
  void copy_into(Database& empty);

 private:
  void connect();
  void migrate(std::span<const Migration> steps);
  void keep_copy_of_version(std::span<const Migration> steps);
  std::size_t checked_version(std::size_t newest);
  void roll_back();
  void within(const char* begin, const std::function<void()>& work);
  std::string name() const;

  StoreAddress address_;
  QString connection_;
  bool in_transaction_ = false;
  bool read_only_ = false;
  std::unique_ptr<ServerWatch> watch_;
  std::optional<LabKey> key_;
  /// The statements of this transaction that are idle, since an import repeats a few many times.
  std::map<std::string, std::unique_ptr<QSqlQuery>> prepared_;
};

/// Such as `INSERT INTO table VALUES (?, ?)`, for a row of this many columns.
std::string insertion(std::string_view verb, const std::string& table, std::size_t columns);

std::string new_uuid();
/// The same for the same name.
std::string uuid_from(const std::string& name);

}  // namespace pftlab
