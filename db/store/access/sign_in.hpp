#pragma once

#include "db/store/access/session.hpp"

namespace pftlab {

/// Throws Refused. From the third failure on, each doubles the wait before the next try. On a
/// computer without the lab's key, the password also fetches that.
Account authenticate(Database& database, const std::string& login, const std::string& password,
                     const std::function<Stamp()>& now);

}  // namespace pftlab
