#include "apps/services/study/analysis/lab_rules.hpp"

#include <nlohmann/json.hpp>

#include "apps/services/tables/equation_file.hpp"
#include "models/study/facts.hpp"

namespace pftlab {
namespace {

std::vector<Key> rules_as_signed(const SignedReport& report) {
  const auto result = nlohmann::json::parse(report.result);
  return {fact::kReference(result.value("equations", "")),
          fact::kScheme(result.value("scheme", "")),
          fact::kOwnEquations(result.value("own_equations", ""))};
}

}  // namespace

Reading reading_from(const Facts& rules) {
  Reading reading{References(rules.text(fact::kReference).value_or(References::ids().front())),
                  parse_scheme(rules.text(fact::kScheme).value_or(scheme_ids().front()))};
  reading.own_equations = rules.written(fact::kOwnEquations);
  if (!reading.own_equations.empty())
    reading.references.prefer(parse_equations("own", reading.own_equations));
  return reading;
}

Facts facts_with_rules(const StoredStudy& stored) {
  Facts facts;
  facts.set(stored.reports.empty() ? stored.lab_rules : rules_as_signed(stored.reports.back()));
  facts.set(stored.facts);
  return facts;
}

}  // namespace pftlab
