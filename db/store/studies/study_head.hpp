#pragma once

#include "db/store/studies/studies.hpp"

namespace pftlab {

/// A study's own row, for the stores that change it.
struct Head {
  std::string id;
  int number = 0;
  StudyState state = StudyState::ordered;
  int revision = 0;
  std::string patient;
  Facts facts;

  /// A signed study goes back for reading.
  void reopen() { state = std::min(state, StudyState::awaiting_reading); }
};

Head read_head(Database& database, int number);
/// Raises the revision, and seals all that has been done to the study.
void write_head(Database& database, const Head& head);
/// For a note that changes nothing which anyone has seen.
void write_facts(Database& database, const Head& head);
bool was_ever_signed(Database& database, const Head& head);

/// Does `work` in one step with its audit entry. Throws Conflict if the study is not as it was
/// seen.
void change_study(Session& session, Action action, Seen seen,
                  const std::function<void(Database&, Head&, std::string& detail)>& work);

}  // namespace pftlab
