#include <set>
#include "calibration/control_chart.hpp"
#include "calibration/tool_register.hpp"
#include "room.hpp"

namespace pftlab::testing {
TEST_CASE("The round fetches each tool once, and one exposure to a gas serves its analysers") {
  Room room;
  room.now += 8 * 24h;
  const std::vector<RoundStop> round = plan_round(room.station.statuses(), room.lab.info());
  std::vector<std::string_view> tools;
  for (const RoundStop& stop : round) {
    if (tools.empty() || tools.back() != stop.tool()) tools.push_back(stop.tool());
    room.lab.seat(std::nullopt);
    for (const CheckRecord& record : room.station.run_stop(stop, ""))
      CHECK((record.passed() && !record.calibrates));
  }
  CHECK(std::set(tools.begin(), tools.end()).size() == tools.size());
  CHECK(std::ranges::count_if(round, [](const RoundStop& stop) {
          return stop.title().text().find("O2 and CO2 analysers; Helium meter") == 0;
        }) == 1);
  CHECK(room.blocked() == Ids{"transfer-control"});
}

TEST_CASE("The register answers for a tool, and names one that has expired") {
  Room room;
  const auto enter = [&](const char* serial, const char* o2_pct, Date expires) {
    room.station.note(
        registration_of({serial, {{"test_gas_o2_pct", o2_pct}, {"test_gas_co2_pct", "5"}}, expires},
                        room.lab.info()));
  };
  enter("C-1", "30", 2024y / 3 / 3);
  CheckRecord record = room.check("gas-analysers");
  CHECK(record.passed());
  CHECK(record.equipment == "Syringe 7, C-1");
  CHECK(text_of(record.remarks.back()) == "The certificate of C-1 expired on 2024-03-03.");

  // The register's value is used, and the virtual engineer is not asked.
  enter("C-2", "32", 2025y / 1 / 1);
  record = room.check("gas-analysers");
  CHECK(record.figures.at(1).reading->target == 32);
  CHECK(room.station.log().checks.back().figures.at(1).reading->read == near(30, 0.1));
  room.station.note(retirement_of("c-2", room.station.log()));
  CHECK(registered_tools(room.station.log()).size() == 1);
  CHECK_THROWS_WITH(enter("C-3", "300", {}), Contains("must be a number from"));
  CHECK_THROWS_WITH(registration_of({"C-3", {{"argon_pct", "1"}}}, room.lab.info()),
                    Contains("syringe_L"));
}

}  // namespace pftlab::testing
