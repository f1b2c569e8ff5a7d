#pragma once

#include "modules/api/test.hpp"

namespace pftlab::plethysmography {

std::shared_ptr<const Test> box_test();

}  // namespace pftlab::plethysmography
