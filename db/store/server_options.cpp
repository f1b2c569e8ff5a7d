#include "db/store/server_options.hpp"

#include <libpq-fe.h>
#include <QString>
#include <map>
#include <memory>
#include "models/words/errors.hpp"
#include "models/words/text.hpp"

namespace pftlab {
std::string server_options(const std::string& connection) {
  const std::unique_ptr<PQconninfoOption, void (*)(PQconninfoOption*)> parsed(
      PQconninfoParse(connection.c_str(), nullptr), PQconninfoFree);
  // libpq's own words would repeat any password in it.
  if (!parsed)
    throw InputError(
        "the database server must be given as 'host=NAME dbname=NAME user=NAME', or as "
        "postgresql://USER@HOST/DATABASE");
  std::map<std::string, std::string> options{{"connect_timeout", "5"},
                                             {"tcp_user_timeout", "10000"}};
  for (const PQconninfoOption* one = parsed.get(); one->keyword != nullptr; ++one) {
    if (one->val != nullptr) options[one->keyword] = one->val;
  }
  const auto given = [&](const char* name, const char* variable) {
    return options.contains(name) ? options.at(name) : qEnvironmentVariable(variable).toStdString();
  };
  const std::string host = given("host", "PGHOST");
  const std::string mode = given("sslmode", "PGSSLMODE");
  const bool is_loopback = (host == "localhost" || host == "127.0.0.1" || host == "::1") &&
                           given("hostaddr", "PGHOSTADDR").empty();
  // libpq ignores the mode on a socket in the file system.
  if (mode != "disable" && mode != "verify-ca" && (!is_loopback || mode == "require"))
    options["sslmode"] = "verify-full";
  std::vector<std::string> pairs;
  pairs.reserve(options.size());
  for (const auto& [name, value] : options)
    pairs.push_back(
        name + "='" +
        QString::fromStdString(value).replace('\\', "\\\\").replace('\'', "\\'").toStdString() +
        "'");
  return joined(pairs, " ");
}

}  // namespace pftlab
