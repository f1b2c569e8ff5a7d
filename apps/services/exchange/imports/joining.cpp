#include "apps/services/exchange/imports/joining.hpp"

#include "apps/services/study/workflow/typed_results.hpp"
#include "db/store/studies/studies.hpp"
#include "models/words/text.hpp"
#include "modules/host/registry.hpp"
#include "modules/host/typed_values.hpp"

namespace pftlab {
namespace {

std::optional<int> study_of_the_day(Session& session, const Patient& patient,
                                    const PastVisit& visit, const std::string& order_id) {
  for (const StudyLine& line : list_studies(session, "", patient.record_id)) {
    if (line.state < StudyState::ordered || line.state > StudyState::in_progress) continue;
    const Facts facts{line.facts};
    // An order for next week must not get the date of a ward's test.
    const bool is_its_order =
        !order_id.empty() &&
        split(facts.text(fact::kFromOrder, "id").value_or("^?"), "^").front() == order_id;
    const auto day = facts.date(fact::kTestDate);
    if (day ? day == visit.day
            : visit.day == session.now().day() && (is_its_order || line.ordered.day() == visit.day))
      return line.number;
  }
  return std::nullopt;
}

/// Nothing if a value is left over.
std::optional<std::vector<TypedEntry>> entries_for(const PastVisit& visit) {
  std::vector<TypedEntry> entries;
  for (const PastValue& one : visit.values) {
    if (index_info(one.index).is_share()) continue;
    const auto& tests = Registry::installed().tests();
    const auto test = std::ranges::find_if(tests, [&](const auto& other) {
      const TestInfo& info = other->info();
      return (one.method.empty() ? info.role != TestInfo::Role::volumes
                                 : naming_of(info).name == one.method) &&
             std::ranges::count(typed_indices(info), one.index) > 0;
    });
    const bool is_repeated = std::ranges::any_of(visit.values, [&](const PastValue& other) {
      return one.method.empty() && !other.method.empty() && other.index == one.index &&
             other.stage == one.stage;
    });
    if (is_repeated) continue;
    if (test == tests.end() || (one.stage != "pre" && one.stage != "post")) return std::nullopt;
    const Stage stage{one.stage == "post" ? Phase::post : Phase::pre};
    auto entry = std::ranges::find_if(entries, [&](const TypedEntry& other) {
      return other.test == test->get() && other.stage == stage;
    });
    if (entry == entries.end())
      entry = entries.insert(entry, {test->get(), stage, visit.facts.written(fact::kTypedFrom)});
    entry->values.push_back({one.index, fmt::format("{:.6g}", one.value)});
  }
  return entries;
}

}  // namespace

bool join_open_study(Session& session, const Patient& patient, const PastVisit& visit,
                     const std::string& order_id) {
  if (!session.may(Action::add_trial) || visit.values.empty()) return false;
  const auto number = study_of_the_day(session, patient, visit, order_id);
  const auto entries = number ? entries_for(visit) : std::nullopt;
  if (!entries || entries->empty()) return false;
  const StoredStudy study = open_study(session, *number);
  std::vector<Key> lacking;
  for (const NumberFact* one : {&fact::kHeight, &fact::kWeight}) {
    if (!Facts{study.facts}.text(*one) && visit.facts.text(*one))
      lacking.push_back((*one)(visit.facts.written(*one)));
  }
  if (!lacking.empty()) set_facts(session, {*number, study.revision}, lacking);
  for (const TypedEntry& entry : *entries) add_typed(session, *number, entry);
  return true;
}

}  // namespace pftlab
