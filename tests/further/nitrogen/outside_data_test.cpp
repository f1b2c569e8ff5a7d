#include "daq/recording/text/table_reader.hpp"
#include "modules/nitrogen/gli_2024.hpp"
#include "modules/nitrogen/washout.hpp"
#include "modules/toolkit/spirogram.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/drawn_washout.hpp"
#include "tests/support/people.hpp"
#include "tests/support/shared_data.hpp"

namespace pftlab::testing {

TEST_CASE("The nitrogen bench gives its volumes and its verdicts") {
  NEEDS_SHARED_DATA();
  for (const Row& row : shared_rows("bench/nitrogen/truth.csv")) {
    const TestResult result =
        analysed("nitrogen", {shared_recording("bench/nitrogen/" + row.at("file"))});
    INFO(row.at("file") << ' ' << findings(result.trials[0]));
    if (!row.at("fault").empty()) {
      CHECK(result.trials[0].status("FRC") == Status::rejected);
      CHECK(result.trials[0].finding(row.at("fault")) != nullptr);
      CHECK(result.values.empty());
      continue;
    }
    CHECK(result.trials[0].status("FRC") == Status::acceptable);
    for (const char* index : {"FRC", "TLC", "RV"}) {
      CHECK(result.values.at(index) == near(row.number(index), 0.03, 0.02));
      CHECK(result.values.at(index) == near(row.number(index), result.margins.at(index)));
    }
  }
}

TEST_CASE("The first bench washout gives each figure of its worked example") {
  NEEDS_SHARED_DATA();
  const Recording recording = shared_recording("bench/nitrogen/01.csv");
  const nitrogen::Washout run = nitrogen::read_washout(recording);
  const std::size_t n = run.end.value().breath;
  CHECK(run.start_pct == near(78, 0.01));
  CHECK(run.breaths[n].end_tidal_pct == near(1.61, 0.01));
  CHECK(n + 1 - *run.first == 20);
  CHECK(run.expired_L(n) == near(16.593, 0.02));
  CHECK(run.lung_L(n).value() == near(2.807, 0.005));
  CHECK(run.turnovers(n).value() == near(5.48, 0.01));
  CHECK(analysed_one("nitrogen", recording).values.at("FRC") == near(2.838, 0.012));
}

TEST_CASE("A real washout gives the device's own results, from N2 or from O2 and CO2") {
  NEEDS_SHARED_DATA();
  Recording recording = shared_recording("field/n2-washout/washout-B.txt");
  CHECK(recording.text("test") == "nitrogen");
  if (GENERATE(false, true)) {
    std::vector<double> o2_pct;
    std::vector<double> co2_pct;
    TableReader table(TextLines::open(shared("field/n2-washout/washout-B.txt")),
                      [](std::string_view cell) { return cell == "CO2"; });
    while (table.next_row()) {
      o2_pct.push_back(table.number(2));
      co2_pct.push_back(table.number(3));
    }
    const Signal flow = recording.raw("flow_L_s");
    recording.channels = {{"flow_L_s", flow},
                          {"o2_pct", {o2_pct, flow.period_s}},
                          {"co2_pct", {co2_pct, flow.period_s}}};
  }
  const TestResult result = analysed("nitrogen", {recording});
  INFO(findings(result.trials[0]));
  CHECK(result.trials[0].status("FRC") == Status::acceptable);
  CHECK(result.trials[0].marks.at("breaths") == 25);
  CHECK(result.values.at("FRC") == near(3.745, 0, 0.005));
  CHECK(result.values.at("LCI") == near(6.979, 0, 0.01));
  CHECK(result.values.at("CEV") == near(27.288, 0, 0.005));
  CHECK_FALSE(result.values.has("TLC"));
}

TEST_CASE("The ill and irregular people of the helium bench get their numbers from a washout") {
  NEEDS_SHARED_DATA();
  for (const Row& row : shared_rows("bench/people-helium/truth.csv")) {
    const Recording helium = shared_recording("bench/people-helium/" + row.at("file"));
    const Signal& tap = helium.raw("tap");
    const double from_s = tap.time_of(std::ranges::find(tap.samples, 1) - tap.samples.begin());
    // Their breathing, with the circuit's drift as that of the flow sensor.
    const Signal seen =
        resampled(read_spirogram(helium).volume.part({from_s, tap.duration_s()}), 0.005);
    const Line level = resting_level(tidal_only(Breathing(seen).breaths()))->trend;
    Signal chest = seen;
    for (std::size_t i = 0; i < chest.size(); ++i) chest.samples[i] -= level.at(chest.time_of(i));
    const Values truth{
        {"FRC", row.number("FRC")}, {"TLC", row.number("TLC")}, {"RV", row.number("RV")}};
    const TestResult result =
        analysed("nitrogen", {DrawnWashout{.frc_L = truth.at("FRC"), .oxygen_from_s = 45}.of(
                                 chest, differentiated(seen))});
    INFO(row.at("file") << ' ' << row.at("traits") << ' ' << findings(result.trials[0]));
    CHECK(result.trials[0].status("FRC") == Status::acceptable);
    for (const auto& [index, litres] : truth) {
      INFO(index);
      CHECK(result.values.find(index).value_or(0) == near(litres, allowed_error_L(truth)));
    }
  }
}

TEST_CASE("Real people's recorded breathing shows no leak in a washout") {
  NEEDS_SHARED_DATA();
  std::vector<Signal> breathing{
      read_spirogram(shared_recording("recordings/slow-and-tidal/lfx-tidal-occlusions.csv")).volume,
      read_spirogram(shared_recording("field/n2-washout/washout-B.txt")).volume};
  for (const std::string name : {"A-baseline", "A-banded", "C-baseline", "C-banded"})
    breathing.push_back(
        read_spirogram(shared_recording("recordings/body-box/" + name + "-tidal.log",
                                        {{}, find_profile("bodystik")}))
            .volume);
  for (unsigned seed = 0; seed < 36; ++seed) {
    DrawnPerson person(7 * seed);  // The healthy ones.
    person.traits = "";
    person.recorded = breathing[seed % breathing.size()];
    const Drawn drawn = person.quiet_then_capacity(300);
    const Trial trial = analysed_one(
        "nitrogen", DrawnWashout{.frc_L = person.frc_L, .oxygen_from_s = 45}.of(
                        drawn.recording.raw("chest_L"), drawn.recording.raw("flow_L_s")));
    INFO(seed << ' ' << findings(trial));
    CHECK(trial.status("FRC") == Status::acceptable);
    CHECK(trial.values.find("TLC").value_or(0) ==
          near(drawn.truth.at("TLC"), allowed_error_L(drawn.truth)));
  }
}

TEST_CASE("GLI 2024 gives the published values") {
  NEEDS_SHARED_DATA();
  std::size_t compared = 0;
  for (const Row& row : shared_rows("reference/expected_values.csv")) {
    if (row.at("set") != "gli2024") continue;
    INFO(row.at("index") << ' ' << row.at("age_y"));
    const Subject subject{parse_sex(row.at("sex")), row.number("age_y"), row.number("height_cm")};
    const auto found = std::get<Prediction>(nitrogen::gli_2024()
                                                .at(row.at("index") == "LCI" ? 0 : 1)
                                                .predict(row.at("index"), subject));
    const double rounding = row.at("peer") == "formula" ? 0 : 0.005;
    for (const auto& [column, value] :
         {std::pair("predicted", found.predicted), {"lln", found.lln}, {"uln", found.uln}}) {
      if (!row.at(column).empty()) CHECK(value == near(row.number(column), rounding, 0.0002));
    }
    if (!row.at("z").empty())
      CHECK(found.z(row.number("measured")) == near(row.number("z"), 0.005));
    ++compared;
  }
  CHECK(compared >= 8);
}

}  // namespace pftlab::testing
