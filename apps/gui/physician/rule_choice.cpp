#include "apps/gui/physician/rule_choice.hpp"

#include "apps/services/report/plot/plot_style.hpp"
#include "apps/services/study/analysis/study.hpp"

namespace pftlab {

RuleChoice RuleChoice::reference() {
  RuleChoice choice{"reference", References::ids()};
  for (const std::string& id : choice.ids)
    choice.titles << to_qt(References(id).set_for("FEV1")->title);
  return choice;
}

RuleChoice RuleChoice::standard() {
  RuleChoice choice{"standard"};
  const auto& tests = Registry::installed().tests();
  if (tests.empty()) return choice;
  for (const StandardInfo& standard : tests.front()->info().standards) {
    choice.ids.push_back(standard.id);
    choice.titles << to_qt(standard.title);
  }
  return choice;
}

RuleChoice RuleChoice::scheme() {
  RuleChoice choice{"scheme", scheme_ids()};
  for (const std::string& id : choice.ids) choice.titles << to_qt(scheme_title(parse_scheme(id)));
  return choice;
}

int RuleChoice::place_of(std::string_view id) const {
  const auto found = std::ranges::find(ids, id);
  return found == ids.end() ? 0 : static_cast<int>(found - ids.begin());
}

}  // namespace pftlab
