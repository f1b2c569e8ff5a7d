#pragma once

#include "modules/challenge/course.hpp"

namespace pftlab::challenge {

/// The one thing to do next in a live challenge. Once it has named a stop, it offers no dose.
DosingGuide guide_through(const Course& course, const DosingData& data,
                          const DosingProgress& progress);

}  // namespace pftlab::challenge
