#pragma once

#include "modules/api/procedure.hpp"

namespace pftlab::plethysmography {

/// ECSC 1993, 3.8.3, with the linked manoeuvre of ERS/ATS 2023.
Procedure box_procedure(const DeviceInfo& device);

}  // namespace pftlab::plethysmography
