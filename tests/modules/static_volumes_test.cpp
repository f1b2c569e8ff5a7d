#include "modules/toolkit/static_volumes.hpp"

#include "models/physiology/subdivisions.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/shared_data.hpp"
#include "tests/support/synthetic.hpp"
#include "tests/support/worst_errors.hpp"

namespace pftlab::testing {
namespace {

constexpr VolumeMethod kBox = VolumeMethod::plethysmography;
constexpr VolumeMethod kHelium = VolumeMethod::dilution;

Trial linked(double frc, double ic = 2.5, double vc = 3.9, Status status = Status::acceptable) {
  Trial trial{.values = {{"FRC", frc}, {"IC", ic}, {"VC", vc}}};
  derive_static_volumes(trial.values);
  trial.judge("FRC", status);
  trial.judge("VC", Status::acceptable);
  return trial;
}

Trial usable(double frc) { return linked(frc, 2.5, 3.9, Status::usable); }

TestResult summarised(std::vector<Trial> trials, VolumeMethod method = kBox,
                      const StudyContext& context = {}, const char* standard = "ers-ats-2023") {
  TestResult result{.standard = standard, .trials = std::move(trials)};
  summarise_static_volumes(result, method, context);
  return result;
}

}  // namespace

TEST_CASE("The FVC never takes the place of the slow VC") {
  const Values values =
      summarised({linked(3.00, 2.50, 3.91), linked(3.10, 2.30, 3.92), linked(3.05, 2.45, 3.95)},
                 kBox, {.earlier = {{"FVC", 4.05}}})
          .values;
  CHECK(values.at("FRC") == near(3.05, 0.0005));
  CHECK(values.at("TLC") == near(5.467, 0.0005));
  CHECK(values.at("RV") == near(1.517, 0.0005));
  CHECK(values.at("FRC") + values.at("IC") == near(values.at("TLC"), 1e-9));
  CHECK(values.at("RV") + values.at("ERV") == near(values.at("FRC"), 1e-9));
}

TEST_CASE("The largest ERV is picked only under ECSC 1993") {
  const std::vector trials{linked(3, 2.5, 3.5), linked(3, 2.2, 3.5)};
  CHECK(summarised(trials).values.at("TLC") == near(5.35, 1e-9));
  CHECK(summarised(trials).values.at("RV") == near(1.85, 1e-9));
  CHECK(summarised(trials, kHelium, {}, "ecsc-1993").values.at("RV") == near(1.70, 1e-9));
  CHECK(summarised(trials, kBox, {}, "ecsc-1993").values.at("TLC") == near(5.50, 1e-9));
  CHECK(summarised(trials, kBox, {}, "ecsc-1993").repeatable == false);
  CHECK(summarised({linked(2.86), linked(3), linked(3.14)}, kBox, {}, "ecsc-1993").repeatable ==
        true);
}

TEST_CASE("A linked VC is judged against the FVC") {
  const auto status = [](double fvc) {
    return summarised({linked(3)}, kBox, {.earlier = {{"FVC", fvc}}}).trials[0].status("VC");
  };
  CHECK(status(4.05) == Status::acceptable);
  CHECK(status(4.15) == Status::usable);
  const TestResult result = summarised({linked(3)}, kBox, {.earlier = {{"FVC", 4.16}}});
  CHECK(result.values.has("FRC"));
  CHECK_FALSE(result.values.has("TLC"));
  CHECK(result.withheld.size() == 1);
}

TEST_CASE("Each grade of the box and of helium") {
  const auto [trials, box, helium] = GENERATE(table<std::vector<Trial>, char, char>({
      {{linked(3), linked(3.1), linked(3.15)}, 'A', 'A'},
      {{linked(3), linked(3.1)}, 'B', 'A'},
      {{linked(3), linked(3.1), linked(3.3)}, 'C', 'A'},
      {{linked(3), usable(3.2)}, 'D', 'B'},
      {{linked(3), linked(3.6)}, 'E', 'D'},
      {{linked(3)}, 'E', 'E'},
      {{usable(3), usable(3.1)}, 'U', 'C'},
      {{usable(3)}, 'U', 'U'},
      {{linked(3, 2.5, 3.9, Status::rejected)}, 'F', 'F'},
  }));
  CHECK(summarised(trials, kBox).grades.at("FRC") == box);
  CHECK(summarised(trials, kHelium).grades.at("FRC") == helium);
}

TEST_CASE("An outlier is dropped with its spirometry") {
  const TestResult result = summarised({linked(3), linked(3.8, 3, 4.6), linked(3.1), linked(3.05)});
  CHECK(result.values.at("FRC") == near(3.05, 1e-9));
  CHECK(result.values.at("VC") == 3.9);
  CHECK(result.grades.at("FRC") == 'A');
}

TEST_CASE("The helium and box benches") {
  NEEDS_SHARED_DATA();
  const std::string test = GENERATE("helium", "plethysmography");
  WorstErrors errors =
      test == "helium"
          ? WorstErrors({{"FRC", pct(0.7)}, {"TLC", pct(0.7)}, {"RV", mL(11)}})
          : WorstErrors({{"FRC", pct(0.3)}, {"TLC", pct(0.3)}, {"RV", mL(8)}, {"sRaw", pct(0.4)}});
  const std::map<std::string, std::string> names{{"leak", "leak"},
                                                 {"mouth_off", "volume_step"},
                                                 {"stopped_early", "no_equilibrium"},
                                                 {"oxygen_failure", "oxygen_failure"},
                                                 {"fast_panting", "fast_panting"},
                                                 {"open_loop", "open_loop"},
                                                 {"glottis_closed", "glottic_closure"},
                                                 {"clipped", "clipping"}};
  for (const Row& row : shared_rows("bench/" + test + "/truth.csv")) {
    const Trial trial =
        analysed_one(test, shared_recording("bench/" + test + "/" + row.at("file")));
    INFO(test << ' ' << row.at("file") << ' ' << findings(trial));
    CHECK(trial.status("FRC") == (row.at("fault").empty() ? Status::acceptable : Status::rejected));
    if (!row.at("fault").empty()) {
      CHECK(trial.finding(names.at(row.at("fault"))) != nullptr);
      continue;
    }
    for (const char* index : {"FRC", "TLC", "RV", "sRaw"}) {
      if (row.contains(index)) errors.add(index, trial.values.at(index), row.number(index));
    }
  }
  errors.check();
}

TEST_CASE("Helium corrects for the switch-in level and the oxygen imbalance") {
  const Recording recording = Dilution{.switch_in_above_L = 0.3,
                                       .surplus_L_min = GENERATE(0.0, 0.04, -0.04),
                                       .rate_Hz = GENERATE(10.0, 200.0)}
                                  .recording();
  const Trial trial = analysed_one("helium", recording);
  CHECK(findings(trial).empty());
  CHECK(trial.values.at("FRC") == near(3.20, 0.005));
  CHECK(trial.values.at("TLC") == near(5.70, 0.01));
  CHECK(trial.values.at("RV") == near(2.00, 0.01));
  CHECK(trial.values.at("equilibration_time") == near(147, 10));
}

TEST_CASE("Helium corrects the air and the bell each at their own conditions") {
  const Recording recording = with_keys(
      Dilution{.switch_in_above_L = 0.3}.recording(),
      {{"temperature_C", "20"}, {"humidity_pct", "50"}, {"spirometer_temperature_C", "28"}});
  const Values values = analysed_one("helium", recording).values;
  CHECK(values.at("FRC") == near(3.5 * 1.115 - 0.3 * 1.057, 0.006));
  CHECK(values.at("VC") == near(3.7 * 1.057, 0.006));
}

TEST_CASE("Helium undoes the meter's zero, and reports the oxygen uptake") {
  Recording recording =
      with_keys(Dilution{.surplus_L_min = 0.02}.recording(), {{"helium_zero_pct", "0.2"},
                                                              {"helium_before_air_pct", "15.2"},
                                                              {"helium_after_air_pct", "10.2"}});
  for (double& sample : recording.channels[1].signal.samples) sample += 0.2;
  recording.set_channel("oxygen_L", sampled([](double t) { return 0.3 * t / 60; },
                                            recording.raw("tap").duration_s(), 20));
  const Values values = analysed_one("helium", recording).values;
  CHECK(values.at("FRC") == near(3.2, 0.005));
  CHECK(values.at("VO2") == near(0.3 * 0.8805 - 0.02 * 0.826, 0.002));
}

TEST_CASE("Helium tells a leak from slow mixing, and never extrapolates") {
  const Trial slow = analysed_one("helium", Dilution{.mixing_s = 120}.recording());
  CHECK(findings(slow) == "no_equilibrium");
  CHECK(slow.values.at("FRC") < 2.8);
  CHECK(findings(analysed_one(
            "helium", Dilution{.leak_per_s = GENERATE(1e-3, 8e-5), .breaths = 100}.recording())) ==
        "leak");
  CHECK(findings(analysed_one("helium", Dilution{.surplus_L_min = -0.25}.recording())) ==
        "oxygen_failure");
  CHECK_THAT(findings(analysed_one(
                 "helium", with_keys(Dilution().recording(), {{"helium_after_air_pct", "10.3"}}))),
             Contains("baseline_shift"));
  const Trial small = analysed_one("helium", Dilution{.frc_L = 1.1, .erv_L = 0.5}.recording());
  CHECK(findings(analysed_one("helium", Dilution{.frc_L = 1.5}.recording())).empty());
  CHECK(findings(small) == "small_lung");
  CHECK(small.status("FRC") == Status::acceptable);
}

TEST_CASE("A single breath gives TLC") {
  CHECK(analysed("single-breath", {single_breath(6, 4.5)}).values.at("TLC") == near(6, 0.01));
  CHECK(findings(analysed_one("single-breath", single_breath(6, 4.5, 4))) == "breath_hold");
  CHECK(analysed_one("single-breath", single_breath(6, 3.5), {"", {.earlier = {{"VC", 4.5}}}})
            .status("TLC") == Status::rejected);
}

}  // namespace pftlab::testing
