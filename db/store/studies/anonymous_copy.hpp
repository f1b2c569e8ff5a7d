#pragma once

#include "db/store/studies/stored_study.hpp"

namespace pftlab {

/// What stands for a patient outside the lab. It is always the same, and only the lab's key links
/// it to them.
struct Pseudonym {
  std::string code;
  std::chrono::days
      shift{};  ///< All their dates are moved back by this, so the intervals stay true.

  static Pseudonym of(Database& database, const std::string& patient_key);
};

/// The same measurements, with only the facts that are declared not to identify anyone. A key or a
/// column that no one has declared is dropped, and the date of birth becomes an age.
StoredStudy anonymous_copy(const StoredStudy& study, const Pseudonym& pseudonym);

}  // namespace pftlab
