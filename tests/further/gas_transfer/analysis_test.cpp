#include "modules/gas_transfer/formulas.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/contract.hpp"
#include "tests/support/drawn_breath.hpp"
#include "tests/support/shared_data.hpp"

namespace pftlab::testing {
namespace {

TestResult transfer_of(const DrawnBreath& breath, const std::vector<Key>& keys = {}) {
  return analysed("dlco", {with_keys(breath.recording(), keys)});
}

TestResult session_of(const std::vector<DrawnBreath>& breaths,
                      const Values& earlier = {{"VC", 4.5}}) {
  std::vector<Recording> recordings;
  recordings.reserve(breaths.size());
  for (const DrawnBreath& breath : breaths) recordings.push_back(breath.recording());
  return analysed("dlco", recordings, {.context = {.earlier = earlier}});
}

std::string remarks_of(const TestResult& result) { return in_turn(result.remarks).text(); }

}  // namespace

TEST_CASE("The formulas give their worked examples") {
  using namespace gas_transfer;
  const AlveolarSample sample{.tracer = 0.60, .co = 0.32};
  const double tlco = transfer_factor(6, sample, 10);
  CHECK(sample.uptake() == near(0.6286, 5e-5));
  CHECK(tlco == near(8.777, 1e-3));
  CHECK(tlco / 6 == near(1.463, 5e-4));
  CHECK(kTraditionalPerSi * tlco == near(26.22, 6e-3));
  CHECK(pressure_factor(85) == near(0.920, 5e-4));
  CHECK(haemoglobin_factor({.sex = Sex::male, .age_y = 15, .hb_g_dL = 10}) == near(0.841, 5e-4));
  CHECK(haemoglobin_factor({.sex = Sex::male, .age_y = 14.9, .hb_g_dL = 10}) == near(0.877, 5e-4));
  CHECK(haemoglobin_factor({.sex = Sex::female, .age_y = 50, .hb_g_dL = 10}) == near(0.877, 5e-4));
  CHECK(carboxyhaemoglobin_factor({.cohb_pct = 7}) == near(0.950, 1e-9));
  CHECK(carboxyhaemoglobin_factor({.cohb_pct = 1}) == 1);
}

TEST_CASE("The first bench recording gives its worked example") {
  NEEDS_SHARED_DATA();
  const Trial trial = analysed_one("dlco", shared_recording("bench/dlco/01.csv"));
  CHECK(trial.values.at("TLC_sb") + 0.11 == near(6.956, 0.01));
  CHECK(trial.marks.at("dead_space_L") == near(0.271, 0.005));
  CHECK(trial.values.at("VA") == near(6.685, 0.01));
  CHECK(trial.values.at("transfer_hold") == near(9.92, 0.02));
  CHECK(trial.marks.at("uptake") == near(0.6523, 0.002));
  CHECK(trial.values.at("TLCO_unadjusted") == near(10.23, 0.03));
}

TEST_CASE("Every bench recording gets its verdict, and the sound ones their values") {
  NEEDS_SHARED_DATA();
  const std::vector<Row> rows = shared_rows("bench/dlco/truth.csv");
  REQUIRE_FALSE(rows.empty());
  for (const Row& row : rows) {
    INFO(row.at("file"));
    const Trial trial = analysed_one("dlco", shared_recording("bench/dlco/" + row.at("file")));
    CHECK(findings(trial) == row.at("fault"));
    CHECK((trial.status("TLCO") == Status::acceptable) == (row.at("TLCO_acceptable") == "1"));
    if (!row.at("fault").empty()) continue;
    CHECK(trial.values.at("TLCO") == near(row.number("TLCO"), 0, 0.012));
    CHECK(trial.values.at("VA") == near(row.number("VA"), 0, 0.002));
  }
}

TEST_CASE("Lungs of any size, speed and transfer are measured, with any analyser") {
  std::mt19937 random(5);
  const auto within = [&](double from, double to) {
    return std::uniform_real_distribution(from, to)(random);
  };
  for (unsigned k = 0; k < 150; ++k) {
    DrawnBreath breath{.inspired_L = 0.9 * std::pow(7, within(0, 1)),
                       .dead_space_L = within(0.14, 0.3),
                       .filling_s = within(0.8, 3.5),
                       .emptying_s = within(0.6, 2),
                       .delay_s = within(0.1, 0.5),
                       .response_s = within(0.01, 0.05),
                       .rate_Hz = std::array{100.0, 200.0, 500.0}.at(k % 3)};
    breath.va_L = breath.inspired_L + within(0.5, 4.5);
    breath.tlco = breath.va_L * within(0.4, 2.2);
    breath.hold_s = 9 - 0.63 * breath.filling_s;
    INFO("case " << k << ": VI " << breath.inspired_L << ", VA " << breath.va_L << ", emptying "
                 << breath.emptying_s << ", response " << breath.response_s);
    Recording noisy = with_noise(breath.recording(), "flow_L_s", 0.004, k);
    noisy = with_noise(with_noise(noisy, "co_pct", 0.0005, k + 1), "tracer_pct", 0.0005, k + 2);
    const Trial trial = analysed_one("dlco", noisy);
    INFO(findings(trial));
    REQUIRE(trial.status("TLCO") == Status::acceptable);
    CHECK(trial.values.at("VA") == near(breath.va_L, 0, 0.02));
    CHECK(trial.values.at("TLCO") == near(breath.tlco, 0, 0.03));
  }
}

TEST_CASE("A breath of one litre gets an earlier, smaller sample, and the report says so") {
  const TestResult result =
      transfer_of({.va_L = 2.4, .tlco = 4, .inspired_L = 1, .dead_space_L = 0.22});
  CHECK(result.grades.at("TLCO") == 'A');
  CHECK(result.values.at("TLCO") == near(4, 0, 0.02));
  CHECK(result.trials[0].marks.at("sample_to_L") < 0.8);
  CHECK_THAT(remarks_of(result), Contains("too small for the usual sample"));
  CHECK_FALSE(transfer_of({.va_L = 2, .tlco = 3, .inspired_L = 0.4, .dead_space_L = 0.25})
                  .values.has("TLCO"));
}

TEST_CASE("The sample of a quick breath out waits for the analyser to forget the dead space") {
  const Trial quick = transfer_of({.emptying_s = 0.6, .response_s = 0.05}).trials[0];
  CHECK(quick.marks.at("sample_from_L") > 1);
  CHECK(quick.values.at("TLCO") == near(8.777, 0, 0.01));
  CHECK(transfer_of({.emptying_s = 2}).trials[0].marks.at("sample_from_L") == 0.6);
}

TEST_CASE("Each fault of a breath gets its finding and its grade") {
  const auto judged = [](const DrawnBreath& breath) {
    const TestResult result = session_of({breath});
    return std::string(1, result.grades.at("TLCO")) + " " + findings(result.trials[0]);
  };
  CHECK(judged({}) == "A ");
  CHECK(judged({.inspired_L = 4.08}) == "A ");
  CHECK(judged({.inspired_L = 3.9}) == "B shallow");
  CHECK(judged({.inspired_L = 3.7}) == "C shallow");
  CHECK(judged({.inspired_L = 3.5}) == "F shallow");
  CHECK(judged({.filling_s = 7.5, .hold_s = 5}) == "B slow_breath_in");
  CHECK(judged({.hold_s = 6}) == "D short_hold");
  CHECK(judged({.hold_s = 12}) == "D long_hold");
  CHECK(judged({.leak_L = 0.5}) == "D leak");
  CHECK(judged({.tracer_before = 0.05}) == "B tracer_left");
  CHECK(judged({.expired_share = 0.05}) == "F no_sample");
  CHECK(judged({.tlco = 0}) == "F impossible_gas");
}

TEST_CASE("Tracer that is left from the last breath is allowed for") {
  CHECK(transfer_of({.tracer_before = 0.015}).values.at("VA") == near(6, 0, 0.005));
  CHECK(transfer_of({.tracer_before = 0.015}).values.at("TLCO") == near(8.777, 0, 0.01));
}

TEST_CASE("A breath of 85 % is acceptable only if its VA matches that of a full one") {
  CHECK(session_of({{}, {.va_L = 5.8, .inspired_L = 3.9}}).trials[1].status("TLCO") ==
        Status::acceptable);
  CHECK(session_of({{}, {.va_L = 5.5, .inspired_L = 3.9}}).trials[1].status("TLCO") ==
        Status::usable);
}

TEST_CASE("Breaths that agree are averaged, and five are the most") {
  using enum NextStep::Action;
  const TestResult agreed = session_of({{.tlco = 8}, {.tlco = 10}, {.tlco = 8.6}});
  CHECK(agreed.values.at("TLCO") == near(8.3, 0.05));
  CHECK(agreed.next.action == done);
  const TestResult apart = session_of({{.tlco = 8}, {.tlco = 8.8}});
  CHECK(apart.repeatable == false);
  CHECK_THAT(remarks_of(apart), Contains("with caution"));
  CHECK(apart.next.action == another);
  CHECK(apart.next.wait_s == 240);
  CHECK(session_of({{}}, {{"VC", 4.5}, {"FEV1_FVC", 0.35}}).next.wait_s == 600);
  const std::vector<DrawnBreath> five{
      {.tlco = 5}, {.tlco = 6}, {.tlco = 7}, {.tlco = 8}, {.tlco = 9}};
  CHECK(session_of(five).next.action == limit_reached);
  CHECK(session_of(five, {{"VC", 4.5}, {"TLC", 4.6}}).next.action == limit_reached);
}

TEST_CASE("VA is held against TLC") {
  CHECK(session_of({{}}, {{"TLC", 6.2}}).doubts.empty());
  const TestResult above = session_of({{}}, {{"TLC", 5.2}});
  CHECK(above.doubts.size() == 1);
  CHECK(above.values.has("TLCO"));
  const TestResult far_above = session_of({{}}, {{"TLC", 4.6}});
  CHECK_FALSE(far_above.values.has("TLCO"));
  CHECK(far_above.values.has("KCO"));
  CHECK_THAT(text_of(far_above.withheld.at(0)), Contains("lies above TLC"));
}

TEST_CASE("The value is brought to sea level, with the unadjusted one beside it") {
  const TestResult high = transfer_of({}, {{"pressure_kPa", "85"}});
  CHECK(high.values.at("TLCO_unadjusted") == near(8.777, 0, 0.01));
  CHECK(high.values.at("TLCO") / high.values.at("TLCO_unadjusted") == near(0.920, 5e-4));
  CHECK_THAT(remarks_of(high), Contains("0.920"));
  const TestResult plain =
      transfer_of({}, {{"pressure_kPa", "85"}, {"transfer_adjust_pressure", "no"}});
  CHECK(plain.values.at("TLCO") == plain.values.at("TLCO_unadjusted"));
}

TEST_CASE("A moved sample needs a reason, and stays on the record") {
  CHECK_THROWS_WITH(transfer_of({}, {{"sample_from_L", "1.5"}}), Contains("edit_reason"));
  const Trial moved =
      transfer_of({}, {{"sample_from_L", "1.5"}, {"edit_reason", "late washout"}}).trials[0];
  CHECK(findings(moved) == "edited");
  CHECK(moved.marks.at("sample_to_L") == near(1.7, 1e-6));
  CHECK(moved.values.at("TLCO") == near(8.777, 0, 0.01));
  CHECK(transfer_of({}, {{"sample_from_L", "0.2"}, {"edit_reason", "why"}})
            .trials[0]
            .finding("sample_in_dead_space") != nullptr);
}

TEST_CASE("A sample bag gives VA from its dilution, with an estimated dead space") {
  Recording bag = DrawnBreath{.inspired_L = 3.854}.recording();
  bag.channels.resize(1);
  CHECK_THROWS_WITH(analysed_one("dlco", bag), Contains("co_sample_pct"));
  const Trial trial = analysed_one("dlco", with_keys(bag, {{"weight_kg", "70"},
                                                           {"tracer_sample_pct", "0.18"},
                                                           {"co_sample_pct", "0.096"}}));
  CHECK(trial.status("TLCO") == Status::acceptable);
  CHECK(trial.values.at("VA") == near(6, 0.02));
  CHECK(trial.values.at("TLCO") * trial.values.at("transfer_hold") == near(87.77, 0.3));
}

TEST_CASE("An analyser's gain cancels, but a wrong gas or a wrong delay is named") {
  Recording recording = DrawnBreath().recording();
  for (double& sample : recording.channels[1].signal.samples) sample *= 1.05;
  CHECK(analysed_one("dlco", recording).values.at("TLCO") == near(8.777, 0, 0.01));
  CHECK(findings(transfer_of({}, {{"co_inspired_pct", "0.25"}}).trials[0]) == "wrong_test_gas");
  CHECK(transfer_of({}, {{"co_delay_s", "0"}, {"tracer_delay_s", "0"}}).trials[0].status("TLCO") !=
        Status::acceptable);
}

TEST_CASE("A delay that is wrong or missing never gives an acceptable transfer factor") {
  const auto judged = [](const std::vector<Key>& keys) {
    const Trial trial = transfer_of({}, keys).trials[0];
    return trial.status("TLCO") == Status::rejected ? trial.findings.at(0).advice.text() : "";
  };
  CHECK_THAT(judged({{"co_delay_s", "1.5"}}), Contains("co_delay_s"));
  CHECK_THAT(judged({{"tracer_delay_s", ""}}), Contains("tracer_delay_s"));
  CHECK_THAT(judged({{"tracer_delay_s", ""}, {"co_delay_s", ""}}), Contains("_delay_s"));
  CHECK_THROWS_WITH(judged({{"co_delay_s", "5"}}),
                    Contains("co_delay_s") && Contains("longer than a breath"));
}

TEST_CASE("A gas in another unit or a reversed flow is named, and a wrong zero is taken off") {
  const auto changed = [](std::size_t channel, double factor, double offset = 0) {
    Recording recording = DrawnBreath().recording();
    for (double& sample : recording.channels[channel].signal.samples)
      sample = factor * sample + offset;
    return analysed_one("dlco", recording);
  };
  CHECK_THROWS_WITH(changed(0, -1), Contains("expiration must be positive"));
  CHECK_THROWS_WITH(changed(1, 0.01), Contains("co_pct") && Contains("as a fraction"));
  CHECK_THROWS_WITH(changed(1, 1e4), Contains("co_pct") && Contains("must be per cent"));
  CHECK_THROWS_WITH(changed(2, 100), Contains("tracer_pct"));
  CHECK(changed(1, 1, 0.015).values.at("TLCO") == near(8.777, 0, 0.01));
}

TEST_CASE("Air that slips out of small lungs in the hold is a leak, and no error of the sensor") {
  Recording recording =
      DrawnBreath{.va_L = 3, .tlco = 4, .inspired_L = 1, .leak_L = 0.13}.recording();
  std::vector<double>& flow = recording.channels[0].signal.samples;
  std::fill(flow.end() - 180, flow.end(), 0.0);
  CHECK_THAT(findings(analysed_one("dlco", recording)), Contains("leak"));
}

TEST_CASE("Gas transfer keeps the contract of every test") {
  check_contract("dlco", DrawnBreath{.rate_Hz = 100}.recording());
  check_survives_damage("dlco", DrawnBreath{.rate_Hz = 100}.recording());
}

}  // namespace pftlab::testing
