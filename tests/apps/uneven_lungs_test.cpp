#include <set>
#include "apps/services/report/report.hpp"
#include "apps/services/study/views/result_tables.hpp"
#include "apps/services/study/views/signed_study.hpp"
#include "apps/services/study/views/study_json.hpp"
#include "models/signal/statistics.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/drawn_breath.hpp"
#include "tests/support/drawn_washout.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/shared_data.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {
namespace {

Study uneven_study(const std::string& path, const std::vector<Key>& keys = {}) {
  return analyse_study({with_keys(shared_recording(path), keys)}, {});
}

TestResult gas_case(const std::string& name, const std::vector<Key>& keys = {}) {
  return uneven_study("cases/gas/" + name + ".csv", keys).sections.front().result;
}

Study gas_folder(const std::string& name) {
  std::vector<Recording> recordings;
  for (const auto& file : std::set<std::filesystem::path>(
           std::filesystem::directory_iterator(shared("cases/gas/" + name)), {}))
    recordings.push_back(shared_recording("cases/gas/" + name + "/" + file.filename().string()));
  return analyse_study(recordings, {});
}

bool shows_row(const Study& study, const std::string& index) {
  return std::ranges::any_of(result_tables(study), [&](const ResultTable& table) {
    return std::ranges::count(table.rows, index, &ResultRow::index) > 0;
  });
}

}  // namespace

TEST_CASE("The whole of an uneven lung is estimated as closely as is required") {
  NEEDS_SHARED_DATA();
  using Limits = std::array<double, 4>;
  const auto [set, index, limits_pct] =
      GENERATE(table<std::string, std::string, Limits>({{"helium", "FRC", {2, 3, 5.5, 7}},
                                                        {"nitrogen", "FRC", {3, 3, 5.5, 7}},
                                                        {"dlco", "TLCO", {2, 4, 7, 17}}}));
  const std::string folder = "bench/uneven-" + set + "/";
  std::map<std::string, std::vector<double>> squares;
  std::vector<double> widths_pct;
  for (const Row& truth : shared_rows(folder + "truth.csv")) {
    INFO(set << ' ' << truth.at("file"));
    const Study study = uneven_study(folder + truth.at("file"));
    const TestResult& result = study.sections.front().result;
    CHECK(result.trials.front().status(index) == Status::acceptable);
    const double whole = result.values.at(index + "_whole") / result.values.at(index) *
                         result.values.find("TLCO_unadjusted").value_or(result.values.at(index));
    CHECK(whole == near(truth.number(index), result.margins.at(index + "_whole")));
    squares[truth.at("severity")].push_back(std::pow(100 * (whole / truth.number(index) - 1), 2));
    widths_pct.push_back(100 * result.margins.at(index + "_whole") / whole);

    if (index != "FRC") continue;
    // An interval that is given holds the lung, and the estimate shows only in place of one.
    if (const auto margin = result.margins.find("FRC"))
      CHECK(result.values.at("FRC") == near(truth.number("FRC"), *margin));
    CHECK(shows_row(study, "FRC_whole") != result.margins.has("TLC"));
    CHECK((study.interpretation.statement("lower_bound") != nullptr) != result.margins.has("FRC"));
    if (truth.at("severity") == "healthy") CHECK(result.lower_bounds.empty());
    if (truth.at("severity") == "severe") CHECK_FALSE(result.lower_bounds.empty());
  }
  for (std::size_t k = 0; const char* severity : {"healthy", "mild", "moderate", "severe"}) {
    WARN(fmt::format("{} {}: {:.1f} %", set, severity, std::sqrt(mean(squares[severity]))));
    CHECK(std::sqrt(mean(squares[severity])) < limits_pct.at(k++));
  }
  WARN(fmt::format("{}: intervals of {:.1f} %", set, mean(widths_pct)));
  if (index == "FRC") CHECK(mean(widths_pct) < 11);
}

TEST_CASE("A lower bound gives no restriction, and its estimate no z-score") {
  NEEDS_SHARED_DATA();
  const std::vector<Key> tall{{"sex", "male"}, {"age_y", "40"}, {"height_cm", "196"}};
  const Recording blow = with_keys(Blow{.fvc_L = 3.4, .tau_s = 0.5}.as_flow(), tall);
  const Study study =
      analyse_study({blow, with_keys(shared_recording("bench/uneven-helium/07.csv"), tall)}, {});
  REQUIRE(study.interpretation.lows.tlc == true);
  CHECK(study.interpretation.pattern == Pattern::possible_restriction);
  CHECK_THAT(study.interpretation.draft(), Contains("lower bounds") && Contains("in the body box"));
  CHECK_FALSE(study.reading.references.score("TLC_whole", 6, study.person.subject));
  CHECK_THAT(pdf_text(render_report(study, {})),
             Contains("TLC, estimate") && Contains("simulations"));
}

TEST_CASE("The faults of gas transfer are corrected or named") {
  NEEDS_SHARED_DATA();
  const double sound = gas_case("transfer-sound").values.at("TLCO");
  CHECK(sound == near(7.61, 0.01));
  CHECK_FALSE(gas_case("late-top-up").values.has("TLCO"));
  const TestResult drifting = gas_case("co-zero-drifts");
  CHECK(drifting.values.at("TLCO") == near(sound, 0.03));
  CHECK(drifting.trials[0].finding("zero_moved") != nullptr);
  CHECK(gas_case("transfer-sound", {{"co_zero_pct", "0.01"}}).values.at("TLCO") ==
        near(sound, 0.01));
  const TestResult smoker = gas_case("smoker");
  CHECK(smoker.values.at("TLCO") == near(sound, 0.08));
  CHECK(smoker.values.at("exhaled_CO") == near(75, 10));
  CHECK_THAT(in_turn(smoker.remarks).text(), Contains("COHb about 12 %"));
  for (const char* index : {"TLCO", "VA", "KCO"})
    CHECK(Range{0.01, 0.1}.holds(smoker.margins.at(index) / smoker.values.at(index)));
}

TEST_CASE("The faults of a washout are corrected or named") {
  NEEDS_SHARED_DATA();
  for (const auto& [name, finding, status] :
       {std::tuple("washout-leaks-out", "outward_leak", Status::rejected),
        {"washout-from-rv", "started_off_level", Status::rejected},
        {"n2-zero-high", "nitrogen_zero", Status::usable},
        {"child-dead-space", "large_dead_space", Status::acceptable}}) {
    INFO(name);
    const TestResult result = gas_case(name);
    CHECK(result.trials[0].finding(finding) != nullptr);
    CHECK(result.trials[0].status("FRC") == status);
    if (status != Status::rejected) CHECK_FALSE(result.grades.contains("TLC"));
  }
  CHECK(gas_case("n2-zero-high").values.at("LCI") == near(5.6, 0.35));

  const auto remarks = [](const std::vector<Key>& keys) {
    return in_turn(
               uneven_study("field/n2-washout/washout-B.txt", keys).sections.front().result.remarks)
        .text();
  };
  CHECK_THAT(remarks({}), Contains("12 % high"));
  for (const char* mended : {"3.3.1", "3.10"})
    CHECK_THAT(remarks({{"spiroware_version", mended}}), !Contains("12 % high"));
}

TEST_CASE("Scond and Sacin are those that were drawn into the plateaus") {
  const auto [conductive, acinar] =
      GENERATE(table<double, double>({{0, 0}, {0.02, 0.08}, {0.06, 0.3}}));
  constexpr double kBreath_L = 0.9;
  const DrawnWashout lung{.delay_s = 0};
  Recording washout = lung.recording(40, kBreath_L);
  const Signal& flow = washout.raw("flow_L_s");
  Signal gas = washout.raw("n2_pct");
  double turnover = 0;
  double out_L = 0;
  for (std::size_t i = gas.index_at(28); i < gas.index_at(150); ++i) {
    if (flow[i] > 0 && out_L == 0) turnover += kBreath_L / lung.frc_L;
    out_L = flow[i] > 0 ? out_L + flow[i] * flow.period_s : 0;
    if (out_L > 0)
      gas.samples[i] *= 1 + (acinar + conductive * turnover) * (out_L - 0.725 * kBreath_L);
  }
  washout.set_channel("n2_pct", std::move(gas));
  const Values values = analysed_one("nitrogen", washout).values;
  CHECK(values.at("Scond") == near(conductive, 0.003, 0.1));
  CHECK(values.at("Sacin") == near(acinar, 0.01, 0.05));
}

TEST_CASE("A faulty circuit loses its own volumes, and not the gas transfer") {
  NEEDS_SHARED_DATA();
  const Study study = gas_folder("small-circuit");
  CHECK_FALSE(study.baseline().values.has("TLC"));
  CHECK(study.baseline().values.at("TLCO") == near(7.6, 0.1));
  CHECK(study.interpretation.pattern == Pattern::normal);
  CHECK_THAT(study.interpretation.draft(), Contains("lies under VA"));
}

TEST_CASE("Half-filled blows give no PD20, and a closing larynx is named") {
  NEEDS_SHARED_DATA();
  const DosingResult half = gas_folder("half-filled").dosing.value();
  CHECK_FALSE(half.positive);
  CHECK_THAT(half.outcome.text(), Contains("Repeat the blow"));
  const std::string draft = gas_folder("flat-inspiration").interpretation.draft();
  CHECK_THAT(draft, Contains("laryngeal obstruction"));
  CHECK_THAT(draft.substr(0, draft.find('\n')), Contains("inspiration became flat"));
}

TEST_CASE("A quiet breath among blows is no blow, and stops nothing") {
  const auto breath = [](double lasts_s) {
    return recording_of(
        "volume_L",
        [=](double time_s) {
          return 0.45 *
                 (1 - std::cos(std::numbers::pi * std::clamp((time_s - 1) / lasts_s, 0.0, 1.0)));
        },
        7, 200);
  };
  for (const double lasts_s : {0.8, 1.2, 2.0}) {
    INFO(lasts_s);
    const TestResult result = analysed(
        "forced", {Blow{.fvc_L = 4}.as_flow(), Blow{.fvc_L = 3.95}.as_flow(), breath(lasts_s)});
    CHECK(result.trials.back().status("FEV1") == Status::rejected);
    CHECK(result.next.action == NextStep::Action::another);
  }
}

}  // namespace pftlab::testing
