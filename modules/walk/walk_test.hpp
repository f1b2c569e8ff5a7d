#pragma once

#include "modules/api/plugin.hpp"

namespace pftlab::walk {

std::shared_ptr<const Test> walk_test();
EquationSet enright_1998();
std::optional<Statement> walk_statement(const StudyResults& study);
virtual_lab::InstrumentInfo virtual_walker();

}  // namespace pftlab::walk
