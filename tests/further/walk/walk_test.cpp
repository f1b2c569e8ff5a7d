#include "apps/services/study/analysis/study.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/contract.hpp"
#include "tests/support/rig.hpp"
#include "tests/support/typed.hpp"

namespace pftlab::testing {

namespace {

/// A minute at rest, six of walking, and one of recovery, with a wobble of one point.
Recording walked(const Curve& fall_pct, const char* distance_m = "480") {
  Recording made = recording_of(
      "spo2_pct",
      [&](double time_s) {
        return std::round(96 - fall_pct(time_s - 60) + 0.6 * std::sin(time_s / 3));
      },
      480, 1);
  made.channels.push_back(
      {"pulse_bpm",
       sampled([](double time_s) { return 75 + 40 * std::clamp((time_s - 60) / 90, 0.0, 1.0); },
               480, 1)});
  return with_keys(with_keys(made, man_of(60, 175, 80)),
                   {{"test", "walk"}, {"walk_start_s", "60"}, {"distance_m", distance_m}});
}

Curve falling(double points) {
  return [points](double time_s) {
    return points * std::clamp(std::min(time_s / 120, (420 - time_s) / 60), 0.0, 1.0);
  };
}

std::string headline_with(const Recording& walk) {
  return analyse_study({normal_spirometry(man_of(60, 175, 80)), walk}, {})
      .interpretation.statements.front()
      .text.text();
}

}  // namespace

TEST_CASE("The walk has its worked example, and a desaturation is not headed normal") {
  const Study study = analyse_study({walked(falling(9))}, {});
  CHECK(study.before().values.at("SpO2_rest") == 96);
  CHECK(study.before().values.at("SpO2_nadir") == near(87, 1));
  const auto score = study.reading.references.score("walk_distance", 480, study.person.subject);
  CHECK(score->prediction.predicted == near(574, 0.5));
  CHECK(score->prediction.lln == near(421, 0.5));

  CHECK_THAT(headline_with(walked(falling(9))), Contains("SpO2 falls to"));
  CHECK_THAT(headline_with(walked(falling(1))), Contains("ormal") && !Contains("SpO2"));
  CHECK_THAT(headline_with(walked(falling(1), "400")), Contains("walk is short"));
  CHECK(analyse_study({walked(falling(19))}, {}).interpretation.is_urgent());
}

TEST_CASE("A loose probe is no desaturation, and hides none") {
  std::mt19937 random(2);
  for (int k = 0; k < 200; ++k) {
    const double fall = k % 2 == 0 ? 0 : 8;
    const double from_s = 5 + random() % 300;
    const double lasts_s = 1 + random() % 35;
    const double depth = std::array<double, 5>{96, 96 - 127, 25, 14, 8}.at(random() % 5);
    const double ramp_s = std::abs(depth) > 30 ? 0.1 : 0.1 + depth / 4 * (random() % 2);
    INFO(from_s << " s for " << lasts_s << " s, by " << depth << " over " << ramp_s);
    const auto spoilt = [&](double time_s) {
      const double share =
          std::clamp(std::min(time_s - from_s, from_s + lasts_s - time_s) / ramp_s, 0.0, 1.0);
      return falling(fall)(time_s) + share * depth;
    };
    CHECK(analysed_one("walk", walked(spoilt)).values.at("SpO2_nadir") == near(96 - fall, 2));
  }
}

TEST_CASE("Without a signal the lowest SpO2 is withheld, and the distance stands") {
  const TestResult result =
      analysed("walk", {walked([](double time_s) { return time_s > 40 ? 96 : 0; })});
  CHECK(result.values.at("walk_distance") == 480);
  CHECK_FALSE(result.values.has("SpO2_nadir"));
  CHECK_THAT(text_of(result.withheld.at(0)), Contains("good signal"));
}

TEST_CASE("The longer walk counts with the lower saturation, and oxygen is kept apart") {
  const TestResult two = analysed("walk", {walked(falling(9), "450"), walked(falling(2), "470")});
  CHECK(two.values.at("walk_distance") == 470);
  CHECK(two.values.at("SpO2_nadir") < 89);
  const TestResult helped = analysed(
      "walk",
      {walked(falling(9), "450"), with_keys(walked(falling(2), "500"), {{"oxygen_L_min", "2"}})});
  CHECK(helped.values.at("walk_distance") == 450);
  CHECK_THAT(in_turn(helped.remarks).text(), Contains("On 2 L/min"));
  CHECK_THROWS_WITH(analysed("walk", {walked(falling(2), "4800")}), Contains("distance_m"));
  check_survives_damage("walk", walked(falling(5)));
}

TEST_CASE("Thirty metres are a real change between visits") {
  const auto [before_m, id] = GENERATE(
      table<double, std::string>({{520, "decline"}, {500, "stable"}, {445, "improvement"}}));
  const Study study = analyse_study(
      {typed_values("walk", {{"walk_distance", before_m}}, {{"visit_date", "2026-01-05"}}),
       with_keys(walked(falling(1)), {{"test_date", "2026-04-05"}})},
      {});
  CHECK(study.interpretation.statement(id) != nullptr);
}

TEST_CASE("A virtual patient walks, with an oximeter and without one") {
  Registry::installed();
  const virtual_lab::Physiology& patient = virtual_lab::find_patient("fibrosis");
  Rig rig(patient, {.rig = virtual_lab::find_rig(GENERATE("automatic", "bell"))});
  rig.lab.faults().add("loose-probe");
  const Values values = analysed("walk", {rig.record("walk")}).values;
  for (const char* index : {"walk_distance", "SpO2_rest", "SpO2_nadir"})
    CHECK(values.at(index) == near(virtual_lab::VirtualLab::truth(patient).at(index), 1));
}

TEST_CASE("The clock runs through a rest, a low saturation warns, and a walk can be given up") {
  Registry::installed();
  Rig rig("copd");
  ProcedureRun run(rig.lab, rig.procedure("walk"), rig.setup);
  REQUIRE(run_to(run, "walk", 10));
  run.press(2);
  rig.lab.faults().forced[input_named("spo2")] = 78;
  REQUIRE(run_to(run, "walk", 30));
  CHECK_THAT(run.live().warning.text(), Contains("stop the patient"));
  CHECK(run.live().readouts.at("walk_left_s") == near(330, 1));
  run.press(3);
  const TestResult result = analysed("walk", {run.finish().recording.value()});
  CHECK(result.values.at("walk_rests") == 1);
  CHECK_THAT(in_turn(result.remarks).text(), Contains("given up after 30 s"));
}

TEST_CASE("Beside another test, a low saturation warns and reaches the report") {
  Registry::installed();
  Rig rig;
  rig.lab.faults().forced[input_named("spo2")] = 86;
  ProcedureRun run(rig.lab, rig.procedure("nitrogen"), rig.setup);
  while (run.live().time_s < 15) run.step();
  CHECK_THAT(run.live().warning.text(), Contains("SpO2 is under"));
  CHECK_THAT(findings(analysed_one("nitrogen", run.finish().recording.value())),
             Contains("low_saturation"));
}

}  // namespace pftlab::testing
