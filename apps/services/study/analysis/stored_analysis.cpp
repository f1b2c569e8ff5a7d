#include "apps/services/study/analysis/stored_analysis.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "apps/services/study/analysis/lab_rules.hpp"
#include "apps/services/study/analysis/study_dosing.hpp"
#include "apps/services/study/views/signed_study.hpp"
#include "apps/services/study/workflow/protocol.hpp"
#include "apps/services/study/workflow/stored_dosing.hpp"
#include "models/study/admission.hpp"
#include "models/study/facts.hpp"
#include "models/study/stage_facts.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

StudyRules rules_in(const Facts& facts) {
  return {split(facts.written(fact::kStandard), ", "), reading_from(facts)};
}

Recording with_study_keys(const StoredTrial& trial, const std::vector<Key>& keys) {
  Recording recording = trial.recording;
  // Lying down is a stage, and so is the recording's own to say.
  const bool keeps_posture =
      recording.text(fact::kPosture) && !(posture_of(recording) + posture_of({keys})).empty();
  for (const Key& key : keys) {
    if (!fact::kPosture.is_named(key.name) || !keeps_posture) recording.set(key.name, key.value);
  }
  std::vector<std::string> overrules = split(recording.written(fact::kOverrule), "|");
  for (const std::string& text : trial.overrules) {
    if (const auto edit = edit_in(text))
      recording.set(*edit);
    else
      overrules.emplace_back(text);
  }
  recording.set(fact::kOverrule, joined(overrules, "|"));
  return recording;
}

void add_facts_of_stage(Recording& recording, const Facts& facts) {
  const Stage stage = stage_of(recording);
  recording.set(StageStart::in_study(facts, stage).for_recording(stage));
}

/// Only a live trial is stored in the minute that it is made.
void add_time_since_bronchodilator(Recording& recording, const StoredTrial& trial) {
  const auto given = recording.time(fact::kBronchodilatorTime);
  if (!given || !recording.text(fact::kTrialId) || stage_of(recording).phase != Phase::post) return;
  // The virtual lab's time runs faster than the clock, so its trials say it themselves.
  if (recording.flag(fact::kSimulated) && recording.text(fact::kSinceBronchodilator)) return;
  const double minutes = (trial.stamp.time - *given).count() / 60e3;
  if (minutes >= 0) recording.set(fact::kSinceBronchodilator, std::floor(minutes));
}

/// Lung function varies through the day (ECSC 1993, 3.4.7). An import's stamp is not its test's.
void add_time_of_day(Recording& recording, const StoredTrial& trial) {
  if (recording.text(fact::kTrialId) == trial.id && !recording.text(fact::kTestTime))
    recording.set(fact::kTestTime, split(trial.stamp.local(), " ").at(1));
}

/// Those that were made after all no longer count.
Phrase tests_skipped(const StoredStudy& stored) {
  std::vector<Phrase> reasons;
  for (const Key& fact : stored.facts) {
    if (fact::kSkipped.is_named(fact.name) &&
        std::ranges::none_of(stored.trials, [&](const StoredTrial& trial) {
          const Recording recording = as_edited(trial);
          return same_name(fact.name, fact::kSkipped.name(skipped_test(
                                          recording.written(fact::kTest), stage_of(recording))));
        }))
      reasons.push_back(Phrase::from_stored(fact.value));
  }
  return in_turn(reasons, "; ");
}

/// A live trial is stored whatever it holds, so one that cannot be read must not block the rest.
Study analyse_the_readable(std::vector<Recording> recordings, const StudyRules& rules) {
  std::vector<Recording> readable;
  std::vector<Statement> left_out;
  for (Recording& recording : recordings) {
    try {
      if (!is_settled(recording, rules))
        analyse_study({recording}, {rules.standards, rules.reading});
      readable.push_back(std::move(recording));
    } catch (const InputError& problem) {
      left_out.push_back(Statement::of("unreadable", phrase("Not analysed: {}.", problem.words()),
                                       {words_of(problem)}));
    }
  }
  Study study = analyse_study(readable, rules);
  std::ranges::move(left_out, std::back_inserter(study.interpretation.statements));
  return study;
}

/// With what the study knows of the patient, the day and the calibration.
std::vector<Recording> keyed_recordings(const StoredStudy& stored, const Facts& facts) {
  std::vector<Key> keys = keys_for_trial({.patient = stored.patient, .facts = facts.keys});
  if (!stored.order.requester.empty()) keys.push_back(fact::kReferrer(stored.order.requester));
  if (!stored.order.request.empty()) keys.push_back(fact::kIndication(stored.order.request));
  if (const auto sex = facts.text(fact::kFromOrder, "sex"))
    keys.push_back(fact::kAdministrativeSex(*sex));
  if (const Phrase skipped = tests_skipped(stored); !skipped.empty())
    keys.push_back(fact::kTestsSkipped(skipped.stored()));
  // Only the store knows that it was a physician who decided.
  keys.push_back(fact::kDecision(""));
  std::ranges::copy_if(facts.keys, std::back_inserter(keys), is_of_dosing);
  std::vector<Recording> all;
  all.reserve(stored.trials.size());
  for (const StoredTrial& trial : stored.trials) {
    Recording& recording = all.emplace_back(with_study_keys(trial, keys));
    if (const TrialStanding standing = standing_of(stored, trial); standing.log != nullptr)
      state_doubts(recording, standing.doubts);
  }
  return all;
}

void add_times(std::vector<Recording>& all, const StoredStudy& stored, const Facts& facts) {
  for (std::size_t k = 0; k < all.size(); ++k) {
    add_facts_of_stage(all[k], facts);
    add_time_since_bronchodilator(all[k], stored.trials[k]);
    add_time_of_day(all[k], stored.trials[k]);
  }
}

Study analyse_without_damaged(const StoredStudy& stored, const std::vector<Key>& changes,
                              const std::vector<Visit>& earlier) {
  StoredStudy rest = stored;
  std::erase_if(rest.trials, [](const StoredTrial& trial) { return !trial.damage.empty(); });
  rest.state = std::min(rest.state, StudyState::awaiting_reading);
  Study study = analyse_stored(rest, changes, earlier);
  for (const StoredTrial& trial : stored.trials) {
    if (!trial.damage.empty())
      study.interpretation.statements.push_back(Statement::of(
          "damaged",
          phrase("Set aside: the samples of {} are damaged, so the results lack that trial.",
                 trial.recording.source),
          {trial.damage}));
  }
  return study;
}

}  // namespace

bool has_damage(const StoredStudy& stored) {
  return std::ranges::any_of(stored.trials,
                             [](const StoredTrial& trial) { return !trial.damage.empty(); });
}

Recording as_edited(const StoredTrial& trial) { return with_study_keys(trial, {}); }

void require_readable(const StoredStudy& stored, const StoredTrial& trial) {
  analyse_study({with_study_keys(trial, keys_for_trial(stored))}, {});
}

std::vector<Key> keys_for_trial(const StoredStudy& stored) {
  const Patient& patient = stored.patient;
  const Facts facts{stored.facts};
  std::vector<Key> keys{fact::kName(patient.name), fact::kPatientId(patient.record_id),
                        fact::kBirthDate(patient.birth_date), fact::kSex(patient.sex),
                        fact::kGroup(patient.group)};
  for (const FactInfo* one : daily_facts()) {
    const bool from_dates = one == &fact::kAge && !patient.birth_date.empty();
    keys.push_back((*one)(from_dates ? "" : facts.written(*one)));
  }
  return keys;
}

Study analyse_stored(const StoredStudy& stored, const std::vector<Key>& changes,
                     const std::vector<Visit>& earlier) {
  if (has_damage(stored)) return analyse_without_damaged(stored, changes, earlier);
  Facts facts = facts_with_rules(stored);
  facts.set(changes);
  StudyRules rules = rules_in(facts);
  rules.earlier = earlier;
  std::vector<Recording> recordings = keyed_recordings(stored, facts);
  std::optional<Json> as_signed;
  if (stored.state >= StudyState::signed_off) {
    as_signed = signed_json(stored.reports.back().result);
    settle_missing_tests(*as_signed, recordings, Registry::installed(), rules);
  }
  try {
    add_times(recordings, stored, facts);
    Study study = analyse_study(std::move(recordings), rules);
    // The missing plugin had its say in the draft too.
    if ((!rules.settled.empty() || rules.settled_dosing) && changes.empty())
      study.interpretation.statements = statements_in(*as_signed);
    return study;
  } catch (const InputError&) {
    recordings = keyed_recordings(stored, facts);
    try {
      add_times(recordings, stored, facts);
    } catch (const InputError&) {
      // The recording that cannot be read is named below.
    }
    return analyse_the_readable(std::move(recordings), rules);
  }
}

std::vector<Key> checked_facts(std::vector<Key> facts) {
  FactList known = daily_facts();
  known.insert(known.end(),
               {&fact::kStandard, &fact::kReference, &fact::kScheme, &fact::kProtocol});
  Facts all{.source = "--set"};
  for (Key& one : facts) {
    one = with_declared_name(one);
    const FactInfo* declared = find_fact(one.name);
    if (std::ranges::count(known, declared) == 0)
      throw InputError(
          phrase("{} is not a fact of a study; use {}", excerpt(one.name), joined(keys_in(known))));
    one.name = declared->key;
    all.set(one);
    all.check(one);
  }
  all.number(fact::kHeight.within(kHumanHeights_cm));
  all.number(fact::kArmSpan.within({40, 280}));
  if (const auto protocol = all.text(fact::kProtocol)) find_protocol(*protocol);
  person_of(all);
  analyse_study({}, rules_in(all));
  return facts;
}

TrialStanding standing_of(const StoredStudy& stored, const StoredTrial& trial) {
  const Recording& recording = trial.recording;
  // Only a live trial is stored in the minute that it is made.
  const auto time = recording.text(fact::kRecordedAt)            ? recording.time(fact::kRecordedAt)
                    : recording.text(fact::kTrialId) == trial.id ? std::optional(trial.stamp.time)
                                                                 : std::nullopt;
  const QualityLog* log =
      time && stored.logbooks ? logbook_of(recording, *stored.logbooks) : nullptr;
  return log == nullptr ? TrialStanding() : TrialStanding{log, doubts_of(recording, *time, *log)};
}

std::vector<Recording> recordings_of(const StoredStudy& stored) {
  const Facts facts = facts_with_rules(stored);
  std::vector<Recording> all = keyed_recordings(stored, facts);
  add_times(all, stored, facts);
  return all;
}

}  // namespace pftlab
