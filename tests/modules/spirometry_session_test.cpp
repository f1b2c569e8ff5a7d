#include "tests/support/checks.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {
namespace {

std::vector<Recording> blows(std::initializer_list<double> capacities_L) {
  std::vector<Recording> recordings;
  for (const double fvc_L : capacities_L) recordings.push_back(Blow{fvc_L}.as_volume());
  return recordings;
}

char fvc_grade(std::initializer_list<double> capacities_L, double age_y = 40) {
  return analysed("forced", blows(capacities_L), {"", {{.age_y = age_y}}}).grades.at("FVC");
}

}  // namespace

TEST_CASE("Grades follow the number of blows and their agreement") {
  CHECK(fvc_grade({3.20, 3.05, 3.00}) == 'A');
  CHECK(fvc_grade({3.20, 3.05}) == 'B');
  CHECK(fvc_grade({3.201, 3.05, 3.00}) == 'C');
  CHECK(fvc_grade({3.30, 3.05, 3.00}) == 'D');
  CHECK(fvc_grade({3.31, 3.05, 3.00}) == 'E');
  CHECK(fvc_grade({3.31}) == 'E');
  CHECK(fvc_grade({1.20, 1.07, 1.05}, 6.0) == 'C');
  CHECK(fvc_grade({1.50, 1.36, 1.35}, 5) == 'A');
  CHECK(fvc_grade({1.20, 1.07, 1.05}, 7) == 'A');
}

TEST_CASE("Three closed throats give FEV1 grade A and FVC grade U") {
  const Recording closed = Blow{.fvc_L = 4.9, .tau_s = 1}.edited(
      [](double t, double flow) { return t < 1.8 ? flow : 0; });
  const TestResult result = analysed("forced", {closed, closed, closed});
  CHECK(result.grades == std::map<std::string, char>{{"FEV1", 'A'}, {"FVC", 'U'}});
}

TEST_CASE("A blow without a plateau is judged again as the set grows") {
  const Recording early = Blow{.tau_s = 1, .duration_s = 4}.as_flow();
  CHECK(analysed("forced", {early}).trials[0].status("FVC") == Status::usable);
  CHECK(analysed("forced", {early, Blow{.tau_s = 1}.as_flow()}).trials[0].status("FVC") ==
        Status::acceptable);
  CHECK(analysed("forced", {early, Blow{.fvc_L = 4.3, .tau_s = 1}.as_flow()})
            .trials[0]
            .status("FVC") == Status::usable);
}

TEST_CASE("An operator may drop a curve, which is still kept") {
  const TestResult result = analysed("forced", blows({5.90, 4.10, 4.05, 4.00}), {},
                                     {parse_overrule("1=rejected:sensor was wet")});
  CHECK(result.values.at("FVC") == near(4.10, 0.001));
  CHECK(result.grades.at("FVC") == 'A');
  CHECK(result.next.action == NextStep::Action::done);
  REQUIRE(result.trials.size() == 4);
  CHECK(result.trials[0].values.at("FVC") == near(5.90, 0.001));
  CHECK(result.trials[0].verdicts[0].overrule->reason == "sensor was wet");
  CHECK(findings(result.trials[1]).empty());
  CHECK_THROWS_WITH(parse_overrule("1=rejected"), Contains("needs a reason"));
  CHECK_THROWS_WITH(analysed("forced", blows({4}), {}, {parse_overrule("2=usable:x")}),
                    Contains("trials are 1 to 1"));
}

TEST_CASE("The largest FEV1 and FVC may come from different blows") {
  const Blow fast{.fvc_L = 3.9, .tau_s = 0.5};
  const TestResult result =
      analysed("forced", {fast.as_volume(), Blow{.fvc_L = 4, .tau_s = 0.6}.as_volume()},
               {"", {.earlier = {{"VC", 4.3}}}});
  CHECK(result.values.at("FEV1_FVC") == near(fast.fev1_L() / 4, 0.002));
  CHECK(result.values.at("FEV1_VC") == near(fast.fev1_L() / 4.3, 0.002));
  CHECK(result.values.at("FEF25_75") == result.trials[0].values.at("FEF25_75"));
}

TEST_CASE("The session says what it needs next") {
  using Action = NextStep::Action;
  CHECK(analysed("forced", blows({4, 4})).next.action == Action::another);
  CHECK(analysed("forced", blows({4, 4, 3.9})).next.action == Action::done);
  CHECK(analysed("forced", blows({4, 3.6, 3.1})).next.action == Action::stop);
  const Recording weak = Blow{.tau_s = 1.2, .rise_s = 0.24, .duration_s = 12}.as_flow();
  const TestResult once = analysed("forced", {Blow().as_flow(), weak});
  CHECK(once.trials[1].status("FEV1") == Status::acceptable);
  CHECK_THAT(text_of(once.next.advice), Contains("Another blow") && Contains("blast harder"));
  CHECK(analysed("forced", {Blow().as_flow(), weak, weak}).next.action == Action::stop);
  CHECK(analysed("forced", blows({3, 3.2, 3.4, 3.6, 3.8, 4, 4.2, 4.5})).next.action ==
        Action::limit_reached);
}

TEST_CASE("A low peak is weak effort, and a flattened one a blocked mouthpiece") {
  const Recording flat = recording_of(
      "flow_L_s",
      [](double t) {
        return t < 1 ? 0 : std::min({60 * (t - 1), 3 - 0.1 * t, 90 * std::exp(-3 * (t - 1))});
      },
      9);
  const TestResult result =
      analysed("forced", {Blow().as_flow(), Blow{.tau_s = 0.8}.as_flow(), flat});
  CHECK(findings(result.trials[1]) == "weak_effort");
  CHECK_THAT(findings(result.trials[2]), Contains("blocked_mouthpiece"));
}

TEST_CASE("ECSC 1993 takes the first three blows and their envelope") {
  CHECK(analysed("forced", blows({4, 3.95, 3.9, 4.4}), {"ecsc-1993"}).values.at("FVC") ==
        near(4, 0.001));
  CHECK(analysed("forced", blows({4, 3.5, 3.4, 4.1}), {"ecsc-1993"}).values.at("FVC") ==
        near(4.1, 0.001));
  const TestResult result =
      analysed("forced", {Blow{3.8, 0.5}.as_flow(), Blow{4, 0.57}.as_flow()}, {"ecsc-1993"});
  CHECK(result.values.at("FEF25") == near(2.8 / 0.5, 0.02));
  CHECK(result.values.at("FEF75") == near(1 / 0.57, 0.02));
  CHECK_THAT(text_of(result.notes.back()), Contains("Taken from ATS/ERS 2019"));
}

TEST_CASE("ATS/ERS 2005 reports from usable curves too") {
  const std::vector recordings{Blow{4}.as_flow(), Blow{.fvc_L = 4.4, .duration_s = 4}.as_flow()};
  CHECK(analysed("forced", recordings, {"ats-ers-2005"}).values.at("FVC") == near(4.4, 0.005));
  CHECK(analysed("forced", recordings, {"ats-1987"}).values.at("FVC") == near(4, 0.005));
}

TEST_CASE("Slow manoeuvres give the subdivisions, through drift") {
  const double drift = GENERATE(0.0, 0.03, -0.04);
  Recording recording = slow_manoeuvre(2.8, 1.3);
  Signal& volume = recording.channels[0].signal;
  for (std::size_t i = 0; i < volume.size(); ++i) volume.samples[i] += drift * volume.time_of(i);
  const Values values = analysed("slow", {recording}).values;
  for (const auto& [index, litres] : {std::pair("VC", 4.1),
                                      {"EVC", 4.1},
                                      {"VC_two_stage", 4.1},
                                      {"IC", 2.8},
                                      {"ERV", 1.3},
                                      {"VT", 0.5},
                                      {"IRV", 2.3}})
    CHECK(values.at(index) == near(litres, 0.01));
  CHECK(values.at("rate") == near(15, 0.1));
  CHECK_FALSE(values.has("IVC"));
}

TEST_CASE("The slow test reports the largest VC and the mean IC") {
  const TestResult result = analysed(
      "slow", {slow_manoeuvre(2.8, 1.3), slow_manoeuvre(2.6, 1.4), slow_manoeuvre(2.7, 1.1)});
  CHECK(result.values.at("VC") == near(4.1, 0.005));
  CHECK(result.values.at("IC") == near(2.7, 0.005));
  CHECK(result.next.action == NextStep::Action::done);
}

TEST_CASE("A two-stage VC and a bare VC are measured") {
  std::vector<Point> turns{{0, 0}};
  add_breaths(turns, 4);
  for (const Point turn : {Point{19, -2.5}, {22, 0}, {24, -0.5}, {29, 1.2}, {31, -0.5}, {33, 0}})
    turns.push_back(turn);
  CHECK(analysed("slow", {recording_of("volume_L", through(turns), 33)}).values.at("VC") ==
        near(3.7, 0.01));
  const Trial bare = analysed_one(
      "slow", recording_of("volume_L", through({{1, 0}, {4, -3}, {10, 1}, {12, 0}}), 13));
  CHECK(bare.values.at("VC") == near(4, 0.01));
  CHECK(bare.status("IC") == Status::rejected);
}

TEST_CASE("MVV reads the sine wave of ATS 1987") {
  const Trial trial = analysed_one("mvv", sine_ventilation(250, 2, GENERATE(12.0, 15.0)));
  CHECK(trial.values.at("MVV") == near(250, 0, 0.005));
  CHECK(trial.values.at("VT") == near(2, 0.01));
  CHECK(trial.status("MVV") == Status::acceptable);
  CHECK(analysed_one("mvv", sine_ventilation(150, 1.5, 8)).status("MVV") == Status::usable);
  CHECK(analysed_one("mvv", sine_ventilation(8, 0.5, 40)).status("MVV") == Status::rejected);

  const TestResult two =
      analysed("mvv", {sine_ventilation(100, 1, 13), sine_ventilation(90, 0.9, 13)},
               {"", {.earlier = {{"FEV1", 4}}}});
  CHECK(two.values.at("MVV") == near(100, 0.5));
  CHECK(two.repeatable == true);
  CHECK_THAT(text_of(two.notes.back()), Contains("poor effort"));
}

}  // namespace pftlab::testing
