#pragma once

#include "modules/api/plugin.hpp"

namespace pftlab::cough {

inline Cue cough_cue() { return cue_named("cough"); }

/// Clinicians speak of litres a minute.
constexpr const char* kCoughUnits = "L/min";

std::shared_ptr<const Test> cough_test();
std::optional<Statement> cough_statement(const StudyResults& study);
EquationSet cough_limits();
virtual_lab::InstrumentInfo virtual_cough();

}  // namespace pftlab::cough
