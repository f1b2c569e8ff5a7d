#pragma once

#include "modules/challenge/course.hpp"

namespace pftlab::challenge {

/// The table, the plot, the remarks and the statement.
DosingResult summary_of(const Course& course, const DosingData& data);

}  // namespace pftlab::challenge
