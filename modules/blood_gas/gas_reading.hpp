#pragma once

#include "modules/api/statement_rule.hpp"

namespace pftlab::blood_gas {

EquationSet usual_gas_limits();
std::optional<Statement> gas_statement(const StudyResults& study);

}  // namespace pftlab::blood_gas
