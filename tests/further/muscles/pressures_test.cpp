#include <nlohmann/json.hpp>

#include "apps/services/study/analysis/study.hpp"
#include "models/physiology/gas.hpp"
#include "modules/muscles/evans_2009.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/contract.hpp"
#include "tests/support/scratch.hpp"

namespace pftlab::testing {
namespace {

/// `curve` is in cmH2O, positive in the effort's direction, and starts one second in.
Recording effort_of(const std::string& test, const Curve& curve, double duration_s = 5,
                    double noise_kPa = 0.005) {
  const double to_kPa = (test == "mep" ? 1 : -1) / kCmH2OPerKPa;
  Recording made = recording_of(
      "mouth_kPa", [&](double time_s) { return to_kPa * curve(time_s - 1); }, duration_s);
  return with_keys(with_noise(made, "mouth_kPa", noise_kPa), {{"test", test}});
}

Curve held(double cmH2O, double for_s = 2) {
  return [=](double time_s) {
    return cmH2O * std::clamp(std::min(time_s, for_s - time_s) / 0.15, 0.0, 1.0);
  };
}

Curve sniffs(double cmH2O, double each_s = 0.35) {
  return [=](double time_s) {
    return time_s < 0 ? 0
                      : cmH2O * std::pow(std::sin(std::numbers::pi *
                                                  std::min(1.0, std::fmod(time_s, 3) / each_s)),
                                         2);
  };
}

std::vector<Recording> efforts_of(const std::string& test, const std::vector<double>& sizes_cmH2O) {
  std::vector<Recording> all;
  all.reserve(sizes_cmH2O.size());
  for (const double size : sizes_cmH2O) all.push_back(effort_of(test, held(size)));
  return all;
}

Recording cut_at(Recording recording, double limit_kPa) {
  for (double& sample : recording.channels[0].signal.samples)
    sample = std::clamp(sample, -limit_kPa, limit_kPa);
  return recording;
}

std::string said_of(std::vector<Recording> recordings, const std::vector<Recording>& more = {}) {
  recordings.insert(recordings.end(), more.begin(), more.end());
  recordings[0] =
      with_keys(recordings[0], {{"sex", "male"}, {"age_y", "50"}, {"height_cm", "175"}});
  return analyse_study(recordings, {}).interpretation.statement("muscle_strength")->text.text();
}

}  // namespace

TEST_CASE("A pressure is its best mean over a second, and never its peak") {
  const std::string test = GENERATE("mip", "mep");
  const std::string index = test == "mip" ? "MIP" : "MEP";
  const Trial triangle = analysed_one(
      test, effort_of(
                test, [](double time_s) { return std::max(0.0, 100 - 100 * std::abs(time_s - 1)); },
                4, 1e-12));
  CHECK(with_views(triangle.values).at(index + "_cmH2O") == near(75, 0.01));
  CHECK(triangle.values.at(index) == near(7.355, 0.005));
  CHECK(triangle.marks.at("best_from_s") == near(1.5, 0.01));
  CHECK(triangle.status(index) == Status::acceptable);
  const Trial spiked = analysed_one(test, effort_of(test, [](double time_s) {
                                      return held(80)(time_s) + held(60, 0.2)(time_s - 0.15);
                                    }));
  CHECK(with_views(spiked.values).at(index + "_cmH2O") == near(84, 0.5));
  CHECK(spiked.status(index) == Status::acceptable);
}

TEST_CASE("Any strength is measured, whatever the sensor's zero, noise and steps") {
  std::mt19937 random(3);
  const auto within = [&](double from, double to) {
    return std::uniform_real_distribution(from, to)(random);
  };
  for (int k = 0; k < 200; ++k) {
    const double cmH2O = 10 * std::pow(25, within(0, 1));
    const double zero_cmH2O = within(-4, 4);
    const double tremor = within(0.01, 0.05);
    const Curve plain = held(cmH2O, within(1.8, 3));
    Recording recording = effort_of(
        "mep",
        [&](double time_s) {
          return zero_cmH2O + plain(time_s) * (1 + tremor * std::sin(50 * time_s));
        },
        5, within(0.001, 0.03));
    const double step_kPa = std::array{0.001, 0.015, 0.06}.at(k % 3);
    for (double& sample : recording.channels[0].signal.samples)
      sample = step_kPa * std::round(sample / step_kPa);
    const Trial trial = analysed_one("mep", recording);
    INFO("case " << k << ": " << cmH2O << " " << findings(trial));
    REQUIRE(trial.status("MEP") == Status::acceptable);
    CHECK(with_views(trial.values).at("MEP_cmH2O") == near(cmH2O, 0.5, 0.01));
  }
}

TEST_CASE("A short effort, a leak and a wrong direction are named") {
  const auto judged = [](const Curve& curve) {
    const Trial trial = analysed_one("mip", effort_of("mip", curve));
    return std::string(to_string(trial.status("MIP"))) + " " + findings(trial);
  };
  CHECK(judged(held(80, 1.3)) == "usable short_effort");
  CHECK(judged(held(80, 0.7)) == "rejected short_effort");
  CHECK(judged([](double time_s) { return held(80, 3)(time_s) * std::exp(-time_s); }) ==
        "usable leak");
  CHECK(judged(held(-80)) == "rejected wrong_direction");
  CHECK(judged(held(0)) == "rejected no_effort");
}

TEST_CASE("A clipped trace is refused, and a weaker effort does not stand in for it") {
  const Recording clipped = cut_at(effort_of("mep", held(150)), 10);
  const Trial trial = analysed_one("mep", clipped);
  CHECK(findings(trial) == "clipped");
  CHECK_FALSE(trial.values.has("MEP"));
  const TestResult result = analysed("mep", {effort_of("mep", held(90)), clipped});
  CHECK_FALSE(result.values.has("MEP"));
  CHECK_THAT(text_of(result.withheld.at(0)), Contains("at least 102 cmH2O"));
  CHECK(findings(analysed_one("snip", cut_at(effort_of("snip", sniffs(90), 3), 5))) == "clipped");
  CHECK(findings(analysed_one("mep", with_keys(effort_of("mep", held(102)),
                                               {{"mouth_range_kPa", "10"}}))) == "clipped");
}

TEST_CASE("The largest of three that agree is reported") {
  const TestResult agreed = analysed("mip", efforts_of("mip", {70, 92, 100, 95}));
  CHECK(with_views(agreed.values).at("MIP_cmH2O") == near(100, 0.2));
  CHECK(agreed.grades.at("MIP") == 'A');
  CHECK(agreed.next.action == NextStep::Action::done);
  const TestResult loose = analysed("mip", efforts_of("mip", {85, 100, 95}));
  CHECK(loose.grades.at("MIP") == 'B');
  CHECK(loose.next.action == NextStep::Action::another);
  const TestResult rising = analysed("mip", efforts_of("mip", {80, 82, 81, 100}));
  CHECK(with_views(rising.values).at("MIP_cmH2O") == near(82, 0.2));
  CHECK_THAT(text_of(rising.next.advice), Contains("strongest so far"));
}

TEST_CASE("SNIP is the highest peak of ten short sniffs") {
  const TestResult result = analysed("snip", {effort_of("snip", sniffs(90), 30)});
  CHECK(result.trials.size() == 10);
  CHECK(with_views(result.values).at("SNIP_cmH2O") == near(90, 0.5));
  CHECK(result.next.action == NextStep::Action::done);
  CHECK(findings(analysed_one("snip", effort_of("snip", sniffs(90, 0.9), 3))) == "slow_sniff");
}

TEST_CASE("Evans and Whitelaw's equations give their examples") {
  const auto [index, sex, predicted, lln] =
      GENERATE(table<std::string, Sex, double, double>({{"MIP", Sex::male, 99.5, 54.5},
                                                        {"MEP", Sex::male, 132.5, 75.5},
                                                        {"MIP", Sex::female, 77.5, 37.0},
                                                        {"MEP", Sex::female, 88.0, 66.5}}));
  Registry::installed();
  const References set;
  const auto ours = std::get<Prediction>(set.predict(index + "_cmH2O", {sex, 50, 170}));
  CHECK(ours.predicted == near(predicted, 1e-9));
  CHECK(ours.lln == near(lln, 1e-9));
  CHECK(std::get<Prediction>(set.predict(index, {sex, 50, 170})).lln ==
        near(0.0981 * lln, 0, 0.001));
  CHECK(std::holds_alternative<Phrase>(set.predict(index, {sex, 75, 170})));
}

TEST_CASE("The statement weighs the pressures, the sniff and the fall on lying down") {
  const std::vector<Recording> low = efforts_of("mip", {30, 31, 32});
  CHECK_THAT(said_of(efforts_of("mip", {90, 91, 92})), Contains("strength is normal"));
  CHECK_THAT(said_of(low),
             Contains("Inspiratory muscle strength is reduced") && Contains("lying down"));
  CHECK_THAT(said_of(low, {effort_of("snip", sniffs(90), 30)}), Contains("matter of technique"));
  CHECK_THAT(said_of(efforts_of("mip", {20, 40})), Contains("poor technique"));
  // 4.0 and 2.8 L are a fall of 30 %.
  CHECK_THAT(said_of(low, {slow_manoeuvre(2.8, 1.2),
                           with_keys(slow_manoeuvre(2.2, 0.6), {{"posture", "supine"}})}),
             Contains("lying down fits this"));
}

TEST_CASE("A pressure from another device gets its second unit") {
  const auto completed = [](const Values& typed) {
    Recording entry = with_keys({}, {fact::kTypedFrom("Virtual device"), fact::kSex("male"),
                                     fact::kAge(50), fact::kHeight(175)});
    entry.set_channel(std::string(kTypedChannel), {{0, 0}, 1});
    for (const auto& [index, value] : typed) entry.set(fact::kTypedValue.name(index), value);
    return with_views(analysed("mip", {entry}).values);
  };
  CHECK(completed({{"MIP_cmH2O", 75}}).at("MIP") == near(7.355, 0.005));
  CHECK(completed({{"MIP", 7.355}}).at("MIP_cmH2O") == near(75, 0.05));
  CHECK_THROWS_WITH(completed({{"MIP", 75}}), Contains("is not plausible in kPa"));
  CHECK_THROWS_WITH(completed({{"MIP", 5}, {"MIP_cmH2O", 75}}), Contains("give only one"));
}

TEST_CASE("The demo measures every virtual patient, and finds only the weak one weak") {
  for (const virtual_lab::Physiology& patient : virtual_lab::all_patients()) {
    INFO(patient.id);
    const Scratch out;
    REQUIRE(run_pftlab({"demo", "--protocol", "muscles", "--patient", std::string(patient.id),
                        "--out", out.path()})
                .status == 0);
    const auto study = nlohmann::json::parse(read_file(out / "study.json"));
    for (const char* index : {"MIP", "MEP", "SNIP"})
      CHECK(study["values"].at(index).get<double>() == near(study["truth"].at(index), 0, 0.05));
    std::string said;
    for (const auto& statement : study["statements"])
      said += statement["id"] == "muscle_strength" ? statement["text"].get<std::string>() : "";
    CHECK_FALSE(said.empty());
    CHECK((said.find("reduced") != std::string::npos) ==
          (patient.id == "weak" || patient.id == "emphysema"));
    if (patient.id == "emphysema") CHECK_THAT(said, Contains("without disease of the muscles"));
  }
}

TEST_CASE("The pressures keep the contract of every test") {
  for (const std::string test : {"mip", "mep", "snip"}) {
    const Recording example = effort_of(test, test == "snip" ? sniffs(90) : held(90), 3.9);
    check_contract(test, example);
    check_survives_damage(test, example);
  }
}

}  // namespace pftlab::testing
