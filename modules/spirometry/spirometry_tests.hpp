#pragma once

#include "modules/api/test.hpp"

namespace pftlab::spirometry {

std::shared_ptr<const Test> forced_test();
std::shared_ptr<const Test> slow_test();
std::shared_ptr<const Test> mvv_test();

}  // namespace pftlab::spirometry
