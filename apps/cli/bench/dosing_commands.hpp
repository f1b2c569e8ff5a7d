#pragma once

#include "db/store/access/session.hpp"

namespace pftlab {

/// Prints the falls so far and the next thing to do, and stores a stop that has come.
void show_dosing(Session& session, int number);

}  // namespace pftlab
