#pragma once

#include "modules/api/procedure.hpp"

namespace pftlab::helium {

/// ECSC 1993, 3.7.1.1.
Procedure helium_procedure(const DeviceInfo& device, const StudyContext& context);

}  // namespace pftlab::helium
