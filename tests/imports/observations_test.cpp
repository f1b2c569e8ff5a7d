#include "apps/services/exchange/imports/observations.hpp"
#include "modules/host/registry.hpp"
#include "tests/support/checks.hpp"

namespace pftlab::testing {

TEST_CASE("An analyser's values are taken in the units that analysers send") {
  Registry::installed();
  const auto [number, index, value] = GENERATE(table<NamedNumber, std::string, double>(
      {{{"2744-1", "pH", "7.36", "[pH]"}, "pH", 7.36},
       {{"2744-1", "pH", "7.36", "pH"}, "pH", 7.36},
       {{"2744-1", "pH", "7.36", "1"}, "pH", 7.36},
       {{"2703-7", "Oxygen", "75", "mm[Hg]"}, "PaO2", 10},
       {{"2019-8", "Carbon dioxide", "5.3", "kPa"}, "PaCO2", 5.3},
       {{"1960-4", "Bicarbonate", "24", "mmol/L"}, "HCO3", 24},
       {{"3150-0", "Inspired oxygen", "28", "%"}, "FiO2", 28},
       {{"96269-6", "Exhaled NO", "62", "[ppb]"}, "FeNO", 62},
       {{"X1", "FeNO", "62", "ppb"}, "FeNO", 62}}));
  FoundVisit visit;
  add_observation(visit, number, {.note = [](const Phrase&) {}});
  INFO(number.text << " in " << number.unit << ": " << visit.problem.text());
  REQUIRE(visit.values.size() == 1);
  CHECK(visit.values[0].index == index);
  CHECK(visit.values[0].value == near(value, 0.01));
}

}  // namespace pftlab::testing
