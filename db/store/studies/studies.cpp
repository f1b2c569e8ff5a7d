#include "db/store/studies/studies.hpp"

#include <fmt/core.h>

#include "db/store/messages/outbox.hpp"
#include "db/store/studies/refiling.hpp"
#include "db/store/studies/study_head.hpp"
#include "models/study/admission.hpp"
#include "models/study/drugs.hpp"
#include "models/study/facts.hpp"
#include "models/study/stage_facts.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

/// The study names the patient, so that a move or an anonymous export leaves no name behind.
void take_identity(Database& database, const Head& head, Recording& recording) {
  Identity patient = read_patient(database, head.patient).identity();
  // A number that was merged still leads to its patient.
  if (const std::string id = recording.written(fact::kPatientId);
      !id.empty() && find_patient_key(database, id) == head.patient)
    patient.id = id;
  require_same_visit(patient, head.facts, recording);
  for (const FactInfo* one : fact::kCommon) {
    if (one->scope == Scope::person) recording.set(*one, "");
  }
}

}  // namespace

/// The conditions that were known, with any that are given now.
static std::string known_conditions(const Facts& last, const std::vector<Key>& given) {
  std::vector<std::string> conditions;
  for (const std::string& word : split(
           last.written(fact::kCondition) + ' ' + Facts{given}.written(fact::kCondition), " ,;")) {
    if (!same_name(word, "none")) add_once(conditions, case_folded(word));
  }
  return joined(conditions, " ");
}

static std::vector<Key> with_standing_facts(Database& database, const std::string& patient,
                                            const std::vector<Key>& given) {
  const auto is_cleared = [&](const FactInfo& one) {
    return std::ranges::any_of(given, [&](const Key& key) {
      return one.is_named(key.name) && (key.value.empty() || same_name(key.value, "none"));
    });
  };
  for (const DbRow& row :
       database.query("SELECT facts FROM studies WHERE patient = ? ORDER BY number DESC LIMIT 20",
                      {patient})) {
    const Facts last{parse_facts(row.text(0))};
    if (last.text(fact::kVoided)) continue;
    Facts facts{given};
    if (last.text(fact::kCondition) && !is_cleared(fact::kCondition))
      facts.set(fact::kCondition, known_conditions(last, given));
    if (!facts.text(fact::kSmoking) && !is_cleared(fact::kSmoking))
      facts.set(fact::kSmoking, last.written(fact::kSmoking));
    // When each was taken is today's question.
    std::vector<Drug> drugs = drugs_in(last);
    for (Drug& drug : drugs) drug.hours_ago.reset();
    if (!facts.text(fact::kDrugs) && !is_cleared(fact::kDrugs))
      facts.set(fact::kDrugs, drugs_text(drugs));
    return facts.keys;
  }
  return given;
}

int order_study(Session& session, const std::string& record_id, Order order,
                const std::vector<Key>& facts, const std::string& id) {
  int number = 0;
  order.stamp = session.now();
  session.act(Action::order_study, "", [&](Database& database, AuditEntry& entry) {
    const std::string patient = patient_key(database, record_id);
    number = insert_study(database,
                          {.id = id,
                           .revision = 1,
                           .order = order,
                           .facts = with_standing_facts(database, patient, facts)},
                          patient);
    entry.subject = study_subject(number);
    entry.detail = "for " + record_id;
  });
  return number;
}

std::optional<int> find_study(Database& database, const std::string& id) {
  const auto rows = database.query("SELECT number FROM studies WHERE id = ?", {id});
  return rows.empty() ? std::nullopt : std::optional(rows[0].whole(0));
}

void cancel_order(Session& session, int number) {
  session.act(
      Action::order_study, study_subject(number), [&](Database& database, AuditEntry& entry) {
        Head head = read_head(database, number);
        if (head.state > StudyState::ordered || head.state == StudyState::withdrawn)
          throw InputError(phrase("study {} has trials, and can no longer be cancelled", number));
        head.state = StudyState::cancelled;
        write_head(database, head);
        entry.detail = "cancelled";
      });
}

void renew_order(Session& session, int number) {
  session.act(Action::order_study, study_subject(number),
              [&](Database& database, AuditEntry& entry) {
                Head head = read_head(database, number);
                if (head.facts.text(fact::kVoided))
                  throw InputError(
                      phrase("study {} was voided; it needs an order with a new number", number));
                head.state = std::max(head.state, StudyState::ordered);
                write_head(database, head);
                entry.detail = "ordered again";
              });
}

void change_order(Session& session, int number, const Order& order, const std::vector<Key>& facts) {
  session.act(Action::order_study, study_subject(number),
              [&](Database& database, AuditEntry& entry) {
                Head head = read_head(database, number);
                if (head.state != StudyState::ordered)
                  throw InputError(phrase("study {} is {}, so its order can no longer be changed",
                                          number, Phrase(to_string(head.state))));
                database.query("UPDATE orders SET requester = ?, request = ? WHERE study = ?",
                               {order.requester, order.request, head.id});
                head.facts.set(facts);
                write_head(database, head);
                entry.detail = "changed to " + order.request;
              });
}

std::optional<int> find_order(Database& database, const std::string& patient_key,
                              const std::string& order_id) {
  for (const DbRow& row :
       database.query("SELECT number, facts FROM studies WHERE patient = ?", {patient_key})) {
    if (Facts{parse_facts(row.text(1))}.text(fact::kFromOrder, "id") == order_id)
      return row.whole(0);
  }
  return std::nullopt;
}

StoredStudy open_study(Session& session, int number, Action purpose) {
  if (purpose != Action::view_study && purpose != Action::export_study)
    throw std::logic_error("a study is opened to be viewed or exported");
  StoredStudy study;
  session.act(purpose, study_subject(number), [&](Database& database, AuditEntry& /*entry*/) {
    study = read_study(database, number);
  });
  return with_lab_context(session, std::move(study));
}

StoredStudy with_lab_context(Session& session, StoredStudy study) {
  if (study.reports.empty()) study.lab_rules = session.lab_rules();
  study.logbooks = session.logbooks();
  return study;
}

void set_facts(Session& session, Seen seen, const std::vector<Key>& changes) {
  change_study(session, Action::edit_study, seen,
               [&](Database& /*database*/, Head& head, std::string& detail) {
                 for (const Key& fact : changes) {
                   detail += fmt::format("{} '{}' became '{}'. ", fact.name,
                                         head.facts.text(fact.name).value_or(""), fact.value);
                   state_fact(head.facts, fact);
                 }
               });
}

bool add_trial(Session& session, int number, const std::string& trial_id, Recording recording) {
  bool added = false;
  session.act(Action::add_trial, study_subject(number), [&](Database& database, AuditEntry& entry) {
    added = database.query("SELECT 1 FROM trials WHERE id = ?", {trial_id}).empty();
    entry.detail = trial_id + (added ? "" : " was stored already");
    if (!added) return;
    if (recording.flag(fact::kSimulated) != session.simulated())
      throw recording.error(
          fact::kSimulated,
          "does not fit this store: real and simulated records never share a database");
    Head head = read_head(database, number);
    take_identity(database, head, recording);
    Facts dated{recording.keys, recording.source, recording.header_line};
    if (!dated.text(fact::kTestDate)) dated.set(fact::kTestDate, to_string(entry.stamp.day()));
    adopt_facts(head.facts, dated);
    insert_trial(database, head.id, {trial_id, entry.stamp, recording});
    if (!head.facts.text(fact::kVoided) && head.state != StudyState::withdrawn)
      head.state = std::clamp(head.state, StudyState::in_progress, StudyState::awaiting_reading);
    write_head(database, head);
  });
  return added;
}

void add_overrule(Session& session, Seen seen, const std::string& trial_id,
                  const std::string& text) {
  change_study(
      session, Action::overrule, seen, [&](Database& database, Head& head, std::string& detail) {
        if (database.query("SELECT 1 FROM trials WHERE id = ? AND study = ?", {trial_id, head.id})
                .empty())
          throw InputError("that trial is not one of this study's");
        insert_overrule(database, trial_id, text);
        detail = trial_id + " " + text;
      });
}

void finish_study(Session& session, Seen seen, const std::string& result,
                  const std::vector<Key>& for_lists) {
  session.act(Action::edit_study, study_subject(seen.number),
              [&](Database& database, AuditEntry& entry) {
                Head head = read_head(database, seen.number);
                if (head.revision != seen.revision)
                  throw Conflict(phrase("study {} has just changed; try again", seen.number));
                if (head.state != StudyState::in_progress)
                  throw InputError(phrase("study {} is {}, not in progress", seen.number,
                                          Phrase(to_string(head.state))));
                insert_result(database, head.id, head.revision, result);
                head.state = StudyState::awaiting_reading;
                head.facts.set(fact::kSentBack, "");
                head.facts.set(for_lists);
                head.facts.set(fact::kSummaryOf, head.revision + 1);
                write_head(database, head);
                entry.detail = "finished";
              });
}

void note_for_lists(Session& session, Seen seen, const std::vector<Key>& for_lists) {
  session.act(Action::view_study, study_subject(seen.number),
              [&](Database& database, AuditEntry& entry) {
                entry.detail = "renewed its headline for the list";
                Head head = read_head(database, seen.number);
                if (head.revision != seen.revision) return;
                head.facts.set(for_lists);
                head.facts.set(fact::kSummaryOf, head.revision);
                write_facts(database, head);
              });
}

void send_back(Session& session, Seen seen, const std::string& reason) {
  if (trimmed(reason).empty()) throw InputError("say why the study goes back");
  change_study(
      session, Action::draft, seen, [&](Database& database, Head& head, std::string& detail) {
        if (head.state != StudyState::awaiting_reading || was_ever_signed(database, head))
          throw InputError(phrase(
              "study {} does not await its first reading, so it cannot be sent back", seen.number));
        head.state = StudyState::in_progress;
        head.facts.set(fact::kSentBack, reason);
        detail = "sent back: " + reason;
      });
}

void save_draft(Session& session, Seen seen, const std::string& text, const std::string& basis) {
  change_study(session, Action::draft, seen,
               [&](Database& database, Head& head, std::string& /*detail*/) {
                 database.query("UPDATE studies SET draft = ? WHERE id = ?", {text, head.id});
                 head.facts.set(fact::kDraftBasis, text.empty() ? "" : basis);
               });
}

void sign_study(Session& session, Seen seen, const SignedReport& report,
                const std::vector<std::string>& destinations) {
  change_study(
      session, Action::sign, seen, [&](Database& database, Head& head, std::string& detail) {
        if (head.state != StudyState::awaiting_reading && head.state != StudyState::withdrawn)
          throw InputError(phrase("study {} is {}; it must be finished before it is signed",
                                  seen.number, Phrase(to_string(head.state))));
        if (report.version > 1 && trimmed(report.amendment).empty())
          throw InputError(
              phrase("study {} has a signed report; a new version needs a reason, with --amend",
                     seen.number));
        insert_report(database, head.id, report);
        for (const std::string& destination : destinations)
          insert_letter(database, seen.number, report.version, destination, report.stamp);
        head.facts.set(fact::kFlagged, "");
        std::erase_if(head.facts.keys,
                      [](const Key& one) { return fact::kShownTo.is_named(one.name); });
        head.state = report.version > 1 ? StudyState::amended : StudyState::signed_off;
        detail = fmt::format("version {}, seal {}", report.version, report.seal());
      });
}

void note_answers(Session& session, int number, const Answers& answers) {
  session.act(Action::edit_study, study_subject(number),
              [&](Database& database, AuditEntry& entry) {
                Head head = read_head(database, number);
                if (head.state >= StudyState::signed_off) return;
                entry.detail = "contraindications: " + answers.text();
                state_fact(head.facts, fact::kContraindications(answers.text()));
                write_facts(database, head);
              });
}

void note_shown(Session& session, Seen seen, const std::string& basis) {
  if (!session.may(Action::sign)) return;
  session.act(Action::view_study, study_subject(seen.number),
              [&](Database& database, AuditEntry& entry) {
                entry.detail = "read the draft";
                Head head = read_head(database, seen.number);
                if (head.revision != seen.revision || head.state != StudyState::awaiting_reading)
                  return;
                head.facts.set(fact::kShownTo.name(session.account().login), basis);
                write_facts(database, head);
              });
}

}  // namespace pftlab
