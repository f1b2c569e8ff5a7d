#include "modules/nitrogen/washout.hpp"

#include "apps/services/study/analysis/study.hpp"
#include "modules/nitrogen/level_drift.hpp"
#include "modules/nitrogen/viscosity.hpp"
#include "tests/support/contract.hpp"
#include "tests/support/drawn_washout.hpp"
#include "tests/support/people.hpp"

namespace pftlab::testing {
namespace {

Recording changed(Recording recording, std::string_view channel,
                  const std::function<double(double time_s, double value)>& change) {
  Signal signal = recording.raw(channel);
  for (std::size_t i = 0; i < signal.size(); ++i)
    signal.samples[i] = change(signal.time_of(i), signal[i]);
  recording.set_channel(channel, std::move(signal));
  return recording;
}

Recording washout_of(double frc_L) {
  Recording recording = with_keys(DrawnWashout{.frc_L = frc_L}.recording(),
                                  {{"sex", "male"}, {"age_y", "30"}, {"height_cm", "175"}});
  recording.source += std::to_string(frc_L);
  return recording;
}

}  // namespace

TEST_CASE("The washout's formulas give the worked examples") {
  using namespace nitrogen;
  CHECK(viscosity_uPa_s(Composition::with(0.7808, 0.0004)) == near(18.54, 0.01));
  CHECK(viscosity_uPa_s({.o2 = 1}) / 18.54 == near(1.117, 0.001));
  CHECK(frc_L(2.175, 78, 1.61, 0.040) == near(2.807, 0.001));
  CHECK(clearance_index(16.593, 20, 0.061, 2.807) == near(5.48, 0.005));
  CHECK(frc_L(2.871, 78.03, 1.91, 0.024) == near(3.747, 0.001));
  CHECK(clearance_index(27.288, 25, 0.046, 3.747) == near(6.975, 0.002));
  CHECK(120 * tissue_nitrogen_L_s(68.9, 170) == near(0.0596, 0.0001));  // 1.8 m²
}

TEST_CASE("A washout keeps the contract of every test") {
  const Recording example = DrawnWashout{.frc_L = 1.5, .oxygen_from_s = 14.5}.recording(18);
  check_contract("nitrogen", example);
  check_survives_damage("nitrogen", example);
}

TEST_CASE("A washout finds the lung, wherever in a breath the oxygen began") {
  const double from_s = GENERATE(26.5, 28.4, 29, 29.6, 29.8);
  const Trial trial = analysed_one("nitrogen", DrawnWashout{.oxygen_from_s = from_s}.recording());
  INFO(from_s << ' ' << findings(trial));
  CHECK(trial.status("FRC") == Status::acceptable);
  CHECK(trial.values.at("FRC") == near(3, 0.02));
  CHECK(trial.values.at("TLC") == near(5.5, 0.02));
  CHECK(trial.values.at("RV") == near(1.8, 0.02));
}

TEST_CASE("A wrong zero of the flow is taken out of a washout") {
  const double zero_L_s = GENERATE(-0.02, 0.015);
  const Trial trial =
      analysed_one("nitrogen", changed(DrawnWashout().recording(), "flow_L_s",
                                       [&](double, double flow) { return flow + zero_L_s; }));
  CHECK(trial.values.at("FRC") == near(3, 0.02));
  CHECK(trial.values.at("RV") == near(1.8, 0.02));
}

TEST_CASE("A level that wanders is seldom taken for a drift, and a true drift is found") {
  std::mt19937 random(3);
  std::normal_distribution<double> step_L(0, 0.07 * 0.6);
  const auto breaths_with = [&](double drift_L_s) {
    std::vector<Breath> breaths(40);
    double wander_L = step_L(random) / 0.6;
    for (std::size_t k = 0; k < breaths.size(); ++k) {
      wander_L = 0.8 * wander_L + step_L(random);
      const double end_s = 4.0 * (k + 1);
      breaths[k].start.time_s = end_s - 4;
      breaths[k].end.time_s = end_s;
      breaths[k].end.value = wander_L + drift_L_s * end_s;
      breaths[k].inspired.value = breaths[k].end.value - 0.5;
    }
    return breaths;
  };
  // Over the 140 s from the switch to the linked VC.
  const auto is_far = [](double error_L_s) { return 140 * std::abs(error_L_s) > 0.1 ? 1 : 0; };
  int far = 0;
  int far_by_a_line = 0;
  for (int person = 0; person < 200; ++person) {
    const std::vector<Breath> steady = breaths_with(0);
    far += is_far(nitrogen::likeliest_drift(steady).slope);
    far_by_a_line += is_far(resting_level(steady)->trend.slope);
    CHECK(nitrogen::likeliest_drift(breaths_with(0.02)).slope == near(0.02, 0.0025));
  }
  CHECK(3 * far < far_by_a_line);
}

TEST_CASE("An analyser that reads under zero in oxygen is allowed for, or else refused") {
  const Recording sound = DrawnWashout().recording();
  const auto lowered = [&](double by_pct) {
    return analysed_one("nitrogen",
                        changed(sound, "n2_pct", [&](double, double pct) { return pct - by_pct; }));
  };
  CHECK(lowered(1).values.at("LCI") ==
        near(analysed_one("nitrogen", sound).values.at("LCI"), 0.01));
  CHECK(lowered(1).status("FRC") == Status::usable);
  CHECK(lowered(4).status("FRC") == Status::rejected);
  CHECK_THAT(findings(lowered(4)), Contains("negative_nitrogen"));
}

TEST_CASE("Tissue nitrogen is taken off only when that is asked for") {
  const Recording recording = with_keys(DrawnWashout{.tissue_L_s = 0.0596 / 120}.recording(),
                                        {{"weight_kg", "68.9"}, {"height_cm", "170"}});
  CHECK(analysed_one("nitrogen", recording).values.at("FRC") > 3.035);
  CHECK(analysed_one("nitrogen", with_keys(recording, {{"tissue_nitrogen", "yes"}}))
            .values.at("FRC") == near(3, 0.015));
}

TEST_CASE("O2 and CO2 are each aligned by their own delay") {
  Recording recording = DrawnWashout{.delay_s = 0}.recording();
  const Signal n2 = recording.raw("n2_pct");
  Signal co2 = recording.raw("flow_L_s");
  Signal o2 = n2;
  for (std::size_t i = 0; i < n2.size(); ++i) {
    co2.samples[i] = co2[i] > 0.3 ? 5 : 0;
    o2.samples[i] = 100 - co2[i] - n2[i] / 0.988;
  }
  recording.channels = {
      recording.channels[0], {"o2_pct", advanced(o2, -0.6)}, {"co2_pct", advanced(co2, -0.05)}};
  recording = with_keys(recording, {{"o2_delay_s", "0.6"}, {"co2_delay_s", "0.05"}});
  CHECK(analysed_one("nitrogen", recording).values.at("FRC") == near(3, 0.02));
  recording.channels.pop_back();
  CHECK_THROWS_WITH(analysed_one("nitrogen", recording), Contains("co2_pct is missing"));
}

TEST_CASE("A leak is found at any point of a washout, even while nitrogen still falls") {
  const double from_s = GENERATE(32, 36, 44, 80, 120);
  const Trial trial = analysed_one(
      "nitrogen",
      DrawnWashout{.frc_L = 5, .leak_s = {from_s, from_s + 2}, .leak_share = 0.35}.recording(50));
  INFO(from_s << ' ' << findings(trial));
  CHECK(trial.status("FRC") == Status::rejected);
  REQUIRE(trial.finding("lip_leak") != nullptr);
  CHECK(trial.finding("lip_leak")->time_s == near(from_s, 0.5));
}

TEST_CASE("A leak after the washout spoils only the linked volumes") {
  const TestResult result = analysed("nitrogen", {DrawnWashout{.leak_s = {140, 142}}.recording()});
  CHECK(result.values.at("FRC") == near(3, 0.03));
  CHECK_FALSE(result.values.has("TLC"));
}

TEST_CASE("A steady leak, an early stop and a wrong delay each reject a washout") {
  CHECK_THAT(findings(analysed_one(
                 "nitrogen", DrawnWashout{.leak_s = {1, 400}, .leak_share = 0.05}.recording(70))),
             Contains("steady_leak"));
  CHECK_THAT(findings(analysed_one("nitrogen", DrawnWashout().recording(18))),
             Contains("stopped_early"));
  CHECK_THAT(findings(analysed_one("nitrogen", DrawnWashout{.oxygen_from_s = 999}.recording(12))),
             Contains("no_oxygen"));
  for (const char* delay_s : {"", "0.1", "0.55"}) {
    const Trial trial =
        analysed_one("nitrogen", with_keys(DrawnWashout().recording(), {{"n2_delay_s", delay_s}}));
    INFO(delay_s << ' ' << findings(trial));
    CHECK(trial.status("FRC") == Status::rejected);
    CHECK(trial.finding("misaligned") != nullptr);
  }
}

TEST_CASE("A washout's bad input is named") {
  const Recording sound = DrawnWashout().recording();
  const auto refusal = [](const Recording& recording, const char* words) {
    CHECK_THROWS_WITH(analysed_one("nitrogen", recording), Contains(words));
  };
  refusal(changed(sound, "n2_pct", [](double, double pct) { return pct / 100; }),
          "as a fraction would");
  refusal(changed(sound, "n2_pct", [](double, double pct) { return pct * 100; }),
          "must be per cent");
  refusal(changed(sound, "flow_L_s", [](double, double flow) { return -flow; }),
          "expiration must be positive");
  refusal(with_keys(sound, {{"n2_delay_s", "6"}}), "longer than a breath");
  refusal(with_keys(sound, {{"n2_delay_s", "300"}}), "n2_delay_s");
  refusal(with_keys(sound, {{"dead_space_L", "40"}}), "dead_space_L");
  refusal(with_keys(sound, {{"tissue_nitrogen", "yes"}, {"height_cm", "170"}}), "weight_kg");
}

TEST_CASE("Three washouts are wanted, one far from the median is dropped, and the wait is held") {
  const TestResult two = analysed("nitrogen", {washout_of(3), washout_of(3.1)});
  CHECK(two.next.action == NextStep::Action::another);
  CHECK(two.next.wait_s == near(2 * (173 - 28), 2));
  const TestResult four =
      analysed("nitrogen", {washout_of(3), washout_of(4.2), washout_of(3.1), washout_of(2.9)});
  CHECK(four.values.at("FRC") == near(3, 0.02));
  CHECK(four.grades.at("FRC") == 'A');
  CHECK(four.next.action == NextStep::Action::done);
  CHECK(four.margins.has("LCI"));
}

TEST_CASE("Under ECSC 1993 a washout goes on to 1 %") {
  const Recording recording = DrawnWashout{.tissue_L_s = 0.001}.recording();
  CHECK(analysed_one("nitrogen", recording, {"ecsc-1993"}).values.at("FRC") >
        analysed_one("nitrogen", recording).values.at("FRC") + 0.01);
}

TEST_CASE("A study takes a washout's FRC against GLI 2024, and finds the gas that it missed") {
  const Study alone = analyse_study({washout_of(3)}, {});
  const Measurements& measured = alone.baseline();
  const auto frc =
      alone.reading.references.score("FRC", 3, alone.person.subject, measured.method_name);
  CHECK(frc.value().prediction.predicted == near(3.310, 0.001));
  CHECK(frc->prediction.lln == near(2.343, 0.001));
  CHECK(frc->prediction.uln == near(4.389, 0.001));
  CHECK_THAT(alone.interpretation.draft(), Contains("Ventilation is even"));

  const Study trapping = analyse_study({washout_of(3), BoxRun{.frc_L = 3.8}.recording()}, {});
  CHECK(trapping.baseline().values.at("trapped_gas") == near(0.8, 0.05));
  CHECK(trapping.baseline().tracer == "nitrogen");
  CHECK_THAT(trapping.interpretation.draft(), Contains("lung clearance index"));
  const Study leaking = analyse_study({washout_of(4.2), BoxRun{.frc_L = 3}.recording()}, {});
  CHECK(std::ranges::count(leaking.interpretation.statements, "methods_disagree", &Statement::id) ==
        1);
}

TEST_CASE("People who are ill or breathe irregularly get their numbers from a washout") {
  constexpr unsigned kPeople = 140;
  unsigned far = 0;
  for (unsigned seed = 0; seed < kPeople; ++seed) {
    DrawnPerson person(seed);
    const double airways_L = std::min(0.14, person.tidal_L / 4);
    const double breaths = 20 + 4.5 * person.frc_L / (person.tidal_L - airways_L - 0.056);
    const Drawn drawn = person.quiet_then_capacity(40 + breaths * person.breath_s);
    const DrawnWashout gas{.frc_L = person.frc_L, .airways_L = airways_L, .oxygen_from_s = 40};
    const TestResult result = analysed(
        "nitrogen", {gas.of(drawn.recording.raw("chest_L"), drawn.recording.raw("flow_L_s"))});
    INFO(seed << ' ' << person.traits << ' ' << findings(result.trials[0]));
    CHECK(result.trials[0].status("FRC") == Status::acceptable);
    bool is_far = false;
    for (const auto& [index, litres] : drawn.truth) {
      INFO(index);
      const double found_L = result.values.find(index).value_or(0);
      CHECK(found_L == near(litres, 2 * allowed_error_L(drawn.truth)));
      is_far = is_far || std::abs(found_L - litres) > allowed_error_L(drawn.truth);
    }
    far += is_far ? 1 : 0;
  }
  // A level that wanders cannot be known from half a minute on air.
  CHECK(far <= kPeople / 20);
}

}  // namespace pftlab::testing
