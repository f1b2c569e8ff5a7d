#pragma once

#include "db/store/studies/stored_study.hpp"

namespace pftlab {

/// The same measurements, with only the facts that are declared not to identify anyone. A key or a
/// column that no one has declared is dropped, and the date of birth becomes an age.
StoredStudy anonymous_copy(const StoredStudy& study);

}  // namespace pftlab
