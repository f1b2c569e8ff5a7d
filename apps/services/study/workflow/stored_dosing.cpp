#include "apps/services/study/workflow/stored_dosing.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "apps/services/study/workflow/workflow.hpp"
#include "models/study/facts.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

std::string fact_in(const StoredStudy& stored, const FactInfo& fact) {
  return Facts{stored.facts}.written(fact);
}

}  // namespace

std::optional<DosingRun> dosing_of(const StoredStudy& stored, Moment now, double ahead_s) {
  const Protocol protocol = protocol_of(Facts{stored.facts});
  if (first_of_dosing(protocol) == nullptr) return std::nullopt;
  return DosingRun::of(protocol, stored.facts, analyse_stored(stored), now, ahead_s);
}

void advance_dosing(Session& session, Seen seen,
                    const std::function<std::vector<Key>(const DosingRun&)>& deed, double ahead_s) {
  const StoredStudy stored = open_study(session, seen.number);
  if (stored.state < StudyState::ordered || stored.state > StudyState::in_progress)
    throw InputError(phrase("study {} is {}", seen.number, Phrase(to_string(stored.state))));
  const auto run = dosing_of(stored, session.now().time, ahead_s);
  if (!run) throw InputError(phrase("the protocol of study {} has no doses to lead", seen.number));
  if (const auto facts = deed(*run); !facts.empty()) set_facts(session, seen, facts);
}

void keep_dosing_stop(Session& session, const StoredStudy& stored, Seen& seen) {
  if (stored.revision == seen.revision && keep_dosing_stop(session, stored)) ++seen.revision;
}

bool keep_dosing_stop(Session& session, const StoredStudy& stored, double ahead_s) {
  if (fact_in(stored, fact::kLastDose).empty() || !fact_in(stored, fact::kDosingStop).empty())
    return false;
  const auto run = dosing_of(stored, session.now().time, ahead_s);
  if (!run || run->unrecorded_stop().empty()) return false;
  set_facts(session, {stored.number, stored.revision}, run->unrecorded_stop());
  return true;
}

void correct_facts(Session& session, Seen seen, const std::vector<Key>& changes) {
  const StoredStudy stored = open_study(session, seen.number);
  std::vector<Key> facts = changes;
  const auto protocol = std::ranges::find(changes, fact::kProtocol.key, &Key::name);
  if (protocol != changes.end() && !same_name(protocol->value, fact_in(stored, fact::kProtocol)) &&
      !fact_in(stored, fact::kDosingAgent).empty()) {
    if (!fact_in(stored, fact::kLastDose).empty() || !fact_in(stored, fact::kDosingStop).empty())
      throw InputError("the doses have been begun or stopped, so the protocol stays as it is");
    for (const TextFact* key : {&fact::kDosingAgent, &fact::kScreening, &fact::kAgreedBy})
      facts.push_back((*key)(""));
  }
  keep_dosing_stop(session, stored, seen);
  set_facts(session, seen, facts);
}

void decide_dosing(Session& session, Seen seen, const std::string& decision) {
  if (trimmed(decision).empty()) throw InputError("say what the physician has decided");
  session.act(
      Action::draft, study_subject(seen.number), [&](Database& database, AuditEntry& entry) {
        entry.detail = "decided on the recovery";
        const StoredStudy stored = read_study(database, seen.number);
        const Study study = analyse_stored(stored);
        if (!study.dosing || study.dosing->still_down.empty())
          throw InputError("no decision is needed: no dose has left FEV1 down");
        keep_dosing_stop(session, stored, seen);
        std::vector<Key> facts{
            fact::kDecision(fmt::format("{} ({}, {})", trimmed(decision), session.account().name,
                                        session.now().local().substr(0, 16)))};
        if (fact_in(read_study(database, seen.number), fact::kDosingStop).empty())
          facts.push_back(fact::kDosingStop("The physician ended it."));
        set_facts(session, seen, facts);
      });
}

void require_recovery(const StoredStudy& stored, Moment now) {
  Phrase obstacle;
  if (const auto run = dosing_of(stored, now)) obstacle = run->obstacle_to_finish();
  // Files may bring a dosing into a study of any protocol.
  if (obstacle.empty() && fact_in(stored, fact::kDecision).empty()) {
    if (const Study study = analyse_stored(stored); study.dosing)
      obstacle = study.dosing->still_down;
  }
  if (!obstacle.empty())
    throw InputError(
        phrase("study {} cannot be finished until its doses have ended, and FEV1 is back or a "
               "physician's decision is recorded. {}",
               stored.number, obstacle));
}

}  // namespace pftlab
