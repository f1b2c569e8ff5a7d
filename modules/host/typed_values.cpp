#include "modules/host/typed_values.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "models/study/catalogue.hpp"
#include "models/study/facts.hpp"
#include "models/study/plausibility.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

void refuse_unknown_indices(const TestInfo& test, const Recording& recording) {
  const std::vector<std::string> indices = typed_indices(test);
  for (const Key& key : recording.keys) {
    if (find_fact(key.name) != &fact::kTypedValue) continue;
    const std::string index = key.name.substr(fact::kTypedValue.name().size());
    if (std::ranges::none_of(indices, [&](const auto& known) { return same_name(known, index); }))
      throw recording.error(
          key.name, phrase("is not a value of the test {}; use {}", test.id, joined(indices)));
  }
}

}  // namespace

bool has_typed_values(const Recording& recording) {
  return recording.has(kTypedChannel) && std::ranges::any_of(recording.keys, [](const Key& key) {
           return fact::kTypedValue.is_named(key.name);
         });
}

std::vector<std::string> typed_indices(const TestInfo& test) {
  const SectionInfo section = section_of(test);
  std::vector<std::string> indices;
  for (const RowInfo& row : section.rows) {
    if (!row.from_all_tests) add_once(indices, row.index);
  }
  for (const std::string& index : section.exported) {
    if (std::ranges::count(section.rows, index, &RowInfo::index) == 0) add_once(indices, index);
  }
  std::erase_if(indices, [&](const std::string& index) {
    return index_info(index).is_share() || (test.role == TestInfo::Role::other &&
                                            std::ranges::count(test.main_indices, index) == 0);
  });
  Values all;
  for (const std::string& index : indices) all.set(index, 0);
  indices.clear();
  for (const auto& entry : with_views(all)) indices.push_back(entry.first);
  return indices;
}

Trial typed_trial(const TestInfo& test, const Recording& recording, const Subject& subject) {
  refuse_unknown_indices(test, recording);
  if (!recording.text(fact::kTypedFrom))
    throw recording.error(fact::kTypedFrom,
                          "is missing: name the device or the lab that measured them");
  Trial trial;
  Values& values = trial.values;
  for (const std::string& id : typed_indices(test)) {
    constexpr double kRoundingShare = 0.03;
    const IndexInfo index = index_info(id);
    const auto value = recording.number(fact::kTypedValue, id);
    if (!value) continue;
    if (const Phrase doubt = doubt_of_value(index, id, *value, Body(subject)); !doubt.empty())
      throw recording.error(doubt);
    if (const auto other = value_of(values, id); !other)
      set_value(values, id, value);
    else if (std::abs(*value - *other) > kRoundingShare * std::abs(*other))
      throw recording.error(phrase(
          "{} and {} are one value in two units, but differ: give only one", index.view_of, id));
  }
  if (const auto doubts = withhold_implausible(values, subject); !doubts.empty())
    throw recording.error(doubts.front());
  if (!values.empty()) trial.judge(values.begin()->first, Status::usable);
  trial.findings.push_back(
      Finding{"typed", 0, phrase("Typed from: {}", *recording.text(fact::kTypedFrom))});
  return trial;
}

void summarise_typed(const Test& test, TestResult& result, std::span<const Recording> recordings,
                     const Request& request) {
  if (!std::ranges::all_of(recordings, has_typed_values))
    throw InputError("typed values and recorded trials of one test are never pooled");
  result.next = {NextStep::Action::done, "The values were typed, and cannot be graded here."};
  result.typed_from = Phrase::verbatim(recordings.back().written(fact::kTypedFrom));
  const auto last =
      std::find_if(result.trials.rbegin(), result.trials.rend(), [](const Trial& one) {
        return !one.verdicts.empty() && one.verdicts.front().status() != Status::rejected;
      });
  if (last == result.trials.rend()) return result.withhold({}, "The typed values were rejected.");
  result.values = last->values;
  result.typed_from = Phrase::verbatim(recordings[last->recording].written(fact::kTypedFrom));
  test.complete_typed(result, recordings[last->recording], request);
}

}  // namespace pftlab
