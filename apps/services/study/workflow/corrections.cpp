#include "apps/services/study/workflow/corrections.hpp"

#include <algorithm>

#include "apps/services/study/workflow/stored_dosing.hpp"
#include "db/store/studies/refiling.hpp"
#include "models/study/facts.hpp"
#include "models/study/stage_facts.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

void with_reason(Session& session, Seen seen, const std::string& what, const std::string& reason,
                 const std::function<void(const StoredStudy&)>& work) {
  if (trimmed(reason).empty()) throw InputError("a correction needs a reason");
  session.act(Action::edit_study, study_subject(seen.number),
              [&](Database& database, AuditEntry& entry) {
                entry.detail = what + ": " + reason;
                work(read_study(database, seen.number));
              });
}

void refuse_dosing(const Stage& stage) {
  if (stage.phase == Phase::dosed)
    throw InputError("a dose stays on the record, since the next doses depend on it");
}

}  // namespace

void take_back_stage(Session& session, Seen seen, const Stage& stage, const std::string& reason) {
  refuse_dosing(stage);
  with_reason(
      session, seen, "took back the stage " + stage.id(), reason, [&](const StoredStudy& stored) {
        const bool is_bronchodilator = stage == Stage{Phase::post};
        set_facts(session, {seen.number, seen.revision++}, StageStart().for_study(stage));
        for (std::size_t k = 0; k < stored.trials.size(); ++k) {
          const Stage own = stage_of(as_edited(stored.trials[k]));
          if (own == stage && !is_bronchodilator)
            throw InputError(
                "trials have been made in this stage; overrule them if they do not belong to it");
          if (!is_bronchodilator || own.phase != Phase::post) continue;
          const std::vector<Key> before{fact::kPhase("pre"), fact::kSinceBronchodilator(""),
                                        fact::kBronchodilator(""), fact::kBronchodilatorTime("")};
          edit_stored(session, seen, k, before);
          seen.revision += static_cast<int>(before.size());
        }
      });
}

void correct_stage(Session& session, Seen seen, const Stage& stage, const StageStart& start,
                   const std::string& reason) {
  refuse_dosing(stage);
  with_reason(
      session, seen, "corrected the stage " + stage.id(), reason,
      [&](const StoredStudy& /*stored*/) { set_facts(session, seen, start.for_study(stage)); });
}

void undo_edits(Session& session, Seen seen, std::size_t recording, const std::string& reason) {
  with_reason(session, seen, "undid the edits of a trial", reason, [&](const StoredStudy& stored) {
    const StoredTrial& trial = stored.trials.at(recording);
    const Recording edited = as_edited(trial);
    std::vector<Key> keys;
    for (const Key& key : edited.keys) {
      const std::string own(trial.recording.text(key.name).value_or(""));
      if (own != key.value && !is_among(key.name, FactList{&fact::kPhase, &fact::kOverrule}))
        keys.push_back({key.name, own});
    }
    if (keys.empty())
      throw InputError(
          "these changes came with the recording's file, so they cannot be undone here");
    edit_stored(session, seen, recording, keys);
  });
}

void refile_trials(Session& session, Seen from, const std::vector<std::string>& trial_ids, int to,
                   const std::string& reason) {
  keep_dosing_stop(session, open_study(session, from.number), from);
  keep_dosing_stop(session, open_study(session, to));
  move_trials(session, from, trial_ids, to, reason);
}

}  // namespace pftlab
