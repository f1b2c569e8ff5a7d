#pragma once

#include "apps/cli/command.hpp"

namespace pftlab {

void declare_analyse(Command program);
void declare_report(Command program);
void declare_interpret(Command program);
void declare_validate(Command program);
void declare_demo(Command program);
void declare_live(Command program);
void declare_quality(Command program);

}  // namespace pftlab
