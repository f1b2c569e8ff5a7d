#include "apps/services/study/workflow/typed_results.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "apps/services/study/workflow/stored_dosing.hpp"
#include "apps/services/study/workflow/workflow.hpp"
#include "models/study/catalogue.hpp"
#include "models/study/facts.hpp"
#include "models/study/plausibility.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"
#include "modules/host/typed_values.hpp"

namespace pftlab {
namespace {

bool is_same_entry(const Recording& a, const Recording& b) {
  return has_typed_values(b) && same_name(a.written(fact::kTest), b.written(fact::kTest)) &&
         stage_of(a) == stage_of(b) && a.date(fact::kVisitDate) == b.date(fact::kVisitDate);
}

bool is_withdrawal(const Recording& recording) {
  return std::ranges::none_of(
      recording.keys, [](const Key& key) { return find_fact(key.name) == &fact::kTypedValue; });
}

/// As they were on the day of a typed visit. A child's height of today says nothing of it.
Subject subject_at(const Recording& recording, const Person& person) {
  const Date date = *recording.date(fact::kVisitDate);
  if (!person.test_date)
    throw recording.error(fact::kVisitDate,
                          "needs the date of this study: add --set test_date=YYYY-MM-DD");
  if (date >= *person.test_date)
    throw recording.error(fact::kVisitDate,
                          phrase("is not before this study's {}", to_string(*person.test_date)));
  Subject subject{person.subject.sex, person.subject.age_y, {}, person.subject.group};
  if (subject.age_y) *subject.age_y -= age_between(date, *person.test_date);
  if (subject.age_y.value_or(0) < 0) throw recording.error(fact::kVisitDate, "is before the birth");
  subject.height_cm = recording.number(fact::kVisitHeight);
  if (!subject.height_cm && subject.age_y >= kAdultAge_y)
    subject.height_cm = person.subject.height_cm;
  return subject;
}

void add_typed_visit(const Recording& recording, const Test& test, Study& study) {
  if (stage_of(recording) != Stage())
    throw recording.error(fact::kVisitDate,
                          "needs the values at baseline, which the trends follow");
  const Subject subject = subject_at(recording, study.person);
  const TestResult result = run_test(test, {&recording, 1}, {"", {subject}});
  const Date date = *recording.date(fact::kVisitDate);
  auto visit = std::ranges::find_if(
      study.earlier, [&](const Visit& one) { return one.date == date && !one.typed.empty(); });
  if (!result.doubts.empty()) throw recording.error(result.doubts.front().evidence);
  if (visit == study.earlier.end()) visit = study.earlier.insert(visit, Visit{date, subject});
  for (const auto& [index, value] : result.values) {
    visit->values.set(index, value);
    add_once(visit->typed, index);
  }
  if (test.info().role == TestInfo::Role::volumes) visit->method = naming_of(test.info()).name;
  if (visit->values.empty()) study.earlier.erase(visit);
}

/// `alone` is a study of nothing but the entry.
void require_credible(const Study& alone) {
  const auto check = [&](const Values& values, const Subject& subject) {
    for (const auto& [index, value] : values) {
      const IndexInfo info = index_info(index);
      const auto score = alone.reading.references.score(index, value, subject);
      if (const Phrase doubt =
              score ? doubt_of_unit(info, info.label, value, score->prediction.predicted)
                    : Phrase();
          !doubt.empty())
        throw InputError(doubt);
    }
  };
  for (const Visit& visit : alone.earlier) check(visit.values, visit.subject);
  for (const Section& section : alone.sections) {
    if (!section.result.doubts.empty()) throw InputError(section.result.doubts.front().evidence);
    check(section.result.values, alone.person.subject);
  }
}

}  // namespace

Recording typed_recording(const TypedEntry& entry) {
  const TestInfo& test = entry.test->info();
  Recording recording{{.keys = keys_of(entry.stage), .source = "typed"},
                      {{std::string(kTypedChannel), {{0, 0}, 1}}}};
  recording.set(fact::kTest, test.id);
  for (const Key& setting : entry.lab_settings) {
    if (is_among(setting.name, test.facts)) recording.set(setting.name, setting.value);
  }
  const bool own_readings = !test.readings.empty() && trimmed(entry.from).empty();
  if (!own_readings && trimmed(entry.from).empty())
    throw InputError("say which device or lab the values are from");
  if (own_readings && !trimmed(entry.visit_date).empty())
    throw InputError("readings are today's; type an earlier visit's results with their source");
  recording.set(fact::kTypedFrom, trimmed(entry.from));
  if (!trimmed(entry.visit_date).empty()) {
    recording.set(fact::kVisitDate, to_string(parse_date(trimmed(entry.visit_date))));
    recording.set(fact::kVisitHeight, trimmed(entry.visit_height_cm));
  }
  for (const Key& value : entry.values) {
    if (own_readings && !is_among(value.name, test.facts))
      throw InputError(phrase("{} is not a reading of the test {}; use {}", excerpt(value.name),
                              test.id, joined(keys_in(test.facts))));
    if (trimmed(value.value).empty()) continue;
    recording.set(own_readings ? value.name : fact::kTypedValue.name(value.name),
                  trimmed(value.value));
  }
  return recording;
}

std::vector<TypedField> typed_fields(const TestInfo& test) {
  std::vector<TypedField> fields;
  for (const FactInfo* reading : test.readings)
    fields.push_back({reading->name(), reading->prompt()});
  if (!fields.empty()) return fields;
  for (const std::string& index : typed_indices(test)) {
    const IndexInfo info = index_info(index);
    fields.push_back({index, FactInfo{.label = info.label, .unit = info.unit}.prompt()});
  }
  return fields;
}

void add_typed(Session& session, int number, const TypedEntry& entry) {
  const StoredStudy stored = open_study(session, number);
  Recording recording = typed_recording(entry);
  if (has_typed_values(recording) && is_withdrawal(recording) &&
      std::ranges::none_of(stored.trials, [&](const StoredTrial& trial) {
        return is_same_entry(recording, trial.recording);
      }))
    throw InputError("type at least one value");
  recording.set(fact::kTechnician, session.account().name);
  if (session.simulated()) recording.set(fact::kSimulated, "yes");

  Recording with_person = recording;
  with_person.set(keys_for_trial(stored));
  if (!with_person.text(fact::kTestDate))
    with_person.set(fact::kTestDate, to_string(session.now().day()));
  if (!has_typed_values(recording) || !is_withdrawal(recording))
    require_credible(analyse_study({with_person}, {}));
  keep_dosing_stop(session, stored);
  add_trial(session, number, new_uuid(), recording);
}

bool choose_recorded_or_typed(Section& section, const Request& request) {
  std::vector<Recording>& recordings = section.recordings;
  if (recordings.size() < 2 || std::ranges::none_of(recordings, has_typed_values)) return false;
  const Recording last = recordings.back();
  std::erase_if(recordings, has_typed_values);
  if (!has_typed_values(last) || !run_test(*section.test, recordings, request).values.empty())
    return true;
  recordings = {last};
  return false;
}

std::optional<std::vector<Recording>> sort_out_typed(const std::vector<Recording>& recordings,
                                                     Study& study, const StudyRules& rules,
                                                     const Registry& registry) {
  if (std::ranges::none_of(recordings, has_typed_values)) return std::nullopt;
  std::vector<Recording> todays;
  for (auto one = recordings.begin(); one != recordings.end(); ++one) {
    if (!has_typed_values(*one) || is_settled(*one, rules)) {
      todays.push_back(*one);
      continue;
    }
    const auto replaces_it = [&](const Recording& later) { return is_same_entry(*one, later); };
    if (is_withdrawal(*one) || std::any_of(one + 1, recordings.end(), replaces_it)) continue;
    if (one->text(fact::kVisitDate))
      add_typed_visit(*one, test_of(*one, registry), study);
    else
      todays.push_back(*one);
  }
  return todays;
}

std::vector<std::string> typed_in(const Study& study, const std::optional<Stage>& stage) {
  std::vector<std::string> indices;
  for (const Section& section : study.sections) {
    if (section.stage() != stage || section.result.typed_from.empty()) continue;
    for (const auto& [index, value] : section.result.values) {
      if (study.measured(stage).values.find(index) == value) add_once(indices, index);
    }
  }
  return indices;
}

std::optional<Statement> statement_of_typed(const Study& study) {
  std::vector<Phrase> sentences;
  std::vector<Phrase> titles;
  std::vector<Phrase> sources;
  for (const Section& section : study.sections) {
    if (section.result.typed_from.empty() || section.result.values.empty()) continue;
    if (has_typed_values(section.recordings.back())) {
      titles.push_back(section.title());
      add_once(sources, section.result.typed_from);
    } else {
      sentences.push_back(phrase("{}: the readings were typed.", section.title()));
    }
  }
  if (!titles.empty())
    sentences.insert(sentences.begin(),
                     phrase("{}: the values were typed ({}), and their quality is not known here.",
                            in_turn(titles, "; "), in_turn(sources, "; ")));
  // Only what today's values are compared with.
  std::vector<std::string> dates;
  std::vector<Phrase> labels;
  for (const Visit& visit : study.earlier) {
    for (const std::string& index : visit.typed) {
      if (index_info(index).real_change == 0 ||
          !(study.before().values.has(index) || study.after().values.has(index)))
        continue;
      add_once(dates, to_string(visit.date));
      add_once(labels, label_of_index(index));
    }
  }
  if (!dates.empty())
    sentences.push_back(
        phrase("The earlier values of {} were typed ({}).", joined(dates), in_turn(labels, ", ")));
  if (sentences.empty()) return std::nullopt;
  return Statement::of("typed", in_turn(sentences), {"No recording stands behind them"});
}

}  // namespace pftlab
