#pragma once

#include "models/instruments/quality_records.hpp"

namespace pftlab {

// A healthy member of staff against their own earlier results. Subjects are told apart whatever the
// letter case.

/// Of lung volumes (ERS/ATS 2023; unconfirmed).
CheckRecord judge_biological_control(const Values& measured, const std::string& subject,
                                     const QualityLog& log);
/// One record each for the volumes, spirometry and the plugins' controls, as far as they were
/// measured. Throws InputError for a first result while a control stands failed, since it would
/// prove nothing.
std::vector<CheckRecord> judge_controls(const Values& measured, const std::string& subject,
                                        const QualityLog& log);

}  // namespace pftlab
