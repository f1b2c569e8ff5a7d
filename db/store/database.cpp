#include "db/store/database.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <QCoreApplication>
#include <QSqlDatabase>
#include <QSqlError>
#include <QSqlQuery>
#include <QSqlRecord>
#include <QUuid>

#include <libpq-fe.h>
#include <QScopeGuard>
#include <QSqlDriver>
#include "db/store/files/workbench.hpp"
#include "db/store/keys/encrypted_file.hpp"
#include "db/store/keys/store_key.hpp"
#include "db/store/server_options.hpp"
#include "db/store/server_watch.hpp"
#include "models/words/errors.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

std::string cause_of(const QSqlError& error) {
  return (error.databaseText().isEmpty() ? error.text() : error.databaseText())
      .simplified()
      .toStdString();
}

int socket_of(const QSqlDatabase& handle) {
  return PQsocket(*static_cast<PGconn* const*>(handle.driver()->handle().constData()));
}

}  // namespace

std::string insertion(std::string_view verb, const std::string& table, std::size_t columns) {
  return fmt::format("{} INTO {} VALUES ({})", verb, table,
                     joined(std::vector<std::string>(columns, "?")));
}

std::string new_uuid() { return QUuid::createUuid().toString(QUuid::WithoutBraces).toStdString(); }

std::string uuid_from(const std::string& name) {
  return QUuid::createUuidV5({}, QByteArray::fromStdString(name))
      .toString(QUuid::WithoutBraces)
      .toStdString();
}

Database::Database(StoreAddress address, std::span<const Migration> steps)
    : address_(std::move(address)), connection_(QString::fromStdString(new_uuid())) {
  if (QCoreApplication::instance() == nullptr)
    throw std::logic_error("Qt must be started before a database is opened");
  try {
    QSqlDatabase::addDatabase(is_sqlite() ? "QSQLITE" : "QPSQL", connection_);
    if (!is_sqlite()) watch_ = std::make_unique<ServerWatch>();
    migrate(steps);
  } catch (...) {
    QSqlDatabase::removeDatabase(connection_);
    throw;
  }
}

Database::Database(StoreAddress address, ReadOnly /*tag*/)
    : address_(std::move(address)),
      connection_(QString::fromStdString(new_uuid())),
      read_only_(true) {
  QSqlDatabase::addDatabase("QSQLITE", connection_);
}

Database::~Database() { QSqlDatabase::removeDatabase(connection_); }

std::string Database::name() const {
  return is_sqlite() ? address_.file.string() : "the database server";
}

void Database::connect() {
  QSqlDatabase handle = QSqlDatabase::database(connection_, false);
  if (read_only_) {
    handle.setDatabaseName(QString::fromStdString(address_.file));
    handle.setConnectOptions("QSQLITE_OPEN_READONLY");
  } else if (is_sqlite()) {
    std::filesystem::create_directories(std::filesystem::absolute(address_.file).parent_path());
    // SQLite gives its journal the same permissions.
    if (const int file = open(address_.file.c_str(), O_CREAT | O_EXCL | O_RDONLY | O_CLOEXEC, 0600);
        file >= 0)
      close(file);
    handle.setDatabaseName(QString::fromStdString(address_.file));
    handle.setConnectOptions("QSQLITE_BUSY_TIMEOUT=30000");
  } else {
    handle.setConnectOptions(QString::fromStdString(server_options(address_.postgres)));
  }
  if (!handle.open())
    throw Unreachable(phrase("{} cannot be reached: {}", name(), cause_of(handle.lastError())));
  if (!is_sqlite()) {
    // The server drops a station that takes none of its answer, and gives up waiting for a lock.
    query(
        "SELECT set_config('tcp_user_timeout', '5000', false), set_config('lock_timeout', '6500', "
        "false)");
    return;
  }
  query("PRAGMA foreign_keys = ON");
  query("PRAGMA synchronous = EXTRA");
  query("PRAGMA cache_size = -32768");  // In KiB: enough for the indices of a large archive.
}

std::vector<std::string> Database::tables() {
  std::vector<std::string> names;
  for (const DbRow& row :
       query(is_sqlite() ? "SELECT name FROM sqlite_master WHERE type = 'table' ORDER BY rowid"
                         : "SELECT relname FROM pg_class WHERE relkind = 'r' AND relnamespace = "
                           "current_schema()::regnamespace ORDER BY oid"))
    names.push_back(row.text(0));
  std::ranges::stable_partition(names, [](const std::string& table) { return table != "changed"; });
  return names;
}

std::size_t Database::checked_version(std::size_t newest) {
  const std::vector<std::string> present = tables();
  if (present.empty()) return 0;
  if (std::ranges::count(present, "about") == 0)
    throw InputError(name(), 0, "is not a pftlab database");
  const DbRow about = query("SELECT version, simulated FROM about").at(0);
  if (std::cmp_greater(about.whole(0), newest))
    throw InputError(name(), 0, "was written by a newer pftlab; update this one");
  if (about.at(1).toBool() != address_.simulated)
    throw InputError(name(), 0, "real and simulated records never share a database");
  return about.whole(0);
}

bool Database::has_key() {
  if (!key_) key_ = look_for_key(*this);
  return key_.has_value();
}

const LabKey& Database::key() {
  if (!has_key() || !key_)
    throw KeyIsMissing(
        phrase("this computer does not have the key of the records. Copy {} from a computer that "
               "has, or restore a backup",
               KeyRing(address_).file().string()));
  return *key_;
}

void Database::keep_copy_of_version(std::span<const Migration> steps) {
  const KeyRing ring(address_);
  // Or else whoever set the version back would have the upgrade seal their changes.
  if (!is_keyed() && !ring.keys().empty())
    throw InputError(name(), 0,
                     "has no key, although the records here had one. If you put an old copy in its "
                     "place, move that away and use 'pftlab db restore'");
  const Workbench bench(address_.file.parent_path());
  {
    Database copy({bench / "copy.sqlite", address_.simulated}, steps);
    // Damage that is there already must not bar the upgrade.
    copy.query("PRAGMA foreign_keys = OFF");
    copy_into(copy);
  }
  const LabKey lock = is_keyed() ? key() : ring.offer();
  encrypt_file(bench / "copy.sqlite",
               fmt::format("{}.version-{}-{}", address_.file.string(), steps.size(),
                           new_uuid().substr(0, 8)),
               lock, FileLabel::of(*this, lock));
}

void Database::migrate(std::span<const Migration> steps) {
  const std::size_t found = checked_version(steps.size());
  if (found == steps.size()) return;
  // One step may rightly take long on a large store.
  std::unique_ptr<ServerWatch> watch = std::move(watch_);
  std::filesystem::create_directories(std::filesystem::absolute(address_.file).parent_path());
  transaction([&] {
    if (!is_sqlite()) query("SET LOCAL idle_in_transaction_session_timeout = 0");
    // Another station may have got here first.
    if (const std::size_t still = checked_version(steps.size()); still > 0 && still < steps.size())
      keep_copy_of_version(steps.first(still));
    for (std::size_t done = checked_version(steps.size()); done < steps.size(); ++done) {
      for (const char* statement : steps[done]) {
        QString sql(statement);
        if (sql.startsWith(is_sqlite() ? "postgres:" : "sqlite:")) continue;
        sql.remove("sqlite:").remove("postgres:");
        query((is_sqlite() ? sql : sql.replace(" BLOB", " BYTEA")).toStdString());
      }
      complete_migration(*this, done + 1);
    }
    query("UPDATE about SET version = ?, simulated = ?",
          {static_cast<int>(steps.size()), static_cast<int>(address_.simulated)});
  });
  watch_ = std::move(watch);
  if (found > 0 && steps.size() >= kVersionWithKey)
    key_ = look_for_key(*this);  // Which puts a new one on the ring.
}

void Database::each_row(const std::string& sql, const std::vector<Bound>& values,
                        const std::function<void(DbRow&)>& take) {
  QSqlDatabase handle = QSqlDatabase::database(connection_, false);
  if (!handle.isOpen()) {
    if (in_transaction_) throw Unreachable(phrase("{} was lost", name()));
    connect();
  }
  const auto await = [&] {
    if (watch_) watch_->await(socket_of(handle));
  };
  const auto rest = [&] {
    if (watch_) watch_->rest();
  };
  // It outlives the statement, whose end is a question to the server too.
  const auto at_the_end = qScopeGuard(rest);
  await();
  auto kept = prepared_.extract(sql);
  QSqlQuery statement = kept ? std::move(*kept.mapped()) : QSqlQuery(handle);
  statement.setForwardOnly(true);
  const bool prepared = !values.empty() && (kept || statement.prepare(QString::fromStdString(sql)));
  for (const Bound& value : values) statement.addBindValue(value);
  if (values.empty() ? statement.exec(QString::fromStdString(sql)) : prepared && statement.exec()) {
    int columns = 0;
    for (DbRow row; statement.next(); row.clear()) {
      if (columns == 0) columns = statement.record().count();
      for (int k = 0; k < columns; ++k) row.append(statement.value(k));
      rest();
      const auto afterwards = qScopeGuard(await);
      take(row);
    }
  }
  if (!statement.lastError().isValid()) {
    if (prepared && in_transaction_) {
      statement.finish();
      prepared_.emplace(sql, std::make_unique<QSqlQuery>(std::move(statement)));
    }
    return;
  }
  const std::string cause = cause_of(statement.lastError());
  const int code = is_sqlite() ? statement.lastError().nativeErrorCode().toInt() & 0xFF : 0;
  statement.clear();
  prepared_.clear();
  rest();
  if (!is_sqlite()) handle.close();  // Which also rolls back.
  if (watch_ && watch_->has_cut())
    throw Unreachable(
        phrase("{} has not answered for {} s", name(), ServerWatch::kPatience.count()));
  // SQLITE_CORRUPT and SQLITE_CONSTRAINT.
  using enum QueryFailed::Cause;
  throw QueryFailed(phrase("{}: {}", name(), cause), code == 11   ? damaged_file
                                                     : code == 19 ? constraint
                                                                  : other);
}

std::vector<DbRow> Database::query(const std::string& sql, const std::vector<Bound>& values) {
  std::vector<DbRow> rows;
  each_row(sql, values, [&](DbRow& row) { rows.push_back(std::move(row)); });
  return rows;
}

/// After some failures it has rolled back already, so the result is of no interest.
void Database::roll_back() {
  key_.reset();
  const QSqlDatabase handle = QSqlDatabase::database(connection_, false);
  if (!handle.isOpen()) return;
  if (watch_) watch_->await(socket_of(handle));
  QSqlQuery(handle).exec("ROLLBACK");
  if (watch_) watch_->rest();
}

void Database::within(const char* begin, const std::function<void()>& work) {
  if (in_transaction_) return work();
  query(begin);
  in_transaction_ = true;
  const auto at_the_end = qScopeGuard([this] {
    if (prepared_.empty()) return;
    // Letting go of a statement is a question to the server.
    if (watch_) watch_->await(socket_of(QSqlDatabase::database(connection_, false)));
    prepared_.clear();
    if (watch_) watch_->rest();
  });
  try {
    work();
    query("COMMIT");
    in_transaction_ = false;
  } catch (...) {
    in_transaction_ = false;
    roll_back();
    throw;
  }
}

void Database::transaction(const std::function<void()>& work) {
  within(is_sqlite() ? "BEGIN IMMEDIATE" : "BEGIN", [&] {
    // The audit trail is one chain, so its writers must take turns anyway.
    // The server ends the turn of a station that falls silent.
    if (!is_sqlite())
      query(
          "SELECT set_config('idle_in_transaction_session_timeout', '5000', true), "
          "pg_advisory_xact_lock(1)");
    work();
  });
}

void Database::snapshot(const std::function<void()>& work) {
  within(is_sqlite() ? "BEGIN" : "BEGIN ISOLATION LEVEL REPEATABLE READ", work);
}

void Database::copy_into(Database& empty) {
  snapshot([&] {
    empty.transaction([&] {
      if (!empty.is_sqlite()) {
        empty.query("SET LOCAL idle_in_transaction_session_timeout = 0");
        KeyRing(empty.address()).add(key());
      }
      for (const std::string& table : empty.tables()) {
        if (table == "about" || table == "changed") empty.query("DELETE FROM " + table);
        if (!empty.query("SELECT 1 FROM " + table + " LIMIT 1").empty())
          throw InputError(empty.name(), 0, "already holds records");
        each_row("SELECT * FROM " + table, {}, [&](DbRow& row) {
          empty.query(insertion("INSERT", table, row.size()), {row.begin(), row.end()});
        });
      }
    });
  });
}

}  // namespace pftlab
