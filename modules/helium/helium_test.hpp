#pragma once

#include "modules/api/test.hpp"

namespace pftlab::helium {

std::shared_ptr<const Test> helium_test();

}  // namespace pftlab::helium
