#pragma once

#include "modules/api/test.hpp"
#include "modules/toolkit/frc_grades.hpp"

namespace pftlab {

// What the methods of static volumes share. Their trials are judged on FRC, and on VC for the
// manoeuvre linked to it.

std::vector<StandardInfo> static_volume_standards();
bool is_ecsc_1993(std::string_view standard);

/// Gives the finding `unusual_setting` for a dead space that is more likely a typing error.
void judge_dead_space(Trial& trial, double dead_space_L);

/// Selects, grades and combines the trials so that the identities between the volumes hold.
/// Returns the trials that make up the reported FRC.
std::vector<const Trial*> summarise_static_volumes(TestResult& result, VolumeMethod method,
                                                   const StudyContext& context,
                                                   const FrcRules& rules = {});

}  // namespace pftlab
