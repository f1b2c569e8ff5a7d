#include "db/store/studies/study_head.hpp"

namespace pftlab {

Head read_head(Database& database, int number) {
  auto [study, patient] = read_study_head(database, number);
  return {study.id, number, study.state, study.revision, patient, {.keys = std::move(study.facts)}};
}

void write_head(Database& database, const Head& head) {
  database.query(
      "UPDATE studies SET state = ?, revision = revision + 1, patient = ?, facts = ? WHERE id = ?",
      {std::string(to_string(head.state)), head.patient, facts_text(head.facts.keys), head.id});
  seal_study(database, head.number);
}

void write_facts(Database& database, const Head& head) {
  database.query("UPDATE studies SET facts = ? WHERE id = ?",
                 {facts_text(head.facts.keys), head.id});
  seal_study(database, head.number);
}

bool was_ever_signed(Database& database, const Head& head) {
  return !database.query("SELECT 1 FROM reports WHERE study = ?", {head.id}).empty();
}

void change_study(Session& session, Action action, Seen seen,
                  const std::function<void(Database&, Head&, std::string& detail)>& work) {
  session.act(action, study_subject(seen.number), [&](Database& database, AuditEntry& entry) {
    Head head = read_head(database, seen.number);
    if (head.revision != seen.revision)
      throw Conflict(
          phrase("study {} is at revision {}, not {}: someone has changed it. Look at it "
                 "again; nothing was changed",
                 seen.number, head.revision, seen.revision));
    head.reopen();
    work(database, head, entry.detail);
    write_head(database, head);
  });
}

}  // namespace pftlab
