#include "daq/backends/comedi/guard.hpp"
#include "daq/device/rate_watch.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/rig.hpp"

namespace pftlab::testing {
namespace {

/// A board whose `read` does not return until it is let go. Its clock is the test's.
class HangingBoard : public Device {
 public:
  const DeviceInfo& info() const override { return info_; }
  void start() override {}
  void stop() override {}
  void read(std::vector<Scan>& /*scans*/) override {
    is_inside = true;
    while (hangs) std::this_thread::yield();
  }
  void write(Outputs /*outputs*/) override {}
  double now_s() const override { return clock_s; }

  std::atomic<bool> hangs = true;
  std::atomic<bool> is_inside = false;
  std::atomic<double> clock_s = 0;

 private:
  DeviceInfo info_{.period_s = 0.001};
};

}  // namespace

TEST_CASE("A release that fails is tried until the lines are off, with an alarm meanwhile") {
  Rig rig;
  ProcedureRun run(rig.lab, rig.procedure("plethysmography"), rig.setup);
  REQUIRE(run_to(run, "pant", 1));
  const int failures = GENERATE(2, 500, 5000);
  rig.lab.faults().failing_writes = failures;
  bool warned = false;
  while (run.step()) {
    CHECK(rig.lab.outputs().has(Output::shutter));
    warned = warned || !run.live().danger.empty();
  }
  const RunOutcome outcome = run.finish();
  CHECK((warned || failures == 2));
  CHECK(outcome.recording);
  CHECK(outcome.airway_is_open == (failures < 5000));
  CHECK(rig.lab.outputs().empty() == outcome.airway_is_open);
  if (!outcome.airway_is_open)
    CHECK_THAT(text_of(outcome.failure), Contains("take the patient off"));
}

TEST_CASE("A release that fails at the normal end is tried again too") {
  Rig rig;
  const auto ends = [&](Live& live) {
    if (live.step_s > 1) rig.lab.faults().failing_writes = 20;
    return live.step_s > 1;
  };
  CHECK(ProcedureRun(rig.lab, {.steps = {{.done = ends, .outputs = {Output::shutter}}}}, {})
            .finish()
            .alarm);
  CHECK(rig.lab.outputs().empty());
}

TEST_CASE("A driver call that hangs raises the alarm after 0.4 s") {
  HangingBoard board;
  ProcedureRun run(board, {.steps = {{}}}, {});
  while (!board.is_inside) std::this_thread::yield();
  board.clock_s = 0.39;
  run.step();
  CHECK(run.live().danger.empty());
  board.clock_s = 0.41;
  run.step();
  CHECK_THAT(text_of(run.live().danger), Contains("driver does not answer"));
  board.hangs = false;
  CHECK(run.finish().alarm.value().cause == Alarm::Cause::program_stalled);
}

TEST_CASE("When the program and its guard both freeze, only a watchdog opens the shutter") {
  const std::string id = GENERATE("automatic", "no-watchdog");
  Rig rig(virtual_lab::find_patient("healthy"), {.rig = virtual_lab::find_rig(id)});
  ProcedureRun run(rig.lab, rig.procedure("plethysmography"), rig.setup);
  REQUIRE(run_to(run, "pant", 1));
  const double frozen_s = rig.lab.now_s();
  for (std::vector<Scan> scans; rig.lab.now_s() < frozen_s + 0.51;) rig.lab.read(scans);
  CHECK(rig.lab.outputs().has(Output::shutter) == (id == "no-watchdog"));
}

TEST_CASE("The guard releases 0.45 s after the last beat, at once on a death, and until it works") {
  using Heard = GuardPost::Heard;
  const bool dies = GENERATE(false, true);
  const int failures = GENERATE(0, 7);
  int now_ms = 0;
  int tries = 0;
  std::vector<int> tried_at_ms;
  const auto listen = [&](int patience_ms) {
    if (now_ms < 1000) {
      now_ms += 100;
      return Heard::beat;
    }
    if (dies || tries > 0) return Heard::closed;
    now_ms += patience_ms;
    return Heard::silence;
  };
  const auto release = [&] {
    tried_at_ms.push_back(now_ms);
    if (++tries <= failures) throw DeviceError(DeviceError::Kind::lost, "");
  };
  keep_guard({listen, release, [&](int ms) { now_ms += ms; }});
  CHECK(tried_at_ms.front() == (dies ? 1000 : 1450));
  CHECK(tried_at_ms.at(failures) == tried_at_ms.front() + 20 * failures);
}

TEST_CASE("Without the keyboard the shutter does not close, and one that is closed opens") {
  Rig rig;
  ProcedureRun run(rig.lab, rig.procedure("plethysmography"), rig.setup);
  run.set_stoppable(false);
  REQUIRE(run_to(run, "quiet", 100));
  CHECK(run.current().phase == "quiet");
  CHECK_FALSE(rig.lab.outputs().has(Output::shutter));
  run.set_stoppable(true);
  REQUIRE(run_to(run, "pant", 1));
  REQUIRE(rig.lab.outputs().has(Output::shutter));
  run.set_stoppable(false);
  CHECK_FALSE(run.step());
  CHECK(rig.lab.outputs().empty());
  CHECK_THAT(text_of(run.finish().failure), Contains("keyboard"));
}

TEST_CASE("A board that runs at another rate than it states is found, and a late reader is not") {
  const auto [share, within_s] =
      GENERATE(table<double, double>({{1.25, 3}, {0.8, 3}, {1.02, 13}, {1.005, 0}, {1, 0}}));
  std::mt19937 chance(1);
  RateWatch watch;
  std::optional<double> found;
  double now_s = 0;
  for (double counted_s = 0; now_s < 600 && !found;) {
    now_s += std::uniform_real_distribution(0.001, 0.3)(chance);
    const double ready_s = (now_s - std::uniform_real_distribution(0.0, 0.05)(chance)) * share;
    found = watch.add(std::max(0.0, ready_s - counted_s), now_s);
    counted_s = std::max(counted_s, ready_s);
  }
  REQUIRE(found.has_value() == (within_s > 0));
  if (found) CHECK(*found == near(share, 0.05));
  if (found) CHECK(now_s < within_s + 1);
}

TEST_CASE("On a manual rig, oxygen that fails ends the test and says what to do by hand") {
  Rig rig(virtual_lab::find_patient("healthy"), {.rig = virtual_lab::find_rig("manual-helium")});
  Procedure procedure = rig.procedure("helium");
  std::ranges::find(procedure.steps, "rebreathe", &Step::phase)->done = {};
  ProcedureRun run(rig.lab, procedure, rig.setup);
  REQUIRE(run_to(run, "rebreathe", 60));
  rig.lab.faults().no_oxygen = true;
  while (run.live().warning.empty()) REQUIRE(run.step());
  CHECK_THAT(text_of(run.live().warning), Contains("keeps falling"));
  CHECK(run.live().readouts.at("oxygen_to_add_L_min") == near(0.33, 0.1));
  const RunOutcome outcome = run.finish();
  CHECK_THAT(text_of(outcome.failure),
             Contains("short of oxygen") && Contains("Turn the tap to room air"));
  CHECK_FALSE(outcome.airway_is_open);
  CHECK(outcome.recording);
}

}  // namespace pftlab::testing
