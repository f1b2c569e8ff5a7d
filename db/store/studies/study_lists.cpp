#include <fmt/core.h>
#include <algorithm>

#include "db/store/seals.hpp"
#include "db/store/studies/refiling.hpp"
#include "db/store/studies/studies.hpp"
#include "models/study/facts.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

/// One damaged record must not take the whole list with it.
Patient patient_to_list(Database& database, const std::string& key) {
  try {
    return read_patient(database, key);
  } catch (const Damaged&) {
    return {.name = "(a damaged record)"};
  }
}

StudyState state_to_list(const std::string& word) {
  try {
    return parse_study_state(word);
  } catch (const InputError&) {
    return StudyState::cancelled;
  }
}

/// `condition` has a question mark for each of the `filters`.
std::vector<StudyLine> lines_where(const Session& session, Database& database,
                                   std::string_view condition, const std::vector<Bound>& filters,
                                   std::string_view order) {
  const bool with_identity = session.may(Action::find_patients);
  std::vector<StudyLine> lines;
  for (const DbRow& row :
       database.query(fmt::format("SELECT number, state, time, utc_offset, patient, request, "
                                  "facts, revision FROM studies JOIN "
                                  "orders ON study = id WHERE {} ORDER BY {}",
                                  condition, order),
                      filters)) {
    const Facts facts{parse_facts(row.text(6))};
    StudyLine line{row.whole(0), state_to_list(row.text(1)), {row.moment(2), row.whole(3)}};
    line.voided = facts.text(fact::kVoided).has_value();
    if (with_identity) {
      line.patient = patient_to_list(database, row.text(4));
      line.request = row.text(5);
      line.facts = facts.keys;
      line.flagged = facts.message(fact::kFlagged);
      if (line.state == StudyState::awaiting_reading &&
          facts.number(fact::kSummaryOf) == row.whole(7))
        line.summary = facts.message(fact::kSummary);
      line.is_urgent = line.state == StudyState::awaiting_reading && line.flagged.empty() &&
                       facts.text(fact::kUrgent);
      line.is_in_doubt = line.state == StudyState::awaiting_reading && facts.text(fact::kInDoubt);
    }
    lines.push_back(std::move(line));
  }
  return lines;
}

/// Work that is still to be done must never drop off a list.
bool is_unfinished(const std::string& state) {
  if (state.empty()) return false;
  const StudyState which = parse_study_state(state);
  return which >= StudyState::ordered && which < StudyState::signed_off;
}

}  // namespace

std::vector<StudyLine> list_studies(Session& session, const std::string& state,
                                    const std::string& record_id) {
  std::vector<StudyLine> lines;
  session.act(record_id.empty() ? Action::list_studies : Action::find_patients,
              record_id.empty() ? "" : "patient " + record_id,
              [&](Database& database, AuditEntry& /*entry*/) {
                std::vector<Bound> filters;
                if (!state.empty())
                  filters.emplace_back(std::string(to_string(parse_study_state(state))));
                if (!record_id.empty()) filters.emplace_back(patient_key(database, record_id));
                lines = lines_where(session, database,
                                    fmt::format("{} AND {}", state.empty() ? "TRUE" : "state = ?",
                                                record_id.empty() ? "TRUE" : "patient = ?"),
                                    filters,
                                    is_unfinished(state) ? "number DESC" : "number DESC LIMIT 200");
              });
  return lines;
}

std::vector<StudyLine> find_signed(Session& session, const std::string& words) {
  const std::vector<Patient> patients =
      trimmed(words).empty() ? std::vector<Patient>() : find_patients(session, words);
  std::vector<StudyLine> lines;
  session.act(Action::list_studies, "", [&](Database& database, AuditEntry& /*entry*/) {
    std::vector<Bound> filters{std::string(to_string(StudyState::signed_off)),
                               std::string(to_string(StudyState::amended)),
                               std::string(to_string(StudyState::withdrawn))};
    std::string whose = trimmed(words).empty() ? "TRUE" : "FALSE";
    for (const Patient& patient : patients) {
      whose += " OR patient = ?";
      filters.emplace_back(patient_key(database, patient.record_id));
    }
    if (const auto number = parse_number(words); number && Range{1, 1e9}.holds(*number))
      whose += fmt::format(" OR number = {}", static_cast<int>(*number));
    lines =
        lines_where(session, database, fmt::format("state IN (?, ?, ?) AND ({})", whose), filters,
                    "(SELECT MAX(reports.time) FROM reports WHERE reports.study = studies.id) "
                    "DESC, number DESC LIMIT 200");
  });
  return lines;
}

std::vector<int> studies_tested_since(Database& database, Moment time) {
  std::vector<int> numbers;
  database.each_row(
      "SELECT number FROM studies WHERE state <> ? AND id IN (SELECT study FROM trials WHERE time "
      ">= ?) ORDER BY number",
      {std::string(to_string(StudyState::cancelled)), time},
      [&](DbRow& row) { numbers.push_back(row.whole(0)); });
  return numbers;
}

}  // namespace pftlab
