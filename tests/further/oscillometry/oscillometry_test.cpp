#include <numbers>
#include "apps/services/report/document.hpp"
#include "apps/services/station/virtual_study.hpp"
#include "apps/services/study/analysis/study.hpp"
#include "calibration/check.hpp"
#include "modules/oscillometry/signals.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/contract.hpp"
#include "tests/support/rig.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/shared_data.hpp"
#include "tests/support/typed.hpp"

namespace pftlab::testing {

namespace {

/// A resistance, an inertance and an elastance in series, solved in time.
struct SeriesLung {
  double resistance = 0.3;
  double elastance = 4;
  double inertance = 0.001;
  double rate_Hz = 250;
  double breath_s = 3.7;

  double reactance(double hertz) const {
    return 2 * std::numbers::pi * hertz * inertance - elastance / (2 * std::numbers::pi * hertz);
  }

  Recording recording(const std::vector<double>& tones = {5, 11, 19, 29}) const {
    const auto sum = [&](double time_s, bool is_pressure) {
      const double breathing = 0.4 * std::sin(2 * std::numbers::pi * time_s / breath_s);
      double total = is_pressure ? 0.05 * breathing : breathing;
      for (const double hertz : tones) {
        const double turning = 2 * std::numbers::pi * hertz;
        const double angle = turning * time_s + hertz;
        total +=
            0.06 * (is_pressure ? (resistance + 0.04) * std::sin(angle) +
                                      (inertance * turning - elastance / turning) * std::cos(angle)
                                : -std::sin(angle));
      }
      return total;
    };
    Recording made = recording_of(
        "flow_L_s", [&](double time_s) { return sum(time_s, false); }, 25, rate_Hz);
    made.channels.push_back(
        {"mouth_kPa", sampled([&](double time_s) { return sum(time_s, true); }, 25, rate_Hz)});
    return with_keys(with_noise(made, "mouth_kPa", 0.001),
                     {{"test", "oscillometry"}, {"filter_resistance_kPa_s_L", "0.04"}});
  }
};

Study waves_typed(const Values& values, const std::vector<Key>& person = man_of(50)) {
  return analyse_study({normal_spirometry(person), typed_values("oscillometry", values, person)},
                       {});
}

}  // namespace

TEST_CASE("The bench meets its accuracy, with every verdict right") {
  NEEDS_SHARED_DATA();
  for (const Row& row : shared_rows("bench/oscillometry/truth.csv")) {
    INFO(row.at("file"));
    const Trial trial =
        analysed_one("oscillometry", shared_recording("bench/oscillometry/" + row.at("file")));
    REQUIRE(trial.status("R5") ==
            (row.number("R5_acceptable") == 1 ? Status::acceptable : Status::rejected));
    CHECK(trial.findings.empty() == row.at("fault").empty());
    for (const auto& [index, amount, share] : {std::tuple("R5", 0.03, 0.07),
                                               {"X5", 0.03, 0.1},
                                               {"R19", 0.015, 0.03},
                                               {"dX5", 0.05, 0.15},
                                               {"AX", 0.1, 0.12},
                                               {"Fres", 1, 0.08}}) {
      if (row.at(index).empty())
        CHECK_FALSE(trial.values.has(index));
      else
        CHECK(trial.values.at(index) == near(row.number(index), amount, share));
    }
  }
}

TEST_CASE("Any series lung is found, whatever the rate and the tones") {
  std::mt19937 random(3);
  const auto between = [&](double low, double high) {
    return std::uniform_real_distribution(low, high)(random);
  };
  for (int k = 0; k < 20; ++k) {
    const SeriesLung lung{between(0.15, 1.4), between(2, 25), 0.001, between(150, 500),
                          between(1.8, 5)};
    const std::vector<double> tones =
        k % 2 == 0 ? std::vector<double>{5, 11, 19, 29} : std::vector<double>{5, 10, 15, 20, 35};
    const Trial trial = analysed_one("oscillometry", lung.recording(tones));
    CHECK(trial.values.at("R5") == near(lung.resistance, 0.01));
    CHECK(trial.values.at("X5") == near(lung.reactance(5), 0.01));
    CHECK(trial.values.at("dX5") == near(0, 0.02));
    CHECK(trial.values.has("Fres") == (lung.reactance(tones.back()) > 0));
  }
}

TEST_CASE("Oscillometry keeps the contract of a test") {
  const Recording example =
      with_keys(SeriesLung{.rate_Hz = 100}.recording(), {{"frequencies_Hz", "5 11 19 29"}});
  check_contract("oscillometry", example);
  check_survives_damage("oscillometry", example);
}

TEST_CASE("A flow of the wrong sign gives no impedance, and a stated delay is undone") {
  Recording turned = SeriesLung().recording();
  for (double& sample : turned.channels[0].signal.samples) sample = -sample;
  CHECK(findings(analysed_one("oscillometry", turned)) == "impossible_impedance");

  Recording late = with_keys(SeriesLung().recording(), {{"mouth_delay_s", "0.004"}});
  std::shift_right(late.channels[1].signal.samples.begin(), late.channels[1].signal.samples.end(),
                   1);
  CHECK(analysed_one("oscillometry", late).values.at("R19") == near(0.3, 0.005));
}

TEST_CASE("The set is the trials that agree, and children may vary more") {
  const auto of = [](const std::vector<double>& resistances, double age_y) {
    std::vector<Recording> recordings;
    std::ranges::transform(resistances, std::back_inserter(recordings),
                           [](double one) { return SeriesLung{one}.recording(); });
    return analysed("oscillometry", recordings, {"", {{.age_y = age_y}}});
  };
  CHECK(of({0.3, 0.5, 0.31, 0.32}, 40).values.at("R5") == near(0.31, 0.005));
  CHECK(of({0.44, 0.5, 0.56}, 40).grades.at("R5") == 'C');
  CHECK(of({0.44, 0.5, 0.56}, 8).grades.at("R5") == 'A');
  CHECK(of({0.3, 0.31}, 40).next.action == NextStep::Action::another);
}

TEST_CASE("The equations give their worked examples") {
  Registry::installed();
  const References references;
  const Subject man{.sex = Sex::male, .age_y = 50, .height_cm = 175, .weight_kg = 75};
  CHECK(references.score("R5", 0.3, man)->prediction.predicted == near(0.239, 0.0006));
  CHECK(references.score("X5", -0.1, man)->prediction.predicted == near(-0.093, 0.0006));
  // As hemangyadav/oscillometry-reference gives them.
  const Subject other{.sex = Sex::male, .age_y = 35, .height_cm = 178, .weight_kg = 80};
  CHECK(references.score("X5", -0.2, other)->z == near(-2.859, 0.002));
  CHECK(references.score("X5", -0.2, other)->prediction.lln == near(-0.14927, 0.0001));
  CHECK(references.score("AX", 1.5, other)->z == near(2.960, 0.002));
  const Subject child{.sex = Sex::female, .age_y = 7, .height_cm = 120};
  CHECK(references.score("R5", 1.2, child)->high());
  CHECK(references.score("AX", std::pow(4.2293625 - 0.0201357 * 120 + 0.756, 2), child)->z ==
        near(2, 1e-6));
}

TEST_CASE("A normal spirometry with an abnormal oscillometry is not headed normal") {
  const auto headline = [](const Study& study) {
    return study.interpretation.statements.front().text.text();
  };
  CHECK_THAT(headline(waves_typed({{"R5", 0.25}, {"X5", -0.09}})),
             Contains("ormal") && !Contains("oscillometry"));
  for (const Values& values :
       {Values{{"R5", 0.55}}, Values{{"X5", -0.3}}, Values{{"R5", 0.3}, {"dX5", 0.3}}})
    CHECK_THAT(headline(waves_typed(values)), Contains("scillometry is abnormal"));
  CHECK_THAT(headline(waves_typed({{"R5", 0.7}}, man_of(50, 175, 0))),
             Contains("oscillometry is abnormal"));
  CHECK_THROWS_WITH(waves_typed({{"R5", 4.2}}), Contains("check its unit"));
}

TEST_CASE("A bronchodilator is judged by each of the three rules") {
  const auto [after, responds] = GENERATE(table<Values, bool>({{{{"R5", 0.35}}, true},
                                                               {{{"R5", 0.38}}, false},
                                                               {{{"X5", -0.14}}, true},
                                                               {{{"X5", -0.16}}, false},
                                                               {{{"AX", 0.39}}, true},
                                                               {{{"AX", 0.5}}, false}}));
  const Study study = analyse_study(
      {typed_values("oscillometry", {{"R5", 0.6}, {"X5", -0.3}, {"AX", 2}}, man_of(50)),
       typed_values("oscillometry", after, {{"phase", "post"}})},
      {});
  CHECK_THAT(study.interpretation.statement("oscillometry")->text.text(),
             Contains(responds ? "shows a response" : "no significant response"));
}

TEST_CASE("Every virtual patient is measured live, and each mistake is found") {
  Registry::installed();
  for (const virtual_lab::Physiology& patient : virtual_lab::all_patients()) {
    Rig rig(patient);
    const Trial trial = analysed_one("oscillometry", rig.record("oscillometry"));
    INFO(patient.id << ": " << findings(trial));
    CHECK(trial.status("R5") == Status::acceptable);
    for (const char* index : {"R5", "X5", "R19"})
      CHECK(trial.values.at(index) ==
            near(virtual_lab::VirtualLab::truth(patient).at(index), 0.03, 0.08));
  }
  for (const auto& [mistake, finding] :
       {std::pair("swallows-often", "swallow"), {"lips-open-to-the-waves", "leak"}}) {
    Rig rig("copd");
    rig.lab.patient().plan(mistake);
    const Trial trial = analysed_one("oscillometry", rig.record("oscillometry"));
    CHECK(trial.status("R5") == Status::rejected);
    CHECK_THAT(findings(trial), Contains(finding));
  }
}

TEST_CASE("A loudspeaker that is too loud is turned off within a second") {
  Registry::installed();
  Rig rig("copd");
  ProcedureRun run(rig.lab, rig.procedure("oscillometry"), rig.setup);
  REQUIRE(run_to(run, "measure", 5));
  rig.lab.faults().add("loudspeaker-too-loud");
  const double began_s = rig.lab.now_s();
  CHECK_THAT(run.finish().failure.text(), Contains("pressure is too high"));
  CHECK(rig.lab.now_s() - began_s < 1);
  CHECK(rig.lab.outputs().empty());
}

TEST_CASE("The test load passes, and finds a wrong gain or a silent loudspeaker") {
  const std::string fault = GENERATE("", "oscillation-gain", "loudspeaker-silent");
  Registry::installed();
  start_headless_qt();
  const Scratch folder;
  virtual_lab::VirtualLab lab({});
  Station station(lab, {folder.path()});
  if (!fault.empty()) lab.faults().add(fault);
  CHECK(station.run_check(find_check("test-load"), false, "Load").passed() == fault.empty());
}

}  // namespace pftlab::testing
