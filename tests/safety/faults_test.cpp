#include "calibration/check.hpp"
#include "modules/toolkit/flushing.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/rig.hpp"

namespace pftlab::testing {
namespace {

using Cause = Alarm::Cause;
using virtual_lab::Faults;

struct Injection {
  std::string name;
  Cause cause;
  std::function<void(Faults&, ProcedureRun&)> inject;
  double detectable_after_s = 0;
  double allowed_s = 0.1;
  std::optional<Input> sensor;
};

auto reading(Input input, double value) {
  return [=](Faults& faults, ProcedureRun&) { faults.forced[input] = value; };
}

const std::vector<Injection> kInjections{
    {"low O2", Cause::low_oxygen, reading(Input::o2, 18.5), 0, 0.1, Input::o2},
    {"high CO2", Cause::high_co2, reading(Input::co2, 2.2), 0, 0.1, Input::co2},
    {"stopped blower", Cause::blower_stopped,
     [](Faults& faults, ProcedureRun&) { faults.blower_stopped = true; }},
    {"bell at its stop", Cause::bell_at_stop, reading(Input::volume, 10), 0, 0.1, Input::volume},
    {"stuck sensor", Cause::stuck_sensor,
     [](Faults& faults, ProcedureRun&) { faults.stuck.set(Input::mouth); }, 2, 0.1, Input::mouth},
    {"stuck flow", Cause::stuck_sensor,
     [](Faults& faults, ProcedureRun&) { faults.stuck.set(Input::flow); }, 2, 0.1, Input::flow},
    {"failed write", Cause::device_lost,
     [](Faults& faults, ProcedureRun&) { faults.failing_writes = 3; }},
    {"implausible sensor", Cause::implausible_sensor, reading(Input::sensor_temperature, 55), 0,
     0.1, Input::sensor_temperature},
    {"overrun", Cause::overrun, [](Faults& faults, ProcedureRun&) { faults.overrun = true; }},
    {"unplugged", Cause::device_lost,
     [](Faults& faults, ProcedureRun&) { faults.unplugged = true; }},
    {"no samples", Cause::no_samples, [](Faults& faults, ProcedureRun&) { faults.silent = true; },
     0, 0.5},
    {"stalled program", Cause::program_stalled, [](Faults&, ProcedureRun&) {}, 0.4},
    {"operator's stop", Cause::operator_stop,
     [](Faults&, ProcedureRun& run) { run.acquisition().stop_now(); }},
};

/// Whether the fault can show in this step: a blower that is off cannot stop, and flushing is the
/// cure for bad gas.
bool matters_in(const Procedure& procedure, const Step& step, const Injection& fault) {
  const CircuitTask::Kind task = step.circuit.kind;
  const Cause cause = fault.cause;
  if (fault.sensor && !sensors_used(procedure, Rig().lab.info()).has(*fault.sensor)) return false;
  // On the bench, test gases pass the analysers, and the syringe may fill the bell.
  if (!procedure.patient_present &&
      (cause == Cause::low_oxygen || cause == Cause::high_co2 || cause == Cause::bell_at_stop))
    return false;
  if (cause == Cause::blower_stopped) return task != CircuitTask::Kind::rest;
  return task != CircuitTask::Kind::flush ||
         (cause != Cause::low_oxygen && cause != Cause::high_co2 && cause != Cause::bell_at_stop);
}

/// The step as it is, but lasting until something ends the run.
Procedure held_at(Procedure procedure, std::size_t index) {
  procedure.steps[index].done = {};
  procedure.steps[index].skipped = {};
  procedure.steps[index].question.reset();
  procedure.steps[index].waits_for_operator = false;
  procedure.steps[index].longest_s = 1e3;
  return procedure;
}

RunOutcome run_steps(Rig& rig, std::vector<Step> steps) {
  return ProcedureRun(rig.lab, {.steps = std::move(steps)}, rig.setup).finish();
}

void inject_every_fault(std::string_view test,
                        const std::function<Procedure(const Rig&)>& procedure_for) {
  const Procedure plan = procedure_for(Rig());
  for (std::size_t index = 0; index < plan.steps.size(); ++index) {
    for (const Injection& fault : kInjections) {
      if (!matters_in(plan, plan.steps[index], fault)) continue;
      INFO(test << ", step " << index << " (" << plan.steps[index].phase << "): " << fault.name);
      Rig rig(virtual_lab::find_patient("child"), 1, 100);
      if (!plan.patient_present) rig.lab.seat(std::nullopt);
      rig.setup.keys.push_back({"syringe_L", "3"});
      ProcedureRun run(rig.lab, held_at(procedure_for(rig), index), rig.setup);
      REQUIRE(run_to(run, index, 2.2));
      const bool was_recording = !run.live().recording.channels.empty();
      const double injected_s = rig.lab.now_s();
      fault.inject(rig.lab.faults(), run);
      const auto is_overdue = [&] {
        return rig.lab.now_s() - injected_s > fault.detectable_after_s + fault.allowed_s;
      };
      if (fault.cause == Cause::program_stalled) {
        while (!run.acquisition().alarm() && !is_overdue()) run.acquisition().poll();
      }
      while (run.step() && !is_overdue()) {
      }
      REQUIRE_FALSE(is_overdue());
      CHECK(rig.lab.outputs().empty());
      const RunOutcome outcome = run.finish();
      REQUIRE(outcome.alarm);
      CHECK(outcome.alarm->cause == fault.cause);
      CHECK(outcome.recording.has_value() == was_recording);
      if (was_recording)
        CHECK(outcome.recording->message(fact::kInterrupted).text() == outcome.alarm->text.text());
    }
  }
}

}  // namespace

TEST_CASE("Every fault in every phase of every procedure gives the safe state in time") {
  for (const auto& test : Registry::installed().tests()) {
    if (test->procedure(Rig().lab.info(), {}))
      inject_every_fault(test->info().id,
                         [&](const Rig& rig) { return rig.procedure(test->info().id); });
  }
  inject_every_fault("flush", [](const Rig&) { return steps::flush_and_dry(1); });
}

TEST_CASE("Every fault in every phase of every check and calibration does too") {
  for (const Check& check : all_checks()) {
    for (const bool calibrate : {false, true}) {
      if (check.procedure != nullptr && (!calibrate || check.procedure_to(true) != check.procedure))
        inject_every_fault(check.id, [&](const Rig& rig) {
          return check.procedure_to(calibrate)(rig.lab.info());
        });
    }
  }
}

TEST_CASE("A broken sensor stops only the tests that need it") {
  const auto [input, stopped] =
      GENERATE(table<Input, std::string>({{Input::o2, "helium"},
                                          {input_named("helium"), "helium"},
                                          {Input::volume, "helium"},
                                          {Input::circulation, "helium"},
                                          {input_named("box"), "plethysmography"},
                                          {Input::mouth, "plethysmography"}}));
  for (const char* test : {"forced", "helium", "plethysmography"}) {
    INFO(info_of(input).name << " in " << test);
    Rig rig("child");
    rig.lab.faults().forced[input] = -1e3;
    CHECK(ProcedureRun(rig.lab, rig.procedure(test), rig.setup).finish().alarm.has_value() ==
          (test == stopped));
  }
}

TEST_CASE("The interlocks guard by the calibrated reading") {
  Rig rig;
  rig.setup.gains.settings.set("o2_gain", 0.88);
  CHECK(run_steps(rig, {{.longest_s = 1}}).alarm.value().cause == Cause::low_oxygen);
}

TEST_CASE("No procedure can hold the shutter shut, even by letting it flicker") {
  Rig rig;
  std::vector<Step> steps;
  const bool flickers = GENERATE(false, true);
  for (int k = 0; k < 10; ++k) {
    steps.push_back({.longest_s = 3, .outputs = {Output::shutter}});
    if (flickers) steps.push_back({.longest_s = 0.1});
  }
  CHECK(run_steps(rig, steps).alarm.value().cause == Cause::shutter_too_long);
  CHECK(rig.lab.now_s() < 10);
  CHECK(rig.lab.outputs().empty());
}

TEST_CASE("The tap never opens with helium flowing, without the blower, or without a patient") {
  Rig rig;
  const Outputs wanted = GENERATE(
      Outputs{Output::tap}, Outputs{Output::tap, Output::blower, output_named("helium_valve")},
      Outputs{Output::tap, Output::blower, Output::flush_valve});
  CHECK(run_steps(rig, {{.outputs = wanted}}).alarm.value().cause == Cause::forbidden_outputs);
  CHECK(ProcedureRun(
            rig.lab,
            {.steps = {{.outputs = {Output::tap, Output::blower}}}, .patient_present = false}, {})
            .finish()
            .alarm.value()
            .cause == Cause::forbidden_outputs);
}

TEST_CASE("A procedure that throws leaves the outputs off, and its recording kept") {
  Rig rig;
  const auto fails = [](Live& live) {
    return live.step_s > 1 ? throw std::logic_error("a bug") : false;
  };
  const RunOutcome outcome =
      ProcedureRun(
          rig.lab,
          {.steps = {{.done = fails, .outputs = {Output::shutter}, .starts_recording = true}},
           .recorded = {Input::mouth}},
          {})
          .finish();
  CHECK_THAT(text_of(outcome.failure), Contains("a bug"));
  CHECK(outcome.recording->raw("mouth_kPa").duration_s() == near(1, 0.05));
  CHECK(rig.lab.outputs().empty());
}

TEST_CASE("A real failure of the oxygen, the absorber or the heater ends in the safe state") {
  Rig rig;
  Procedure procedure = rig.procedure("helium");
  std::ranges::find(procedure.steps, "rebreathe", &Step::phase)->done = {};
  ProcedureRun run(rig.lab, procedure, rig.setup);
  REQUIRE(run_to(run, "rebreathe", 20));
  const auto [fault, cause] = GENERATE(
      table<bool Faults::*, Cause>({{&Faults::no_oxygen, Cause::low_oxygen},
                                    {&Faults::absorber_spent, Cause::high_co2},
                                    {&Faults::heater_stuck_on, Cause::implausible_sensor}}));
  rig.lab.faults().*fault = true;
  bool warned = false;
  while (run.step()) warned = warned || !run.live().warning.empty();
  CHECK(run.finish().alarm.value().cause == cause);
  CHECK(warned == (cause == Cause::high_co2));
  CHECK(rig.lab.outputs().empty());

  // The bad gas that caused an alarm must not stand in the way of clearing it.
  rig.lab.faults() = {};
  if (cause != Cause::implausible_sensor)
    CHECK(ProcedureRun(rig.lab, steps::flush_and_dry(0), rig.setup).finish().failure.empty());
}

TEST_CASE("The heartbeat line toggles while all is well") {
  Rig rig;
  ProcedureRun run(rig.lab, {.steps = {{.longest_s = 1}}}, {});
  int changes = 0;
  for (bool level = false; run.step();)
    changes += std::exchange(level, rig.lab.outputs().has(Output::heartbeat)) !=
                       rig.lab.outputs().has(Output::heartbeat)
                   ? 1
                   : 0;
  CHECK(changes == near(20, 2));
}

TEST_CASE("A plugin's limit ends the run, with every output off") {
  Rig rig;
  ProcedureRun run(
      rig.lab, {.steps = {{.longest_s = 60, .outputs = {output_named("helium_mixture_valve")}}}},
      rig.setup);
  const RunOutcome outcome = run.finish();
  REQUIRE(outcome.alarm);
  CHECK(outcome.alarm->cause == Cause::added_limit);
  CHECK(run.live().time_s == near(10, 0.1));
  CHECK(rig.lab.outputs().empty());
}

TEST_CASE("No plugin's valve holds the airway shut for over 15 s, even with the shutter's help") {
  const Output valve = output_named("example_valve");
  add_output({valve, "example_valve", true});
  Rig rig;
  std::vector<Step> steps;
  for (int turn = 0; turn < 5; ++turn)
    steps.insert(steps.end(), {{.longest_s = 3.5, .outputs = {valve}},
                               {.longest_s = 2, .outputs = {Output::shutter}}});
  ProcedureRun run(rig.lab, {.steps = steps}, rig.setup);
  CHECK_THAT(text_of(run.finish().failure), Contains("airway was held shut"));
  CHECK(run.live().time_s == near(15, 0.1));
  CHECK(rig.lab.outputs().empty());
}

}  // namespace pftlab::testing
