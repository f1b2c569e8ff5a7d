#pragma once

#include "db/store/database.hpp"

namespace pftlab {

/// Gives a store from before version 4 its key, and every record its keyed seal.
void key_old_store(Database& database);

}  // namespace pftlab
