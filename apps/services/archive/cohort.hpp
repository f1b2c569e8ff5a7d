#pragma once

#include "db/store/visits/visit_store.hpp"

namespace pftlab {

/// Whom to find. What is left empty asks nothing.
struct CohortQuestion {
  std::optional<Date> from;  ///< They had a visit in this range, and its latest one is judged.
  std::optional<Date> to;
  std::string condition;
  std::string test;  ///< Its id.
  std::string index;
  std::optional<double> under;  ///< In the index's unit.
  std::optional<double> over;
  /// In per cent, since the last visit before the range, or else the first in it.
  std::optional<double> fell_by;
  std::optional<double> rose_by;

  /// From what was typed under the names from, to, condition, test, index, under, over, fell and
  /// rose.
  static CohortQuestion from_words(const std::map<std::string, std::string>& words);
};

struct CohortMember {
  Patient patient;
  Date day;
  Phrase finding;
};

/// Among the lab's finished studies and the imported visits, by record number.
std::vector<CohortMember> pick_cohort(Session& session, const CohortQuestion& question);
std::string cohort_csv(const std::vector<CohortMember>& members);

/// All of one patient's visits, oldest first. One of the lab's own has "study N" as its id.
std::vector<PastVisit> course_of(Session& session, const std::string& record_id);
/// Such as "FEV1 2.10 L, FVC 3.00 L; post: FEV1 2.40 L".
Phrase values_text(const PastVisit& visit);
/// Throws InputError if it has none.
std::string imported_pdf(Session& session, const std::string& record_id,
                         const std::string& visit_id);

}  // namespace pftlab
