#include "db/database.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <QCoreApplication>
#include <QSqlDatabase>
#include <QSqlError>
#include <QSqlQuery>
#include <QSqlRecord>
#include <QUuid>

#include "models/input_error.hpp"

namespace pftlab {

std::string new_uuid() { return QUuid::createUuid().toString(QUuid::WithoutBraces).toStdString(); }

std::string uuid_from(const std::string& name) {
  return QUuid::createUuidV5({}, QByteArray::fromStdString(name))
      .toString(QUuid::WithoutBraces)
      .toStdString();
}

Database::Database(const std::filesystem::path& path, bool simulated)
    : path_(path), connection_(QString::fromStdString(new_uuid())) {
  if (QCoreApplication::instance() == nullptr)
    throw std::logic_error("Qt must be started before a database is opened");
  try {
    open(simulated);
  } catch (...) {
    QSqlDatabase::removeDatabase(connection_);
    throw;
  }
}

Database::~Database() { QSqlDatabase::removeDatabase(connection_); }

void Database::open(bool simulated) {
  std::filesystem::create_directories(std::filesystem::absolute(path_).parent_path());
  // SQLite gives its journal the same permissions.
  if (const int file = ::open(path_.c_str(), O_CREAT | O_RDONLY | O_CLOEXEC, 0600); file >= 0)
    close(file);
  QSqlDatabase handle = QSqlDatabase::addDatabase("QSQLITE", connection_);
  handle.setDatabaseName(QString::fromStdString(path_));
  if (!handle.open())
    throw std::runtime_error(
        fmt::format("{}: {}", path_.string(), handle.lastError().text().toStdString()));
  query("PRAGMA foreign_keys = ON");

  transaction([&] {
    const bool is_new = query("SELECT name FROM sqlite_master").empty();
    const DbRow about =
        is_new ? DbRow{{0, simulated}} : query("SELECT version, simulated FROM about").at(0);
    const std::size_t version = about.at(0).toUInt();
    if (version > migrations().size())
      throw InputError(path_, 0, "was written by a newer pftlab; update this one");
    if (about.at(1).toBool() != simulated)
      throw InputError(path_, 0, "real and simulated records never share a database");
    if (version == migrations().size()) return;
    if (!is_new)
      std::filesystem::copy_file(path_, fmt::format("{}.version-{}", path_.string(), version),
                                 std::filesystem::copy_options::overwrite_existing);
    for (std::size_t next = version; next < migrations().size(); ++next) {
      for (const char* statement : migrations()[next]) query(statement);
    }
    query("UPDATE about SET version = ?, simulated = ?",
          {static_cast<int>(migrations().size()), static_cast<int>(simulated)});
  });
}

std::vector<DbRow> Database::query(const char* sql, const std::vector<Bound>& values) {
  QSqlQuery statement(QSqlDatabase::database(connection_, false));
  statement.setForwardOnly(true);
  const bool prepared = statement.prepare(QString::fromUtf8(sql));
  for (const Bound& value : values) statement.addBindValue(value);
  std::vector<DbRow> rows;
  if (prepared && statement.exec()) {
    for (const int columns = statement.record().count(); statement.next();) {
      DbRow& row = rows.emplace_back();
      for (int k = 0; k < columns; ++k) row.append(statement.value(k));
    }
  }
  if (statement.lastError().isValid())
    throw std::runtime_error(
        fmt::format("{}: {}", path_.string(), statement.lastError().databaseText().toStdString()));
  return rows;
}

void Database::transaction(const std::function<void()>& work) {
  query("BEGIN IMMEDIATE");
  try {
    work();
    query("COMMIT");
  } catch (...) {
    // After some failures SQLite has rolled back already, so this one's result is of no interest.
    QSqlQuery(QSqlDatabase::database(connection_, false)).exec("ROLLBACK");
    throw;
  }
}

}  // namespace pftlab
