#pragma once

#include "modules/api/procedure.hpp"

namespace pftlab::plethysmography {

/// ECSC 1993, 3.8.3, with the linked manoeuvre of ERS/ATS 2023.
/// Where the study says how many trials there are, the shutter closes again until they are enough.
Procedure box_procedure(const DeviceInfo& device, const StudyContext& context);

}  // namespace pftlab::plethysmography
