#include "apps/services/study/workflow/workflow.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "apps/services/study/analysis/study_conduct.hpp"
#include "apps/services/study/views/draft_basis.hpp"
#include "apps/services/study/views/signed_study.hpp"
#include "apps/services/study/views/study_json.hpp"
#include "apps/services/study/views/study_plots.hpp"
#include "apps/services/study/workflow/past_visits.hpp"
#include "apps/services/study/workflow/reading_queue.hpp"
#include "apps/services/study/workflow/stored_dosing.hpp"
#include "daq/recording/formats/writer.hpp"
#include "daq/recording/spool.hpp"
#include "db/store/seals.hpp"
#include "db/store/studies/study_file.hpp"
#include "models/study/facts.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

/// With a recording missing, only the signed result still has the values of that day.
Visit visit_in(const StoredStudy& stored, const Study& study) {
  Visit visit = visit_of(study, *study.person.test_date);
  visit.study = stored.number;
  visit.is_unsigned = stored.reports.empty();
  if (has_damage(stored) && !visit.is_unsigned) {
    const Json result = signed_json(stored.reports.back().result);
    visit.values = values_in(result.at("values"));
    visit.after = result.contains("post") ? values_in(result.at("post").at("values")) : Values();
  }
  return visit;
}

}  // namespace

std::size_t add_recordings(Session& session, int number, const std::vector<Recording>& recordings) {
  const StoredStudy stored = open_study(session, number);
  std::size_t added = 0;
  session.act(Action::edit_study, fmt::format("study {}", number),
              [&](Database& database, AuditEntry& entry) {
                entry.detail = "took in files";
                keep_dosing_stop(session, stored);
                for (const Recording& recording : recordings) {
                  // What was typed has no samples to be known by.
                  const std::string content =
                      to_text({{recording.has(kTypedChannel) ? recording.keys : std::vector<Key>()},
                               recording.channels});
                  if (add_trial(session, number, uuid_from(stored.id + content), recording))
                    ++added;
                }
                const StoredStudy after = read_study(database, number);

                for (const StoredTrial& trial : std::span(after.trials).last(added))
                  require_readable(after, trial);
              });
  return added;
}

void overrule_stored(Session& session, Seen seen, const std::string& text, unsigned manoeuvre) {
  StoredStudy stored = open_study(session, seen.number);
  keep_dosing_stop(session, stored, seen);
  TrialOverrule wanted = parse_overrule(text);
  if (wanted.trial == 0 || wanted.trial > stored.trials.size())
    throw InputError(
        phrase("study {} has the recordings 1 to {}", seen.number, stored.trials.size()));
  StoredTrial& trial = stored.trials[wanted.trial - 1];
  std::string verdict = wanted.overrule ? fmt::format("{}:{}", to_string(wanted.overrule->status),
                                                      wanted.overrule->reason)
                                        : std::string(kRestored);
  std::ranges::replace(verdict, '|', '/');
  trial.overrules.push_back(
      fmt::format("{}{}{}={}", manoeuvre, wanted.index.empty() ? "" : ".", wanted.index, verdict));
  require_readable(stored, trial);
  add_overrule(session, seen, trial.id, trial.overrules.back());
}

void edit_trial(StoredTrial& trial, const std::vector<Key>& keys) {
  for (const Key& key : keys) trial.overrules.push_back(edit_text(key));
}

void edit_stored(Session& session, Seen seen, std::size_t recording, const std::vector<Key>& keys) {
  StoredStudy stored = open_study(session, seen.number);
  keep_dosing_stop(session, stored, seen);
  StoredTrial& trial = stored.trials.at(recording);
  edit_trial(trial, keys);
  require_readable(stored, trial);
  session.act(Action::overrule, fmt::format("study {}", seen.number),
              [&](Database& /*database*/, AuditEntry& entry) {
                entry.detail = "edited " + trial.id;
                for (const std::string& text : std::span(trial.overrules).last(keys.size()))
                  add_overrule(session, {seen.number, seen.revision++}, trial.id, text);
              });
}

void finish_stored(Session& session, int number) {
  StoredStudy stored = open_study(session, number);
  if (keep_dosing_stop(session, stored)) stored = open_study(session, number);
  require_recovery(stored, session.now().time);
  const Study study = read_stored(session, stored);
  finish_study(session, {number, stored.revision}, to_json(study), facts_for_lists(study));
}

std::vector<Visit> earlier_visits(Session& session, const StoredStudy& stored) {
  const auto today = Facts{stored.facts}.date(fact::kTestDate);
  std::vector<Visit> visits;
  for (const StudyLine& line : list_studies(session, "", stored.patient.record_id)) {
    if (line.number == stored.number || line.state < StudyState::in_progress) continue;
    try {
      const StoredStudy other = open_study(session, line.number);

      const Study study = analyse_stored(other);
      // A study that is not dated yet will be today's.
      const bool is_earlier =
          today ? study.person.test_date < today
                : !other.reports.empty() || study.person.test_date < session.now().day();
      if (!study.person.test_date || !is_earlier) continue;
      visits.push_back(visit_in(other, study));
      // Those that were typed into it.
      for (const Visit& visit : study.earlier) {
        if (std::ranges::count(visits, visit.date, &Visit::date) == 0) visits.push_back(visit);
      }
    } catch (const Damaged&) {
      continue;  // The backups and the check of the store name it, and today's work goes on.
    }
  }
  add_imported_visits(session, stored, today.value_or(session.now().day()), visits);
  return visits;
}

Study read_stored(Session& session, const StoredStudy& stored) {
  return analyse_stored(stored, {}, earlier_visits(session, stored));
}

void note_draft_shown(Session& session, const StoredStudy& stored, const Study& study) {
  note_shown(session, {stored.number, stored.revision}, draft_basis(study, true));
}

VisitSoFar visit_so_far(const StoredStudy& stored, const Study& study, const Protocol& protocol) {
  VisitSoFar visit{{stored.facts}};
  for (const ProtocolStage& planned : protocol.stages) {
    if (StageStart::in_study(visit.facts, planned.stage).time)
      visit.stages.push_back(planned.stage);
  }
  for (const MeasuredStage& one : study.stages) visit.stages.push_back(one.stage);
  return visit;
}

void write_stored_draft(Session& session, Seen seen, const std::string& text) {
  save_draft(session, seen, text,
             draft_basis(read_stored(session, open_study(session, seen.number))));
}

std::string words_to_sign(const StoredStudy& stored, const Study& study) {
  if (stored.draft.empty()) return study.interpretation.draft();
  std::string words = stored.draft;
  for (const Statement& statement : study.interpretation.statements) {
    if ((statement.id == "damaged" || statement.id == "calibration_doubt") &&
        words.find(worded(statement.text)) == std::string::npos)
      words += "\n" + worded(statement.text);
  }
  return words;
}

void sign_stored(Session& session, Seen seen, const std::string& amendment,
                 const ReportRenderer& render, const std::vector<std::string>& destinations,
                 bool knows_doubt) {
  const StoredStudy stored = open_study(session, seen.number);
  if (stored.revision < seen.revision)
    throw InputError(phrase("study {} has no revision {} yet", seen.number, seen.revision));
  const Study study = read_stored(session, stored);
  const Facts facts{stored.facts};
  const std::string shown(facts.text(fact::kShownTo, session.account().login).value_or(""));
  if (const auto changes = changes_since(shown, study);
      !changes.empty() && stored.revision == seen.revision && stored.draft.empty())
    throw InputError(phrase(
        "study {} has changed since it was shown to you:\n  {}\nLook at it again before you sign",
        seen.number, in_turn(changes, "\n  ")));
  const std::string basis = facts.written(fact::kDraftBasis);
  if (const auto changes = changes_since(basis, study);
      !changes.empty() && stored.revision == seen.revision)
    throw InputError(
        phrase("the draft of study {} was edited before these changes:\n  {}\nWrite it again, or "
               "sign it as it stands with --keep-draft",
               seen.number, in_turn(changes, "\n  ")));
  if (is_in_doubt(study) && !knows_doubt && session.may(Action::sign) &&
      stored.revision == seen.revision &&
      (stored.state == StudyState::awaiting_reading || stored.state == StudyState::withdrawn))
    throw InputError(phrase("study {} is in doubt. {}{}", seen.number,
                            statement_of_calibration(study)->text,
                            Phrase(" To sign it all the same, add --despite-doubt").as_aside()));
  SignedReport report{static_cast<int>(stored.reports.size()) + 1,
                      session.now(),
                      session.account().name,
                      amendment,
                      words_to_sign(stored, study),
                      inputs_text(stored),
                      to_json(study)};
  report.pdf = render(study, report, study.earlier);
  sign_study(session, seen, report, destinations);
}

Delivery deliver_trials(Session& session, const std::filesystem::path& folder) {
  Delivery delivery;
  std::optional<Unreachable> absent;  // Each further try would wait as long again.
  for (const SpooledRecording& spooled : read_spools(folder)) {
    if (!spooled.is_damaged && (!spooled.recording || !spooled.recording->text(fact::kTrialId)))
      continue;
    try {
      if (absent) throw Unreachable(*absent);
      if (!spooled.recording) throw InputError("a trial in the spool is damaged beyond reading");
      const Recording& recording = *spooled.recording;
      const int number = static_cast<int>(recording.required(fact::kStudy));
      if (stage_of(recording).phase == Phase::dosed)
        keep_dosing_stop(session, open_study(session, number));
      add_trial(session, number,
                std::string(recording.text(fact::kTrialId).value_or(spooled.path.stem().native())),
                recording);
      std::filesystem::remove(spooled.path);
      ++delivery.sent;
      if (spooled.is_damaged)
        delivery.notices.push_back(
            phrase("a trial of study {} was damaged in the spool; what can be read of it is "
                   "stored, as rejected",
                   number));
    } catch (const std::exception& problem) {
      if (spooled.is_damaged && dynamic_cast<const InputError*>(&problem) != nullptr &&
          dynamic_cast<const Refused*>(&problem) == nullptr) {
        delivery.notices.push_back(phrase("{}; the damaged trial is kept in {}", words_of(problem),
                                          set_aside(spooled).string()));
        continue;
      }
      if (const auto* silence = dynamic_cast<const Unreachable*>(&problem)) absent = *silence;
      delivery.problems.push_back(
          phrase("{}; the trial is kept in {}", words_of(problem), spooled.path.string()));
    }
  }
  return delivery;
}

}  // namespace pftlab
