#pragma once

#include "apps/services/study/analysis/study.hpp"
#include "apps/services/tables/history.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {

/// A study of typed results, with a history as a user would give it. By default it is of a healthy
/// man of 58.
struct TypedStudy {
  std::vector<Key> keys;
  Values spirometry{{"FEV1", 3.5}, {"FVC", 4.5}};
  std::map<std::string, Values> others;  ///< By their tests.
  Values after;
  std::string history;

  std::vector<Recording> recordings() const {
    std::vector<Recording> all;
    const auto add = [&](const std::string& test, const Values& values, const char* phase) {
      if (values.empty()) return;
      Recording entry = with_keys({}, {{"sex", "male"},
                                       {"age_y", "58"},
                                       {"height_cm", "176"},
                                       {"test_date", "2024-05-02"},
                                       {"test", test},
                                       {"phase", phase},
                                       {"typed_from", "Virtual device"},
                                       {"simulated", "yes"}});
      entry.set(keys);
      entry.source = test + phase;
      entry.set_channel(std::string(kTypedChannel), {{0, 0}, 1});
      for (const auto& [index, value] : values) entry.set(fact::kTypedValue.name(index), value);
      all.push_back(entry);
    };
    add("forced", spirometry, "pre");
    add("forced", after, "post");
    for (const auto& [test, values] : others) add(test, values, "pre");
    return all;
  }

  Study study() const {
    StudyRules rules;
    Registry::installed();
    if (!history.empty())
      rules.earlier =
          read_history(TextLines::from_text("history", history), person_of(recordings()));
    return analyse_study(recordings(), rules);
  }

  /// Empty if it is not made.
  std::string said(std::string_view id) const {
    const Study made = study();
    const Statement* found = made.interpretation.statement(id);
    return found == nullptr ? "" : found->text.text();
  }
  std::string headline() const { return said("pattern"); }
  bool is_urgent() const { return !said("urgent").empty(); }
};

}  // namespace pftlab::testing
