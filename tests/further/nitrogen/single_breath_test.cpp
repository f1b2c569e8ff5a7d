#include "modules/nitrogen/single_breath.hpp"

#include "tests/support/checks.hpp"
#include "tests/support/contract.hpp"

namespace pftlab::testing {
namespace {

constexpr const char* kSingle = "nitrogen-single-breath";

/// The worked example: 4.5 L in and out, a dead space of 0.15 L, and 0.87 L of nitrogen.
struct OxygenVc {
  double expired_L = 4.5;
  double flow_L_s = 0.45;
  double slope_pct_L = 0;
  double closing_L = 0.6;
  double ripple_pct = 0;

  Recording recording() const {
    const double end_s = 13 + expired_L / flow_L_s;
    const auto flow = [&](double time_s) {
      return time_s < 2 ? 0.3 : time_s < 12 ? -0.45 : time_s >= 13 && time_s < end_s ? flow_L_s : 0;
    };
    constexpr double rise_pct_L = 10;
    const double middle_pct = 20 - rise_pct_L * closing_L * closing_L / 2 / 4.35;
    const auto gas = [&](double time_s) {
      const double out_L = std::min(expired_L, (time_s - 13) * flow_L_s);
      if (out_L < 0.15) return time_s < 2 ? 78.0 : 0;
      return middle_pct + slope_pct_L * (out_L - 2.325) + ripple_pct * std::sin(7.5 * time_s) +
             rise_pct_L * std::max(0.0, out_L - 4.5 + closing_L);
    };
    Recording made = with_keys(recording_of("flow_L_s", flow, end_s + 1), {{"dead_space_L", "0"}});
    made.set_channel("n2_pct", sampled(gas, end_s + 1, 200));
    return with_noise(made, "n2_pct", 0.03);
  }
};

}  // namespace

TEST_CASE("A single breath of oxygen gives the worked example") {
  CHECK(nitrogen::single_breath_tlc_L(4.5, 0.15, 0.78, 0.2) == near(6, 1e-9));
  const TestResult result = analysed(kSingle, {OxygenVc().recording()});
  CHECK(result.trials[0].status("TLC") == Status::acceptable);
  CHECK(result.trials[0].marks.at("dead_space_L") == near(0.15, 0.004));
  CHECK(result.values.at("TLC") == near(6, 0.01));
  CHECK(result.values.at("RV") == near(1.5, 0.01));
  CHECK(result.values.at("CV_VC") == near(0.133, 0.002));
  CHECK(result.values.at("CC_TLC") == near(0.350, 0.002));
}

TEST_CASE("A single breath of oxygen keeps the contract of every test") {
  check_contract(kSingle, OxygenVc().recording());
  check_survives_damage(kSingle, OxygenVc().recording());
}

TEST_CASE(
    "The slope and the closing point are found through a heartbeat, and when closing is early") {
  const double closing_L = GENERATE(0.3, 0.8, 1.5);
  const double ripple_pct = GENERATE(0, 0.3);
  const Trial trial = analysed_one(
      kSingle,
      OxygenVc{.slope_pct_L = 1.5, .closing_L = closing_L, .ripple_pct = ripple_pct}.recording());
  CHECK(trial.values.at("phase3_slope") == near(1.5, 0.08));
  CHECK(trial.values.at("CV") == near(closing_L, 0.07));
  CHECK(trial.values.at("TLC") == near(6, 0.02));
}

TEST_CASE("A plateau without a rise has no closing volume") {
  const TestResult result = analysed(
      kSingle, {OxygenVc{.slope_pct_L = 1, .closing_L = 0, .ripple_pct = 0.4}.recording()});
  CHECK(result.values.has("TLC"));
  CHECK_FALSE(result.values.has("CV"));
  CHECK_THAT(text_of(result.withheld.at(0)), Contains("no closing point"));
}

TEST_CASE("A reader can move the closing point, or find none") {
  const std::vector recordings{OxygenVc().recording()};
  const Handle handle = Registry::installed()
                            .test(kSingle)
                            .plots(analysed(kSingle, recordings), recordings)
                            .at(0)
                            .handles.at(0);
  CHECK(handle.x == near(3.9, 0.02));
  const auto moved_to = [&](double litres) {
    return analysed_one(kSingle, with_keys(recordings[0], {{handle.key, std::to_string(litres)},
                                                           {"edit_reason", "By eye"}}));
  };
  CHECK(moved_to(3.7).values.at("CV") == near(0.8, 0.01));
  CHECK(findings(moved_to(3.7)) == "edited");
  CHECK(moved_to(handle.allowed.from).values.has("CV"));
  CHECK_FALSE(moved_to(handle.allowed.to).values.has("CV"));
  CHECK_THROWS_WITH(moved_to(0.2), Contains("first quarter"));
  CHECK_THROWS_WITH(analysed_one(kSingle, with_keys(recordings[0], {{handle.key, "3"}})),
                    Contains("edit_reason"));
}

TEST_CASE("A hurried breath is only usable, and a short or small one is rejected") {
  CHECK(analysed_one(kSingle, OxygenVc{.flow_L_s = 1}.recording()).status("TLC") == Status::usable);
  CHECK(findings(analysed_one(kSingle, OxygenVc{.expired_L = 3.9}.recording())) ==
        "unequal_volumes");
  const TestResult result = analysed(
      kSingle, {OxygenVc{.expired_L = 4.1}.recording(), OxygenVc{.expired_L = 4.7}.recording()});
  CHECK(findings(result.trials[0]) == "small_vc");
  CHECK(result.next.wait_s == 120);
}

}  // namespace pftlab::testing
