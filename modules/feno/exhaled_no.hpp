#pragma once

#include "modules/api/plugin.hpp"

namespace pftlab::feno {

std::shared_ptr<const Test> feno_test();
EquationSet ats_2011();
std::optional<Statement> feno_statement(const StudyResults& study);
virtual_lab::InstrumentInfo virtual_feno();

}  // namespace pftlab::feno
