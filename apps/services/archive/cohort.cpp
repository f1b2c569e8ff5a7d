#include "apps/services/archive/cohort.hpp"

#include <future>
#include <map>
#include "apps/services/study/views/signed_study.hpp"
#include "apps/services/study/views/test_json.hpp"
#include "daq/recording/text/cells.hpp"
#include "db/store/studies/stored_study.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"
#include "modules/host/registry.hpp"

namespace pftlab {
namespace {

std::optional<PastVisit> as_visit(const FinishedStudy& study) {
  const Facts facts{study.facts};
  if (study.result.empty() || !facts.text(fact::kTestDate)) return std::nullopt;
  const Json result = signed_json(study.result);
  PastVisit visit{study_subject(study.number),
                  *facts.date(fact::kTestDate),
                  {{fact::kTypedFrom(worded("Study {}", study.number))}}};
  const auto add = [&](const std::string& stage, const std::string& method, const Json& values) {
    for (const auto& [index, value] : values_in(values)) {
      if (index_info(index).view_of.empty() && (method.empty() || is_static_volume(index)))
        visit.values.push_back({stage, method, index, value});
    }
  };
  for (const Json& stage : result.at("stages")) add(stage.at("id"), "", stage.at("values"));
  for (const Json& test : result.value("tests", Json::array())) {
    if (const std::string method = test.at("about").at("method").at("name"); !method.empty())
      add(test.at("stage"), method, test.at("values"));
  }
  return visit;
}

class Sieve {
 public:
  explicit Sieve(const CohortQuestion& question)
      : question_(question),
        test_(question.test.empty() ? nullptr : &Registry::installed().test(question.test).info()) {
    if (question.from > question.to && question.to)
      throw InputError("the range ends before it begins");
    if (question.index.empty() &&
        (question.under || question.over || question.fell_by || question.rose_by))
      throw InputError("say which index is meant");
    if (question.index.empty()) return;
    index_ = find_index(question.index);
    if (index_ == nullptr) throw InputError(phrase("{} is not an index", excerpt(question.index)));
  }

  /// The day and the finding, if they belong. `visits` are in the order of time.
  std::optional<std::pair<Date, Phrase>> judge(const std::vector<PastVisit>& visits) const {
    const auto is_within = [&](const PastVisit& one) {
      return one.day >= question_.from.value_or(one.day) &&
             one.day <= question_.to.value_or(one.day);
    };
    const auto latest = std::find_if(visits.rbegin(), visits.rend(), [&](const PastVisit& one) {
      return is_within(one) && has_test(one) &&
             (index_ == nullptr || value_in(one, "pre") || value_in(one, "post"));
    });
    if (latest == visits.rend()) return std::nullopt;
    if (index_ == nullptr) return std::pair(latest->day, Phrase());
    const char* stage = value_in(*latest, "pre") ? "pre" : "post";
    const double value = value_in(*latest, stage).value_or(0);
    if (value >= as_held(question_.under).value_or(HUGE_VAL) ||
        value <= as_held(question_.over).value_or(-HUGE_VAL))
      return std::nullopt;
    const Phrase words =
        phrase("{} {}", label_of_index(index_->id), format_with_unit(index_->id, value));
    if (!question_.fell_by && !question_.rose_by) return std::pair(latest->day, words);
    const PastVisit* before = visit_to_compare(visits, *latest, stage);
    if (before == nullptr) return std::nullopt;
    const double earlier = value_in(*before, stage).value_or(0);
    const double change_pct = 100 * (value - earlier) / std::abs(earlier);
    constexpr double kSlack_pct = 1e-6;
    if (-change_pct + kSlack_pct < question_.fell_by.value_or(HUGE_VAL) &&
        change_pct + kSlack_pct < question_.rose_by.value_or(HUGE_VAL))
      return std::nullopt;
    return std::pair(latest->day,
                     phrase("{}, {:+.0f} % from {} on {}", words, change_pct,
                            format_with_unit(index_->id, earlier), to_string(before->day)));
  }

 private:
  std::optional<double> as_held(std::optional<double> limit) const {
    return limit > 1.5 && index_->is_share() ? *limit / 100 : limit;
  }
  std::optional<double> value_in(const PastVisit& visit, const char* stage) const {
    return value_of(visit.values_in(stage), index_->id);
  }

  bool has_test(const PastVisit& visit) const {
    return test_ == nullptr || std::ranges::any_of(visit.values, [&](const PastValue& one) {
             return test_->role == TestInfo::Role::volumes ? one.method == naming_of(*test_).name
                                                           : one.index == test_->main_indices.at(0);
           });
  }

  /// Like with like: the same stage, and for a volume the same method.
  const PastVisit* visit_to_compare(const std::vector<PastVisit>& visits, const PastVisit& latest,
                                    const char* stage) const {
    const PastVisit* found = nullptr;
    for (const PastVisit& one : visits) {
      const bool fits =
          one.day < latest.day && value_in(one, stage).value_or(0) != 0 &&
          (!is_static_volume(index_->id) || one.method_in(stage) == latest.method_in(stage));
      if (fits && (found == nullptr || (question_.from && one.day < question_.from))) found = &one;
    }
    return found;
  }

  const CohortQuestion& question_;
  const TestInfo* test_;
  const IndexInfo* index_ = nullptr;
};

void add_own_visits(std::vector<PastVisit>& visits, std::vector<PastVisit> own) {
  std::ranges::move(own, std::back_inserter(visits));
  std::ranges::stable_sort(visits, {}, &PastVisit::day);
}

}  // namespace

CohortQuestion CohortQuestion::from_words(const std::map<std::string, std::string>& words) {
  const auto text = [&](const char* name) {
    return words.contains(name) ? std::string(trimmed(words.at(name))) : "";
  };
  const auto day = [&](const char* name) {
    return text(name).empty() ? std::nullopt : std::optional(parse_date(text(name)));
  };
  const auto number = [&](const char* name) {
    if (!text(name).empty() && !parse_number(text(name)))
      throw InputError(number_problem(text(name)));
    return parse_number(text(name));
  };
  return {day("from"),     day("to"),      text("condition"), text("test"),  text("index"),
          number("under"), number("over"), number("fell"),    number("rose")};
}

std::vector<CohortMember> pick_cohort(Session& session, const CohortQuestion& question) {
  const Sieve sieve(question);
  Facts{{fact::kCondition(question.condition)}}.choices(fact::kCondition);
  session.act(Action::survey_archive, "",
              [](Database& /*database*/, AuditEntry& entry) { entry.detail = "picked a cohort"; });
  // The patients are read meanwhile, on a connection of their own.
  auto patients = std::async(std::launch::async, [address = session.address()] {
    Database own(address);
    return all_patients_by_key(own);
  });
  Database database(session.address());
  const std::set<std::string> affected =
      question.condition.empty()
          ? std::set<std::string>()
          : patients_with_condition(database, case_folded(question.condition));
  std::map<std::string, std::vector<PastVisit>> own;
  each_finished_study(database, "", [&](const FinishedStudy& study) {
    if (auto visit = as_visit(study)) own[study.patient_key].push_back(std::move(*visit));
  });
  std::vector<std::pair<std::string, std::pair<Date, Phrase>>> found;
  const auto judge = [&](const std::string& key, std::vector<PastVisit>& visits) {
    if (auto studies = own.extract(key)) add_own_visits(visits, std::move(studies.mapped()));
    if (!question.condition.empty() && !affected.contains(key)) return;
    if (auto finding = sieve.judge(visits)) found.emplace_back(key, std::move(*finding));
  };
  each_patients_visits(database, true, judge);
  for (std::vector<PastVisit> none; !own.empty(); none.clear())
    judge(std::string(own.begin()->first), none);

  const std::map<std::string, Patient> by_key = patients.get();
  std::vector<CohortMember> members;
  for (auto& [key, finding] : found) {
    if (const auto patient = by_key.find(key); patient != by_key.end())
      members.push_back({patient->second, finding.first, std::move(finding.second)});
  }
  std::ranges::sort(members, {}, [](const CohortMember& one) -> const std::string& {
    return one.patient.record_id;
  });
  return members;
}

std::string cohort_csv(const std::vector<CohortMember>& members) {
  std::string text = "\xEF\xBB\xBFpatient_id,name,birth_date,sex,test_date,finding\r\n";
  for (const auto& [patient, day, finding] : members) {
    for (const std::string& cell :
         {patient.record_id, patient.name, patient.birth_date, patient.sex, to_string(day)}) {
      append_csv_cell(text, cell);
      text += ',';
    }
    append_csv_cell(text, worded(finding));
    text += "\r\n";
  }
  return text;
}

std::vector<PastVisit> course_of(Session& session, const std::string& record_id) {
  std::vector<PastVisit> visits;
  session.act(Action::view_study, "patient " + record_id,
              [&](Database& database, AuditEntry& entry) {
                entry.detail = "read all visits";
                const std::string key = patient_key(database, record_id);
                visits = visits_of_patient(database, key);
                std::vector<PastVisit> own;
                each_finished_study(database, key, [&](const FinishedStudy& study) {
                  if (auto visit = as_visit(study)) own.push_back(std::move(*visit));
                });
                add_own_visits(visits, std::move(own));
              });
  return visits;
}

Phrase values_text(const PastVisit& visit) {
  static const std::set<std::string> shown = [] {
    std::set<std::string> ids{"FEV1_FVC", "RV", "FRC"};
    for (const auto& test : Registry::installed().tests()) {
      for (const std::string& index : section_of(test->info()).trends) ids.insert(index);
    }
    return ids;
  }();
  std::vector<Phrase> stages;
  for (const std::string& stage : visit.stages()) {
    std::vector<PastValue> own;
    std::ranges::copy_if(visit.values, std::back_inserter(own), [&](const PastValue& one) {
      const auto has_method = [&](const PastValue& other) {
        return other.stage == stage && other.index == one.index && !other.method.empty();
      };
      return one.stage == stage &&
             (!one.method.empty() || std::ranges::none_of(visit.values, has_method));
    });
    const auto is_minor = [](const PastValue& one) { return !shown.contains(one.index); };
    if (!std::ranges::all_of(own, is_minor)) std::erase_if(own, is_minor);
    std::vector<Phrase> numbers;
    numbers.reserve(own.size());
    for (const PastValue& one : own)
      numbers.push_back(phrase(one.method.empty() ? "{0} {1}" : "{0} {1} ({2})",
                               label_of_index(one.index), format_with_unit(one.index, one.value),
                               one.method));
    stages.push_back(stage == "pre" ? in_turn(numbers, ", ")
                                    : phrase("{}: {}", stage, in_turn(numbers, ", ")));
  }
  return in_turn(stages, "; ");
}

std::string imported_pdf(Session& session, const std::string& record_id,
                         const std::string& visit_id) {
  std::string pdf;
  session.act(Action::export_study, "patient " + record_id,
              [&](Database& database, AuditEntry& entry) {
                entry.detail = "the PDF of the imported visit " + visit_id;
                for (const PastVisit& visit :
                     visits_of_patient(database, patient_key(database, record_id))) {
                  if (visit.has_pdf && (visit.id == visit_id || to_string(visit.day) == visit_id))
                    pdf = pdf_of_visit(database, visit.id);
                }
              });
  if (pdf.empty()) throw InputError(phrase("no imported visit of {} has a PDF", excerpt(visit_id)));
  return pdf;
}

}  // namespace pftlab
