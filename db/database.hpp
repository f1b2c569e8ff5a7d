#pragma once

#include <QVariant>
#include <filesystem>
#include <functional>

namespace pftlab {

/// A value on its way into SQL. It is always bound, never spliced into the statement.
struct Bound : QVariant {
  using QVariant::QVariant;
  Bound(const std::string& text) : QVariant(QString::fromStdString(text).append(u"")) {}
};

struct DbRow : QVariantList {
  std::string text(int column) const { return at(column).toString().toStdString(); }
  double number(int column) const { return at(column).toDouble(); }
};

/// One connection to a lab's SQLite file, made and migrated if need be. One thread uses it.
class Database {
 public:
  /// Refuses, untouched, a file from a newer program, and one for the other kind of patient.
  Database(const std::filesystem::path& path, bool simulated);
  ~Database();
  Database(const Database&) = delete;
  Database& operator=(const Database&) = delete;

  std::vector<DbRow> query(const char* sql, const std::vector<Bound>& values = {});
  /// All of `work`, or none of it if it throws.
  void transaction(const std::function<void()>& work);

 private:
  void open(bool simulated);

  std::filesystem::path path_;
  QString connection_;
};

/// The statements that take a database to each version, from 1.
const std::vector<std::vector<const char*>>& migrations();

std::string new_uuid();
/// The same for the same name.
std::string uuid_from(const std::string& name);

}  // namespace pftlab
