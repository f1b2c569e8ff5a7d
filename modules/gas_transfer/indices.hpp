#pragma once

#include <vector>
#include "models/study/catalogue.hpp"

namespace pftlab::gas_transfer {

constexpr const char* kTraditional = "traditional";

std::vector<IndexInfo> transfer_indices();

}  // namespace pftlab::gas_transfer
