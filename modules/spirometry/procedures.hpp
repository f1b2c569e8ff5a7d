#pragma once

#include "modules/api/procedure.hpp"

namespace pftlab::spirometry {

Procedure forced_procedure(const DeviceInfo& device, double expected_fvc_L);
Procedure slow_procedure(const DeviceInfo& device);
Procedure mvv_procedure(const DeviceInfo& device);

}  // namespace pftlab::spirometry
