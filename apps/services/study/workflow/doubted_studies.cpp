#include "apps/services/study/workflow/doubted_studies.hpp"

#include <algorithm>
#include "apps/services/study/analysis/stored_analysis.hpp"
#include "apps/services/study/views/result_tables.hpp"
#include "apps/services/study/workflow/workflow.hpp"
#include "db/store/access/audit.hpp"
#include "db/store/seals.hpp"
#include "db/store/studies/refiling.hpp"
#include "models/interpretation/draft_rules.hpp"
#include "models/study/catalogue.hpp"
#include "models/study/facts.hpp"

namespace pftlab {
namespace {

/// A check that was repeated and failed again is the same failure.
bool is_by(const CalibrationDoubt& doubt, const CheckRecord& record, const QualityLog& log) {
  return doubt.record != nullptr && doubt.check == record.check &&
         std::ranges::count(log.checks, record.id, &CheckRecord::id) > 0 &&
         last_sound_before(*doubt.record, log) == last_sound_before(record, log);
}

/// Calls `take` with each study that has a trial since `since`. A damaged one is named elsewhere.
void each_study_since(Session& session, Database& database, Moment since,
                      const std::function<void(const StoredStudy&)>& take) {
  for (const int number : studies_tested_since(database, since)) {
    try {
      take(with_lab_context(session, read_study(database, number)));
    } catch (const Damaged&) {
      continue;
    }
  }
}

void each_study_in_doubt(Session& session, Action action, const CheckRecord& record,
                         const std::function<void(const StoredStudy&)>& take) {
  session.act(action, "", [&](Database& database, AuditEntry& entry) {
    entry.detail = "by the record " + record.id;
    for (const auto books = session.logbooks(); const auto& book : *books) {
      const QualityLog& log = book.second;
      if (std::ranges::count(log.checks, record.id, &CheckRecord::id) == 0) continue;
      each_study_since(
          session, database, last_sound_before(record, log), [&](const StoredStudy& stored) {
            if (std::ranges::any_of(stored.trials, [&](const StoredTrial& trial) {
                  return std::ranges::any_of(
                      standing_of(stored, trial).doubts,
                      [&](const CalibrationDoubt& doubt) { return is_by(doubt, record, log); });
                }))
              take(stored);
          });
    }
  });
}

/// The edits that would take the stated errors out of one trial.
std::vector<Key> corrections_for(const StoredStudy& stored, const StoredTrial& trial) {
  const TrialStanding standing = standing_of(stored, trial);
  Facts edits;
  for (const CalibrationDoubt& doubt : standing.doubts) {
    if (const auto error = stated_error(doubt, *standing.log))
      edits.set(fact::kGainError.name(info_of(error->input).name), error->error_pct);
  }
  std::erase_if(edits.keys,
                [&](const Key& edit) { return as_edited(trial).text(edit.name) == edit.value; });
  return edits.keys;
}

/// What a physician would act on: the pattern, its severity and each finding.
std::vector<std::string> gist_of(const Interpretation& words) {
  std::vector<std::string> gist{words.pattern ? std::string(to_string(*words.pattern)) : "",
                                words.severity,
                                words.response && words.response->significant() ? "response" : ""};
  for (const Statement& one : words.statements) {
    if (rule_of(one.id).part != DraftRule::Part::limit)
      gist.push_back(
          one.id + (one.in_headline.empty() ? "" : std::to_string(static_cast<int>(one.gravity))));
  }
  return gist;
}

ErrorEffect effect_on(const StoredStudy& stored) {
  ErrorEffect effect{stored.number, stored.state};
  StoredStudy corrected = stored;
  for (StoredTrial& trial : corrected.trials) {
    const std::vector<Key> edits = corrections_for(stored, trial);
    effect.can_be_corrected = effect.can_be_corrected || !edits.empty();
    edit_trial(trial, edits);
  }
  if (!effect.can_be_corrected) return effect;

  const Study before = analyse_stored(stored);
  const Study after = analyse_stored(corrected);
  for (const Section& section : before.sections) {
    const Section* other = after.section(*section.test, section.stage());
    for (const std::string& index : section_of(section.info()).trends) {
      const auto was = section.result.values.find(index);
      const auto is = other == nullptr ? std::nullopt : other->result.values.find(index);
      if (was && is)
        effect.changes.push_back(
            {in_turn({label_of_index(index), section.stage().title()}), index, *was, *is});
    }
  }
  effect.reading_before = before.interpretation.statements.front().text;
  effect.reading_after = after.interpretation.statements.front().text;
  effect.reading_changes = gist_of(before.interpretation) != gist_of(after.interpretation);
  return effect;
}

}  // namespace

void flag_doubted_studies(Session& session, Database& database) {
  // The audit trail remembers each record that has been followed up.
  const auto follow_up = [&](const CheckRecord& record, const QualityLog& log) {
    const std::string subject = "doubt " + record.id;
    if (!read_audit(database, subject, 1).empty()) return;
    session.act(Action::flag_studies, subject, [&](Database& store, AuditEntry& entry) {
      if (!read_audit(store, subject, 1).empty()) return;
      each_study_since(
          session, store, last_sound_before(record, log), [&](const StoredStudy& stored) {
            std::vector<Phrase> reasons;
            for (const StoredTrial& trial : stored.trials) {
              for (const CalibrationDoubt& doubt : standing_of(stored, trial).doubts) {
                if (doubt.record != nullptr && doubt.record->id == record.id)
                  add_once(reasons, doubt.words);
              }
            }
            if (reasons.empty()) return;
            flag_in_doubt(store, stored.number,
                          phrase("The calibration is in doubt: {}.", in_turn(reasons, "; ")));
            entry.detail += study_subject(stored.number) + ". ";
          });
    });
  };
  for (const auto books = session.logbooks(); const auto& [station, log] : *books) {
    for (const CheckRecord& record : log.checks) {
      if (casts_doubt(record)) follow_up(record, log);
    }
  }
}

std::vector<int> studies_in_doubt(Session& session, const CheckRecord& record) {
  std::vector<int> numbers;
  if (casts_doubt(record))
    each_study_in_doubt(session, Action::list_studies, record,
                        [&](const StoredStudy& stored) { numbers.push_back(stored.number); });
  return numbers;
}

std::vector<ErrorEffect> effects_of(Session& session, const CheckRecord& record) {
  // They are analysed afterwards, so that the store is not held meanwhile.
  std::vector<StoredStudy> studies;
  each_study_in_doubt(session, Action::assess_error, record,
                      [&](const StoredStudy& stored) { studies.push_back(stored); });
  std::vector<ErrorEffect> effects(studies.size());
  std::ranges::transform(studies, effects.begin(), effect_on);
  return effects;
}

std::optional<ErrorEffect> offered_correction(const StoredStudy& stored) {
  ErrorEffect effect = effect_on(stored);
  return effect.can_be_corrected ? std::optional(std::move(effect)) : std::nullopt;
}

void take_correction(Session& session, Seen seen) {
  const StoredStudy stored = open_study(session, seen.number);
  session.act(
      Action::draft, study_subject(seen.number), [&](Database& /*database*/, AuditEntry& entry) {
        entry.detail = "took the correction of a gain error";
        const int first = seen.revision;
        for (const StoredTrial& trial : stored.trials) {
          for (const Key& edit : corrections_for(stored, trial))
            add_overrule(session, {seen.number, seen.revision++}, trial.id, edit_text(edit));
        }
        if (seen.revision == first)
          throw InputError(
              phrase("study {} has no gain error to correct{}", seen.number,
                     Phrase("; an engineer states one with 'pftlab qc error'").as_aside()));
      });
}

Phrase ErrorEffect::outcome() const {
  if (!can_be_corrected)
    return "Nothing is left to correct: it has been corrected, or was made under other gains.";
  return reading_changes ? phrase("The reading would change. Now: {} Corrected: {}", reading_before,
                                  reading_after)
                         : "The reading would stay the same.";
}

Phrase ErrorEffect::values() const {
  std::vector<Phrase> parts;
  parts.reserve(changes.size());
  for (const Change& one : changes)
    parts.push_back(phrase("{} {} becomes {}", one.label, format_value(one.index, one.before),
                           format_with_unit(one.index, one.after)));
  return in_turn(parts, "; ");
}

}  // namespace pftlab
