#pragma once

#include "models/reference/equations.hpp"

namespace pftlab {

const EquationSet& gli_global();
const EquationSet& gli_2012();
const EquationSet& gli_2021();
const EquationSet& nhanes3();
const EquationSet& ecsc_1993();

}  // namespace pftlab
