#include "daq/device/replay.hpp"
#include "daq/recording/formats/writer.hpp"
#include "models/physiology/gas.hpp"
#include "models/signal/statistics.hpp"
#include "modules/toolkit/flushing.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/rig.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {

using namespace virtual_lab;

TEST_CASE("Each mistake of a virtual patient is found in their recording") {
  const auto [test, mistake, finding] = GENERATE(table<std::string, std::string, std::string>({
      {"forced", "hesitation", "hesitation"},
      {"forced", "cough", "cough"},
      {"forced", "glottis", "glottic_closure"},
      {"forced", "early-stop", "early_end"},
      {"forced", "not-full", "incomplete_filling"},
      {"forced", "weak-effort", "slow_rise"},
      {"forced", "extra-breath", "extra_breath"},
      {"forced", "tongue", "blocked_mouthpiece"},
      {"forced", "no-blast", "no_blow"},
      {"helium", "lip-leak", "leak"},
      {"helium", "loose-lips", "leak"},
      {"plethysmography", "slow-panting", "slow_panting"},
      {"plethysmography", "rapid-breathing", "rapid_breathing"},
      {"plethysmography", "air-past-lips", "level_shift"},
      {"helium", "mouth-off", "volume_step"},
      {"plethysmography", "fast-panting", "fast_panting"},
      {"plethysmography", "loose-cheeks", "open_loop"},
      {"plethysmography", "glottis-panting", "glottic_closure"},
  }));
  Rig rig;
  rig.lab.patient().plan(parse_mistake(mistake));
  CHECK_THAT(findings(analysed_one(test, rig.record(test))), Contains(finding));
  CHECK(findings(analysed_one(test, rig.record(test))).empty());
}

TEST_CASE("A single breath finds the ventilated TLC of every kind of patient") {
  for (const Physiology& patient : all_patients()) {
    Rig rig(patient);
    const Trial trial = analysed_one("single-breath", rig.record("single-breath"));
    INFO(patient.id << ' ' << findings(trial) << trial.values.at("breath_hold_time"));
    CHECK(trial.status("TLC") == Status::acceptable);
    CHECK(trial.values.at("TLC") == near(patient.tlc_L - patient.trapped_L, 0, 0.04));
  }
  Rig rig;
  rig.lab.patient().plan(parse_mistake("short-hold"));
  CHECK(analysed_one("single-breath", rig.record("single-breath")).finding("breath_hold") !=
        nullptr);
  rig.lab.faults().add("no-test-gas");
  rig.lab.seat(find_patient("healthy"));
  CHECK_THROWS_WITH(rig.record("single-breath"), Contains("No test gas"));
}

TEST_CASE("A half-hearted slow manoeuvre is caught beside a full one") {
  Rig rig(GENERATE("healthy", "obese", "fibrosis"));
  const Recording full = rig.record("slow");
  rig.lab.seat(Physiology(rig.lab.patient().body()));
  rig.lab.patient().plan("half-hearted");
  const TestResult result = analysed("slow", {full, rig.record("slow")});
  CHECK(result.trials.at(0).status("VC") == Status::acceptable);
  CHECK(result.trials.at(1).status("VC") == Status::rejected);
}

TEST_CASE("The intervals hold the true volume 90 to 99 percent of the time") {
  const std::string test = GENERATE("helium", "plethysmography");
  std::map<std::string, std::vector<double>> widths_L;
  std::map<std::string, int> held;
  for (unsigned seed = 0; seed < 200; ++seed) {
    const Physiology patient = all_patients()[seed % all_patients().size()].varied(seed);
    Rig rig(patient, seed, 100);
    rig.setup.context.obstruction = VirtualLab::truth(patient).at("FEV1_FVC") < 0.7;
    const TestResult result = analysed(test, {rig.record(test)}, {.context = rig.setup.context});
    INFO(patient.id << ' ' << seed << ' ' << findings(result.trials[0]));
    CHECK(result.trials[0].status("FRC") == Status::acceptable);
    const Values truth = VirtualLab::truth(patient);
    for (const char* index : {"FRC", "TLC", "RV"}) {
      CHECK(result.margins.has(index) == result.lower_bounds.empty());
      if (!result.margins.has(index)) continue;
      const double truth_L = truth.at(index) - (test == "helium" ? patient.trapped_L : 0);
      widths_L[index].push_back(2 * result.margins.at(index));
      if (std::abs(result.values.at(index) - truth_L) <= result.margins.at(index)) ++held[index];
    }
  }
  for (const auto& [index, widths] : widths_L) {
    WARN(test << ' ' << index << ": " << held[index] << " of " << widths.size() << ", "
              << median(widths) << " L wide");
    CHECK(widths.size() >= 170);
    CHECK(100L * held[index] >= 90 * std::ssize(widths));
    CHECK(100L * held[index] <= 99 * std::ssize(widths));
  }
}

TEST_CASE("A helium leak is raised while the patient is still on the circuit") {
  const auto [mistake, known, within_s] =
      GENERATE(table<std::string, std::string, double>({{"lip-leak", "nothing", 225},
                                                        {"lip-leak", "spirometry", 165},
                                                        {"lip-leak", "FRC", 130},
                                                        {"loose-lips", "nothing", 100},
                                                        {"mouth-off", "nothing", 80}}));
  for (unsigned seed = 1; seed <= 3; ++seed) {
    INFO(mistake << ' ' << seed);
    Rig rig("healthy", seed);
    if (known == "spirometry") rig.setup.context.obstruction = false;
    if (known == "FRC") rig.setup.context.earlier.set("FRC", find_patient("healthy").frc_L);
    rig.lab.patient().plan(parse_mistake(mistake));
    ProcedureRun run(rig.lab, rig.procedure("helium"), rig.setup);
    while (run.live().spoilt.empty() && run.step()) {
    }
    WARN(mistake << ", knowing " << known << ", is raised after " << run.live().step_s << " s");
    CHECK(run.current().phase == "rebreathe");
    CHECK(run.live().step_s < within_s);
    CHECK_FALSE(run.live().readouts.has("FRC"));
    run.acquisition().stop_now();
    CHECK(analysed_one("helium", *run.finish().recording).status("FRC") == Status::rejected);
  }
}

TEST_CASE("No sound helium test is called spoilt") {
  for (unsigned seed = 0; seed < 50; ++seed) {
    const Physiology patient = all_patients()[seed % all_patients().size()].varied(seed);
    Rig rig(patient, 1000 + seed, 100);
    if (seed / all_patients().size() % 2 == 0) {
      rig.setup.context.obstruction = VirtualLab::truth(patient).at("FEV1_FVC") < 0.7;
      rig.setup.context.earlier.set("FRC", patient.frc_L);
    }
    ProcedureRun run(rig.lab, rig.procedure("helium"), rig.setup);
    while (run.live().spoilt.empty() && run.step()) {
    }
    INFO(patient.id << ' ' << seed << " after " << run.live().step_s
                    << " s: " << run.live().spoilt.text());
    CHECK(run.live().spoilt.empty());
  }
}

TEST_CASE("The new kinds of patient are as ill as their names say") {
  CHECK(VirtualLab::truth(find_patient("obese")).at("ERV") < 0.25);
  CHECK(VirtualLab::truth(find_patient("emphysema")).at("IC") < 1.3);
  CHECK(VirtualLab::truth(find_patient("weak")).at("VC") < 1.5);
}

TEST_CASE("Oxygen holds the level for 10 minutes, through sighs and vital capacities") {
  Physiology patient = find_patient("healthy");
  patient.uptake_L_min = GENERATE(0.12, 0.25, 0.5);
  // Ventilation follows the uptake, half by rate and half by depth.
  for (double* part : {&patient.breaths_per_min, &patient.tidal_L})
    *part *= std::sqrt(patient.uptake_L_min / 0.27);
  // No controller can tell a level that wanders from oxygen that is lacking, but by waiting.
  const bool wanders = GENERATE(false, true);
  if (!wanders) patient.habits.wander_L = 0.012;
  Rig rig(patient, GENERATE(1, 2, 3, 4), 100);
  Procedure procedure = rig.procedure("helium");
  Step& rebreathe = *std::ranges::find(procedure.steps, "rebreathe", &Step::phase);
  rebreathe.done = {};
  ProcedureRun run(rig.lab, procedure, rig.setup);
  REQUIRE(run_to(run, "rebreathe"));
  rig.lab.patient().plan("sigh");
  CHECK(run.live().recording.required({"helium_before_air_pct", "", "", {0, 20}}) == near(10, 0.2));
  CHECK(run.live().now[Input::o2] == near(27.5, 2.5));

  const double start_L = rig.lab.resting_bell_L();
  Point quiet_end;
  double worst_L = 0;
  double highest_co2 = 0;
  std::vector<double> head_C;
  while (run.step()) {
    if (run.current().phase == "rebreathe" && run.live().breaths.at_end_expiration()) {
      worst_L = std::max(worst_L, std::abs(rig.lab.resting_bell_L() - start_L));
      quiet_end = {run.live().time_s, run.live().oxygen_L};
    }
    highest_co2 = std::max(highest_co2, run.live().now[Input::co2]);
    head_C.push_back(rig.lab.reference_reading("reference_head_temperature_C").value());
  }
  const RunOutcome outcome = run.finish();
  INFO(patient.uptake_L_min);
  CHECK(outcome.failure.empty());
  WARN(patient.uptake_L_min << (wanders ? " L/min, wandering" : " L/min") << ": at worst "
                            << worst_L << " L");
  CHECK(worst_L < (wanders ? 0.15 : 0.1));
  const double given_in_manoeuvres_L =
      (run.live().oxygen_L - quiet_end.y) * stpd_factor({22, 100.4, 0});
  CHECK(given_in_manoeuvres_L ==
        near(patient.uptake_L_min * (run.live().time_s - quiet_end.x) / 60, 0.1));
  CHECK(highest_co2 < 0.5);
  CHECK(smallest(head_C) > 29.5);
  CHECK(largest(head_C) < 30.5);
  CHECK(outcome.absorber_used_L > 8 * patient.uptake_L_min);
  CHECK(analysed_one("helium", *outcome.recording).values.at("VO2") ==
        near(patient.uptake_L_min, 0.01, 0.03));
}

TEST_CASE("The helium test shows FRC so far, and ends with a circuit that can be flushed") {
  Rig rig;
  ProcedureRun run(rig.lab, rig.procedure("helium"), rig.setup);
  REQUIRE(run_to(run, "rebreathe", 50));
  CHECK(Range{1, find_patient("healthy").frc_L}.holds(run.live().readouts.at("FRC")));
  CHECK(run.live().readouts.at("helium_change_pct") > 0.02);
  run.finish();
  ProcedureRun flush(rig.lab, steps::flush_and_dry(1), rig.setup);
  CHECK(flush.finish().failure.empty());
  CHECK(flush.live().mean(input_named("helium"), 1) == near(0, 0.01));
}

TEST_CASE("A used-up absorber stops the helium test before anyone breathes on it") {
  Rig rig;
  rig.setup.absorber_used_L = 100;
  CHECK_THROWS_WITH(rig.record("helium"), Contains("absorber is used up"));
}

TEST_CASE("The flow is not zeroed while someone breathes on the sensor") {
  Rig rig;
  Procedure procedure = rig.procedure("forced");
  for (Step& step : procedure.steps) step.prompt = {Cue::breathe_normally};
  CHECK_THAT(text_of(ProcedureRun(rig.lab, procedure, rig.setup).finish().failure),
             Contains("could not be zeroed"));
}

TEST_CASE("A lab gets the tests that its wiring allows") {
  DeviceInfo simple{.name = "Simple", .period_s = 0.005, .inputs = {Input::volume}};
  simple.typed[Input::barometer] = 100;
  simple.typed[Input::spirometer_temperature] = 23;
  const auto missing = [&](const char* test) {
    return missing_for(*Registry::installed().test(test).procedure(simple, {}), simple);
  };
  CHECK(missing("forced").empty());
  CHECK_THAT(missing("helium"), Catch::VectorContains(std::string("helium")));
  CHECK_THAT(missing("plethysmography"), Catch::VectorContains(std::string("box")));
}

TEST_CASE("The same seed gives the same recording, and a replay gives it again") {
  const Recording first = Rig("asthma", 5).record("forced");
  CHECK(to_text(first) == to_text(Rig("asthma", 5).record("forced")));
  CHECK(to_text(first) != to_text(Rig("asthma", 6).record("forced")));
  CHECK(first.flag(fact::kSimulated));

  Replay replay(first);
  const Procedure watch{.steps = {{.longest_s = 1e9, .starts_recording = true}},
                        .recorded = {Input::flow}};
  CHECK(ProcedureRun(replay, watch, {}).finish().recording->raw("flow_L_s").samples ==
        first.raw("flow_L_s").samples);
}

}  // namespace pftlab::testing
