#include "calibration/calibration_file.hpp"
#include "calibration/flow_calibration.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/shared_data.hpp"
#include "tests/support/synthetic.hpp"
#include "tests/support/worst_errors.hpp"

namespace pftlab::testing {
namespace {

/// Pairs of strokes, each {seconds, litres pushed}, through a sensor that reads Q + 0.02 Q².
Recording strokes_of(const std::vector<Point>& pairs) {
  std::vector<Point> turns{{0, 0}, {1.5, 0}};
  for (const auto& [seconds, litres] : pairs) {
    for (const double move_L : {litres, -3.0})
      turns.insert(turns.end(), {{turns.back().x + seconds, turns.back().y + move_L},
                                 {turns.back().x + seconds + 1.2, turns.back().y + move_L}});
  }
  const Curve volume = through(turns);
  const auto volts = [&](double t) {
    const double flow = (volume(t + 1e-4) - volume(t - 1e-4)) / 2e-4;
    return 0.1 + flow * (1 + 0.02 * std::abs(flow));
  };
  return with_keys(with_noise(recording_of("flow_V", volts, turns.back().x), "flow_V", 0.002),
                   {{"syringe_L", "3"}});
}

double share_within_3_percent(const FlowCurve& curve, const Recording& recording) {
  std::vector<Stroke> strokes = find_strokes(recording).strokes;
  std::erase_if(strokes, [](const Stroke& stroke) { return !stroke.problem.empty(); });
  const double good = std::ranges::count_if(
      strokes, [&](const Stroke& stroke) { return std::abs(stroke.volume_L(curve) - 1) <= 0.03; });
  WARN(good << " of " << strokes.size());
  return good / strokes.size();
}

}  // namespace

TEST_CASE("The syringe bench, through the calibration's file") {
  NEEDS_SHARED_DATA();
  const Scratch folder;
  WorstErrors errors({{"FVC", mL(2)}, {"FEV1", mL(5)}, {"PEF", pct(0.3)}});
  for (const Row& row : shared_rows("bench/syringe/truth.csv")) {
    const Recording strokes = shared_recording("bench/syringe/" + row.at("strokes"));
    CheckRecord record = record_of(fit_flow(strokes));
    record.id = "an \"id\"";
    std::vector blow{shared_recording("bench/syringe/" + row.at("file"))};
    apply_calibration_file(folder.write("sensor.toml", calibration_text(record, strokes)), blow);
    CHECK(blow[0].text("calibration_records") == record.id);
    const Values values = analysed("forced", blow).values;
    for (const char* index : {"FVC", "FEV1", "PEF"})
      errors.add(index, values.at(index), row.number(index));
  }
  errors.check();
}

TEST_CASE("A calibration on one real file holds for the other") {
  NEEDS_SHARED_DATA();
  const ReadOptions options{{{"rate_Hz", "330"}, {"syringe_L", "1"}}, find_profile("sensor-row")};
  Recording first =
      shared_recording("recordings/syringe/calibbration_20200321_081553.csv", options);
  Recording second =
      shared_recording("recordings/syringe/verification_20200321_081755.csv", options);
  if (GENERATE(false, true)) std::swap(first, second);
  const double fitted = share_within_3_percent(fit_flow(first).curve, second);
  CHECK(fitted == 1);
  CHECK(share_within_3_percent(fit_flow(first, 1).curve, second) < fitted);
}

TEST_CASE("Bad strokes are named and left out") {
  const FlowCalibration result = fit_flow(strokes_of(
      {{6, 3}, {4, 3}, {2.5, 1.5}, {2, 3}, {1.5, 2.75}, {1.2, 3}, {0.8, 3}, {0.6, 3}, {0.5, 3}}));
  REQUIRE(result.remarks.size() == 2);
  CHECK_THAT(text_of(result.remarks[0]), Contains("Stroke 5") && Contains("not one whole stroke"));
  CHECK_THAT(text_of(result.remarks[1]), Contains("Stroke 9") && Contains("-8."));
  CHECK(result.curve.flow_L_s(0.1 + 5.5) == near(5, 0.01));
}

TEST_CASE("Flows that no stroke reached are named, and a blow beyond them is warned of") {
  const Recording slow = strokes_of({{6, 3}, {4, 3}, {2, 3}});
  const FlowCalibration result = fit_flow(slow);
  CHECK_THAT(text_of(result.remarks.at(0)), Contains("Not yet covered") && Contains("3 to 6 L/s"));
  const Scratch folder;
  const Blow blow;
  std::vector recordings{recording_of(
      "flow_V", [&](double t) { return 0.1 + blow.flow(t); }, 9)};
  CheckRecord record = record_of(result);
  record.id = "slow";
  apply_calibration_file(folder.write("sensor.toml", calibration_text(record, slow)), recordings);
  CHECK(findings(analysed_one("forced", recordings[0])) == "beyond_calibration");
  CHECK_THROWS_WITH(fit_flow(strokes_of({{2, 3}})), Contains("only 1 whole"));
}

}  // namespace pftlab::testing
