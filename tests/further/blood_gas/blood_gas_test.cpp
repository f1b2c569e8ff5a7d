#include "apps/services/study/analysis/study.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/typed.hpp"

namespace pftlab::testing {

namespace {

TestResult gases(const Values& values, const std::vector<Key>& keys = {}) {
  return analysed("blood-gas", {typed_values("blood-gas", values, keys)});
}

}  // namespace

TEST_CASE("The gradient has its worked example, in either unit and at any height") {
  CHECK(gases({{"PaO2", 9}, {"PaCO2", 5.3}}).values.at("Aa_gradient") == near(4.3, 0.03));
  CHECK(gases({{"PaO2_mmHg", 67.5}, {"PaCO2_mmHg", 39.75}}).values.at("Aa_gradient") ==
        near(4.3, 0.03));
  CHECK(gases({{"PaO2", 9}, {"PaCO2", 5.3}}, {{"pressure_kPa", "84"}}).values.at("Aa_gradient") ==
        near(0.66, 0.03));
  CHECK(gases({{"PaO2", 20}, {"PaCO2", 5.3}, {"FiO2", 40}}).values.at("Aa_gradient") ==
        near(11.39, 0.03));
}

TEST_CASE("Gases that cannot be are refused, and oxygen is never assumed") {
  CHECK_THROWS_WITH(gases({{"PaO2", 68}, {"PaCO2", 5.3}}), Contains("check its unit"));
  CHECK_THROWS_WITH(gases({{"PaO2", 9}, {"PaCO2", 40}}), Contains("check its unit"));
  CHECK_THROWS_WITH(gases({{"pH", 7.4}, {"PaCO2", 10}, {"HCO3", 15}}), Contains("mean a pH"));
  const TestResult on_oxygen = gases({{"PaO2", 22}, {"PaCO2", 5.3}});
  CHECK_FALSE(on_oxygen.values.has("Aa_gradient"));
  CHECK_THAT(text_of(on_oxygen.withheld.at(0)), Contains("FiO2"));
}

TEST_CASE("Each kind of blood gas is named, and only a sound one is headed normal") {
  const auto [ph, oxygen, co2, words, is_urgent] =
      GENERATE(table<double, double, double, std::string, bool>(
          {{7.41, 12.5, 5.2, "within the usual limits", false},
           {7.42, 7.8, 5, "hypoxaemic respiratory failure", false},
           {7.38, 7.9, 7.2, "hypercapnic respiratory failure; a normal pH", false},
           {7.28, 7.9, 8.4, "hypercapnic respiratory failure; respiratory acidosis", true},
           {7.28, 8.4, 8.4, "respiratory acidosis", true},
           {7.5, 13.5, 3.9, "respiratory alkalosis", false},
           {7.25, 14, 3.4, "metabolic acidosis", true},
           {7.4, 6.5, 5, "respiratory failure", true}}));
  const Study study =
      analyse_study({normal_spirometry(man_of(50)),
                     typed_values("blood-gas", {{"pH", ph}, {"PaO2", oxygen}, {"PaCO2", co2}})},
                    {});
  CHECK_THAT(study.interpretation.statement("blood_gas")->text.text(), Contains(words));
  CHECK(study.interpretation.is_urgent() == is_urgent);
  CHECK((study.interpretation.gravity == Gravity::none) == words.starts_with("within"));
}

}  // namespace pftlab::testing
