#include "db/database.hpp"

namespace pftlab {

// A released migration is never edited; a change is a new one. Times are milliseconds of UTC.
const std::vector<std::vector<const char*>>& migrations() {
  static const std::vector<std::vector<const char*>> all{{
      "CREATE TABLE about (version INTEGER NOT NULL, simulated INTEGER NOT NULL)",
      "INSERT INTO about VALUES (0, 0)",
      R"(CREATE TABLE checks (
           id TEXT PRIMARY KEY, serial INTEGER NOT NULL, name TEXT NOT NULL, time BIGINT NOT NULL,
           operator TEXT NOT NULL, equipment TEXT NOT NULL, software TEXT NOT NULL,
           calibrates INTEGER NOT NULL, result TEXT NOT NULL, recording BLOB))",
      R"(CREATE TRIGGER checks_are_kept BEFORE DELETE ON checks
           BEGIN SELECT RAISE(ABORT, 'a check is never removed'); END)",
      R"(CREATE TRIGGER checks_are_fixed BEFORE UPDATE ON checks
           BEGIN SELECT RAISE(ABORT, 'a check is never changed'); END)",
      R"(CREATE TABLE logbook (
           id TEXT PRIMARY KEY, serial INTEGER NOT NULL, time BIGINT NOT NULL, kind TEXT NOT NULL,
           operator TEXT NOT NULL, text TEXT NOT NULL, absorbed_litres DOUBLE PRECISION NOT NULL))",
  }};
  return all;
}

}  // namespace pftlab
