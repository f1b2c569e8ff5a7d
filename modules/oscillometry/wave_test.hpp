#pragma once

#include "modules/api/plugin.hpp"

namespace pftlab::oscillometry {

std::shared_ptr<const Test> oscillometry_test();
Check test_load_check();
std::optional<Statement> oscillometry_statement(const StudyResults& study);
virtual_lab::InstrumentInfo virtual_oscillometer();

}  // namespace pftlab::oscillometry
