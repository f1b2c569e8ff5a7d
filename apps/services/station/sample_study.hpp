#pragma once

#include "apps/services/study/analysis/study.hpp"

namespace pftlab {

/// A virtual patient's full study, with two earlier visits, to show a layout on.
Study sample_study();

}  // namespace pftlab
