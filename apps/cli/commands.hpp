#pragma once

#include "apps/cli/command.hpp"

namespace pftlab {

void declare_analyse(Command program);
void declare_report(Command program);
void declare_interpret(Command program);
void declare_validate(Command program);

}  // namespace pftlab
