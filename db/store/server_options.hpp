#pragma once

#include <string>

namespace pftlab {

/// A libpq connection string or URL as keywords, with pftlab's timeouts. A server on a network must
/// prove its name, unless `sslmode` is `disable` or `verify-ca`. Throws InputError.
std::string server_options(const std::string& connection);

}  // namespace pftlab
