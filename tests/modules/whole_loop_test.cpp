#include <numbers>

#include "modules/host/registry.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {
namespace {

/// A blow and then a breath in.
Recording looped(double fvc_L, double fivc_L, double inspiration_s = 1.5) {
  return Blow{.fvc_L = fvc_L}.edited(
      [=](double since_s, double flow) {
        const auto inspired_L = [&](double time_s) {
          const double share = std::clamp((time_s - 7.5) / inspiration_s, 0.0, 1.0);
          return fivc_L * (1 - std::cos(std::numbers::pi * share)) / 2;
        };
        return flow - (inspired_L(since_s + 0.001) - inspired_L(since_s)) / 0.001;
      },
      3);
}

std::string remarks_of(const TestResult& result) { return in_turn(result.remarks).text(); }

}  // namespace

TEST_CASE("The South African standard joins the best breath in to the best blow") {
  const std::vector blows{looped(4.1, 3.7), looped(4, 3.9, 1.2), looped(3.95, 4, 2)};
  const TestResult result = analysed("forced", blows, {"south-african"});
  CHECK(result.best_trial == 0U);
  for (const char* index : {"FIVC", "FIV0.5", "PIF"})
    CHECK(result.values.at(index) == result.trials[1].values.at(index));
  CHECK(analysed("forced", blows).values.at("FIVC") == near(4, 0.01));

  const Plot loop = Registry::installed().test("forced").plots(result, blows).at(0);
  CHECK(loop.series.size() == 3);
  CHECK(loop.series[0].points.back().x == near(4.1 - 3.9, 0.02));
  CHECK(std::ranges::min(loop.series[0].points, {}, &Point::y).y ==
        near(-result.values.at("PIF"), 0.05));
}

TEST_CASE("The South African standard says what did not repeat, and names a late breath in") {
  const TestResult even = analysed("forced", {looped(4, 4), looped(3.95, 3.95)}, {"south-african"});
  CHECK_THAT(remarks_of(even), Contains("differ by: FVC 0.05 L") && Contains("FEF50") &&
                                   Contains("PIF") && !Contains("Not reproducible"));
  CHECK(even.trials[0].finding("late_inspiratory_peak") == nullptr);

  const TestResult uneven =
      analysed("forced", {looped(4, 4), looped(3.95, 3.5)}, {"south-african"});
  CHECK_THAT(remarks_of(uneven), Contains("Not reproducible: FIVC, FIV0.5, PIF."));

  // Flow that rises evenly to its end.
  const Recording late = Blow().edited(
      [](double since_s, double flow) {
        return since_s > 7.5 && since_s < 9.5 ? -2 * (since_s - 7.5) : flow;
      },
      3);
  const Trial trial = analysed_one("forced", late, {"south-african"});
  CHECK(trial.finding("late_inspiratory_peak") != nullptr);
  CHECK(trial.status("FVC") == Status::acceptable);
}

TEST_CASE("Blows that never repeat are noted, and in South Africa put off to another day") {
  std::vector<Recording> blows;
  for (const double fvc_L : {4.0, 4.05, 4.1, 4.15, 4.2, 4.25, 4.3, 4.8})
    blows.push_back(Blow{.fvc_L = fvc_L}.as_flow());
  CHECK_THAT(text_of(analysed("forced", blows, {"south-african"}).next.advice),
             Contains("another day"));
  CHECK_THAT(remarks_of(analysed("forced", blows, {"ats-1987"})), Contains("did not meet"));
}

TEST_CASE(
    "A volume-time curve shows a quarter of a second before the blow, however short the pause") {
  const std::vector blows{
      Blow().edited([](double since_s, double flow) { return since_s < 0 ? -4 : flow; })};
  const Plot curve =
      Registry::installed().test("forced").plots(analysed("forced", blows), blows).at(1);
  CHECK(curve.series.at(0).points.front().x <= -0.245);
}

}  // namespace pftlab::testing
