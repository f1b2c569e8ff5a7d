#include "apps/services/report/document.hpp"
#include "apps/services/station/virtual_study.hpp"
#include "calibration/check.hpp"
#include "modules/muscles/signals.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/rig.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {
namespace {

struct Installed {
  const Registry& plugins = Registry::installed();
};

}  // namespace

TEST_CASE_METHOD(Installed, "Each mistake of the virtual patient is found") {
  const auto [test, mistake, finding] = GENERATE(
      table<std::string, std::string, std::string>({{"mip", "brief-effort", "short_effort"},
                                                    {"mep", "lips-blow-open", "leak"},
                                                    {"snip", "slow-sniffs", "slow_sniff"}}));
  Rig rig;
  rig.lab.patient().plan(virtual_lab::parse_mistake(mistake));
  CHECK_THAT(findings(analysed(test, {rig.record(test)}).trials.at(0)), Contains(finding));
}

TEST_CASE_METHOD(Installed, "A pressure beyond the board's range gives no MEP") {
  Rig rig;
  rig.lab.faults().drift[muscles::pressure_sensor()] = {.span = 1.3};
  const TestResult result = analysed(
      "mep", {ProcedureRun(rig.lab, rig.procedure("mep"), rig.setup).finish().recording.value()});
  CHECK_THAT(findings(result.trials.at(0)), Contains("clipped"));
  CHECK_FALSE(result.values.has("MEP"));
}

TEST_CASE_METHOD(Installed, "Every fault opens the valve, and keeps the recording") {
  const std::string fault = GENERATE("stop", "unplugged", "overrun", "silent");
  INFO(fault);
  Rig rig;
  ProcedureRun run(rig.lab, rig.procedure("mip"), rig.setup);
  REQUIRE(run_to(run, "effort", 0.5));
  REQUIRE(rig.lab.outputs().has(muscles::effort_valve()));
  if (fault == "stop")
    run.acquisition().stop_now();
  else if (fault == "silent")
    rig.lab.faults().silent = true;
  else
    rig.lab.faults().add(fault);
  const double began_s = rig.lab.now_s();
  const RunOutcome outcome = run.finish();
  CHECK(rig.lab.now_s() - began_s < 1);
  CHECK_FALSE(rig.lab.outputs().has(muscles::effort_valve()));
  CHECK(analysed_one("mip", outcome.recording.value()).status("MIP") == Status::rejected);
}

TEST_CASE_METHOD(
    Installed,
    "The pressure check finds a wrong gain, which a calibration mends, and a short range") {
  start_headless_qt();
  const Scratch home;
  virtual_lab::VirtualLab lab({});
  Station station(lab, {home.path(), "Engineer"});
  const auto& checks = all_checks();
  const Check& check = *std::ranges::find(checks, "muscle-pressure", &Check::id);
  CHECK(station.run_check(check, false, "Manometer").passed());
  lab.faults().add("muscle-gain");
  CHECK_FALSE(station.run_check(check, false, "Manometer").passed());
  CHECK(station.run_check(check, true, "Manometer").passed());
  CHECK(station.run_check(check, false, "Manometer").passed());
  lab.faults().add("muscle-saturates");
  CHECK_THAT(text_of(station.run_check(check, true, "Manometer").cause),
             Contains("top of its range"));
}

}  // namespace pftlab::testing
