#pragma once

#include "apps/cli/terminal/command.hpp"

namespace pftlab {

/// `qc tools`: the register of syringes, cylinders and flasks.
void declare_tools(Command qc);

}  // namespace pftlab
