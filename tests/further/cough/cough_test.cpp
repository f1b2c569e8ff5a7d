#include "apps/services/study/analysis/study.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/contract.hpp"
#include "tests/support/rig.hpp"
#include "tests/support/typed.hpp"

namespace pftlab::testing {

namespace {

/// One every 5 s, each from its own breath in, and each with a smaller one in its wake.
Recording coughs(const std::vector<double>& peaks_L_s) {
  const auto blast = [](double time_s) {
    return time_s < 0 ? 0 : time_s < 0.03 ? time_s / 0.03 : std::exp(-(time_s - 0.03) / 0.08);
  };
  const auto flow = [&](double time_s) {
    const double own_s = std::fmod(time_s, 5);
    const double peak =
        peaks_L_s.at(std::min(static_cast<std::size_t>(time_s / 5), peaks_L_s.size() - 1));
    return own_s < 2 ? -0.08 * peak : peak * (blast(own_s - 2.5) + 0.6 * blast(own_s - 3.2));
  };
  return with_keys(recording_of("flow_L_s", flow, 5.0 * peaks_L_s.size(), 500),
                   {{"test", "cough"}});
}

}  // namespace

TEST_CASE("The best of three coughs counts, however weak they are") {
  const double best = GENERATE(0.9, 2.5, 6.0, 14.0);
  const TestResult result = analysed("cough", {coughs({0.9 * best, best, 0.97 * best})});
  CHECK(result.trials.size() == 3);
  CHECK(result.values.at("PCF") == near(best, 0, 0.01));
  CHECK(result.repeatable == true);
  CHECK(analysed("cough", {coughs({best, best})}).next.action == NextStep::Action::another);
}

TEST_CASE("Quiet breaths and a clipped cough give no flow") {
  const Recording quiet = recording_of(
      "flow_L_s", [](double time_s) { return 0.7 * std::sin(1.5 * time_s); }, 15);
  CHECK(analysed("cough", {quiet}).values.empty());
  Recording clipped = coughs({12});
  for (double& sample : clipped.channels[0].signal.samples) sample = std::min(sample, 7.5);
  CHECK_FALSE(analysed("cough", {clipped}).values.has("PCF"));
  check_contract("cough", coughs({5}));
  check_survives_damage("cough", coughs({5}));
}

TEST_CASE("A cough is read against the limits for adults") {
  const auto [flow_L_min, age_y, words] =
      GENERATE(table<double, int, std::string>({{270, 50, "strong enough"},
                                                {265, 50, "is weak"},
                                                {155, 50, "too weak"},
                                                {200, 6, "do not hold"}}));
  const Study study = analyse_study(
      {typed_values("cough", {{"PCF_L_min", flow_L_min}}, man_of(age_y, age_y < 18 ? 115 : 175))},
      {});
  CHECK_THAT(study.interpretation.statement("cough")->text.text(), Contains(words));
  CHECK_THROWS_WITH(analysed("cough", {typed_values("cough", {{"PCF", 300}})}), Contains("unit"));
}

TEST_CASE("Every virtual patient coughs, and a breath out is told from a cough") {
  Registry::installed();
  for (const virtual_lab::Physiology& patient : virtual_lab::all_patients()) {
    INFO(patient.id);
    const Trial trial = analysed_one("cough", Rig(patient).record("cough"));
    CHECK(trial.status("PCF") == Status::acceptable);
    CHECK(trial.values.at("PCF") ==
          near(virtual_lab::VirtualLab::truth(patient).at("PCF"), 0, 0.08));
  }
  Rig rig;
  rig.lab.patient().plan("breathes-out-for-a-cough");
  CHECK(findings(analysed_one("cough", rig.record("cough"))) == "slow_cough");
}

}  // namespace pftlab::testing
