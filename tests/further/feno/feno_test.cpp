#include "apps/services/study/analysis/study.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/typed.hpp"

namespace pftlab::testing {

TEST_CASE("FeNO is read by the limits for the age") {
  const auto [ppb, age_y, word] =
      GENERATE(table<double, int, std::string>({{24, 50, "low"},
                                                {25, 50, "intermediate"},
                                                {50, 50, "intermediate"},
                                                {51, 50, "high"},
                                                {22, 11, "intermediate"},
                                                {36, 11, "high"},
                                                {36, 12, "intermediate"}}));
  const Study study =
      analyse_study({typed_values("feno", {{"FeNO", ppb}}, man_of(age_y, 150))}, {});
  CHECK_THAT(study.interpretation.statement("feno")->text.text(), Contains("FeNO is " + word));
}

TEST_CASE("A high FeNO is in the headline, and an impossible one is refused") {
  const Study study =
      analyse_study({normal_spirometry(man_of(50)), typed_values("feno", {{"FeNO", 80}})}, {});
  CHECK_THAT(study.interpretation.statements.front().text.text(), Contains("FeNO is high"));
  CHECK_THROWS_WITH(analysed("feno", {typed_values("feno", {{"FeNO", 8000}})}),
                    Contains("not plausible"));
  CHECK_THROWS_WITH(analysed("feno", {Blow().as_flow()}), Contains("typed_FeNO"));
}

}  // namespace pftlab::testing
