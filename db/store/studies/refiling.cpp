#include "db/store/studies/refiling.hpp"
#include <fmt/core.h>

#include <nlohmann/json.hpp>
#include "db/store/messages/outbox.hpp"
#include "db/store/studies/study_file.hpp"
#include "db/store/studies/study_head.hpp"
#include "models/study/admission.hpp"
#include "models/study/facts.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

void require_reason(const std::string& reason, const char* complaint) {
  if (trimmed(reason).empty()) throw InputError(complaint);
}

void require_never_signed(Database& database, const Head& head) {
  if (was_ever_signed(database, head))
    throw InputError(phrase("study {} has a signed report; a physician amends it or moves it whole",
                            head.number));
}

/// What a report was made from, apart from the patient.
nlohmann::json measured_in(const std::string& inputs) {
  nlohmann::json measured = nlohmann::json::parse(inputs);
  measured.erase("patient");
  for (const FactInfo* note : FactList{&fact::kFlagged, &fact::kDraftBasis, &fact::kInDoubt,
                                       &fact::kUrgent, &fact::kSummary, &fact::kSummaryOf})
    measured["facts"].erase(note->name());
  return measured;
}

/// The facts that it had from trials are taken anew from those that it has now.
void renew_adopted_facts(Database& database, Head& head) {
  seal_study(database, head.number);
  release_facts(head.facts);
  for (const StoredTrial& trial : read_study(database, head.number).trials) {
    // A live trial holds the facts of the study that it was made in.
    const Facts& own = trial.recording;
    const bool is_from_elsewhere = own.number(fact::kStudy).value_or(head.number) != head.number;
    adopt_facts(head.facts,
                is_from_elsewhere ? Facts{{fact::kTestDate(own.written(fact::kTestDate))}} : own);
  }
}

/// Adds the version that takes back those before it. False if there are none to take back.
bool add_withdrawal(Database& database, int number, const Session& session,
                    const std::string& reason) {
  const StoredStudy study = read_study(database, number);
  if (study.reports.empty() || study.reports.back().is_withdrawal()) return false;
  const SignedReport& last = study.reports.back();
  nlohmann::json inputs = nlohmann::json::parse(last.inputs);
  inputs["withdrawn"] = true;
  // Receivers go by the time, so it must be later, to the second.
  const Stamp stamp =
      Stamp::at(std::max(session.now().time, last.stamp.time + std::chrono::seconds(1)));
  insert_report(database, study.id,
                {last.version + 1, stamp, session.account().name, reason, "", compact_text(inputs),
                 last.result});
  withdraw_letters(database, number, last.version + 1, session.now());
  return true;
}

/// Empty unless the last report was signed under a wholly different name.
Phrase change_of_name(Database& database, const Head& head) {
  const auto reports = database.query(
      "SELECT inputs FROM reports WHERE study = ? ORDER BY version DESC LIMIT 1", {head.id});
  if (reports.empty()) return {};
  const std::string signed_name =
      nlohmann::json::parse(reports[0].text(0)).at("patient").at("name");
  const std::string name = read_patient(database, head.patient).name;
  return share_a_name(signed_name, name) ? Phrase()
                                         : phrase("The name '{}' became '{}'.", signed_name, name);
}

}  // namespace

void move_study(Session& session, int number, const std::string& record_id,
                const std::string& reason) {
  session.act(
      Action::move_study, study_subject(number), [&](Database& database, AuditEntry& entry) {
        require_reason(reason, "a move needs a reason");
        Head head = read_head(database, number);
        entry.detail = fmt::format(
            "from {} to {}: {}", read_patient(database, head.patient).record_id, record_id, reason);
        const std::string patient = patient_key(database, record_id);
        if (patient == std::exchange(head.patient, patient)) return;
        std::erase_if(head.facts.keys, [](const Key& fact) {
          return fact::kFromOrder.is_named(fact.name) || fact::kFlagged.is_named(fact.name);
        });
        // The reason may name the other patient, so the receivers are not given it.
        if (add_withdrawal(database, number, session, "It was filed under the wrong patient."))
          entry.detail += "; its report is withdrawn";
        if (head.state == StudyState::withdrawn) head.state = StudyState::awaiting_reading;
        head.reopen();
        write_head(database, head);
      });
}

void withdraw_report(Session& session, int number, const std::string& reason) {
  session.act(Action::withdraw, study_subject(number), [&](Database& database, AuditEntry& entry) {
    require_reason(reason, "say why the report is withdrawn");
    Head head = read_head(database, number);
    if (!add_withdrawal(database, number, session, reason))
      throw InputError(phrase("study {} has no signed report that stands", number));
    head.state = StudyState::withdrawn;
    head.facts.set(fact::kFlagged, "");
    write_head(database, head);
    entry.detail = reason;
  });
}

void move_trials(Session& session, Seen from, const std::vector<std::string>& trial_ids, int to,
                 const std::string& reason) {
  change_study(
      session, Action::refile_trials, from,
      [&](Database& database, Head& source, std::string& detail) {
        require_reason(reason, "a move needs a reason");
        if (to == from.number || trial_ids.empty())
          throw InputError("choose some trials, and another study for them");
        Head target = read_head(database, to);
        require_never_signed(database, source);
        require_never_signed(database, target);
        if (target.state == StudyState::cancelled)
          throw InputError(phrase("study {} is cancelled", to));
        const std::string day(source.facts.written(fact::kTestDate));
        if (target.facts.text(fact::kTestDate).value_or(day) != day)
          throw InputError(phrase("study {} is of another day", to));
        for (const std::string& id : trial_ids) {
          if (database
                  .query("UPDATE trials SET study = ?, serial = (SELECT COALESCE(MAX(serial) + 1, "
                         "0) FROM trials "
                         "WHERE study = ?) WHERE id = ? AND study = ? RETURNING 1",
                         {target.id, target.id, id, source.id})
                  .empty())
            throw InputError("that trial is not one of this study's");
        }
        renew_adopted_facts(database, source);
        renew_adopted_facts(database, target);
        if (!target.facts.text(fact::kTestDate))
          adopt_facts(target.facts, {{fact::kTestDate(day)}});
        target.state = StudyState::in_progress;
        write_head(database, target);
        if (source.state != StudyState::cancelled)
          source.state = database.query("SELECT 1 FROM trials WHERE study = ?", {source.id}).empty()
                             ? StudyState::ordered
                             : StudyState::in_progress;
        detail = fmt::format("{} to study {}: {}", joined(trial_ids), to, reason);
        append_audit(database,
                     {session.now(), session.account().login, "move trials", study_subject(to),
                      fmt::format("{} from study {}: {}", joined(trial_ids), from.number, reason)});
      });
}

void void_study(Session& session, Seen seen, const std::string& reason) {
  change_study(session, Action::void_study, seen,
               [&](Database& database, Head& head, std::string& detail) {
                 require_reason(reason, "say why the study is voided");
                 require_never_signed(database, head);
                 head.state = StudyState::cancelled;
                 head.facts.set(fact::kVoided, reason);
                 detail = reason;
               });
}

void uphold_report(Session& session, Seen seen, const std::string& reason) {
  change_study(
      session, Action::sign, seen, [&](Database& database, Head& head, std::string& detail) {
        require_reason(reason, "say why the report still holds");
        const StoredStudy study = read_study(database, seen.number);
        if (!head.facts.text(fact::kFlagged) || study.reports.empty())
          throw InputError(phrase("study {} is not flagged", seen.number));
        if (study.reports.back().is_withdrawal())
          throw InputError(phrase("the report of study {} was withdrawn, so it must be signed anew",
                                  seen.number));
        if (measured_in(inputs_text(study)) != measured_in(study.reports.back().inputs))
          throw InputError(
              phrase("study {} has itself changed since it was signed, so it needs an amendment",
                     seen.number));
        head.facts.set(fact::kFlagged, "");
        head.state = study.reports.size() > 1 ? StudyState::amended : StudyState::signed_off;
        detail = fmt::format("version {} still holds: {}", study.reports.size(), reason);
      });
}

void note_patient_change(Database& database, const std::string& from_key, const std::string& to_key,
                         const Phrase& correction) {
  for (const DbRow& row :
       database.query("SELECT number FROM studies WHERE patient = ?", {from_key})) {
    Head head = read_head(database, row.whole(0));
    head.patient = to_key;
    const bool is_signed = head.state >= StudyState::signed_off;
    const Phrase news =
        correction.empty() && is_signed ? change_of_name(database, head) : correction;
    if (!news.empty() && (is_signed || head.facts.text(fact::kFlagged))) {
      head.reopen();
      head.facts.set(fact::kFlagged, in_turn({head.facts.message(fact::kFlagged), news}).stored());
    }
    // The revision rises anyway, so that whoever has it open looks again before signing.
    write_head(database, head);
  }
}

void flag_in_doubt(Database& database, int number, const Phrase& why) {
  Head head = read_head(database, number);
  head.facts.set(fact::kInDoubt, "yes");
  // A technician who is still testing is not disturbed.
  if (head.state < StudyState::awaiting_reading) return write_facts(database, head);
  if (head.state >= StudyState::signed_off || head.facts.text(fact::kFlagged))
    head.facts.set(fact::kFlagged, in_turn({head.facts.message(fact::kFlagged), why}).stored());
  head.reopen();
  write_head(database, head);
}

}  // namespace pftlab
