#pragma once

#include "modules/api/test.hpp"

namespace pftlab::single_breath {

std::shared_ptr<const Test> single_breath_test();

}  // namespace pftlab::single_breath
