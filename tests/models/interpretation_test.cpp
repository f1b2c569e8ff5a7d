#include "models/interpretation/interpretation.hpp"

#include "models/interpretation/trend.hpp"
#include "tests/support/checks.hpp"

namespace pftlab::testing {
namespace {

const Subject kMan{Sex::male, 55, 176};

/// The value that has this z-score in `kMan`.
double at_z(const char* index, double z) {
  const auto p = std::get<Prediction>(References().predict(index, kMan));
  return p.predicted * std::pow(1 + p.skewness * p.variation * z, 1 / p.skewness);
}

Measurements with_z(std::initializer_list<std::pair<const char*, double>> scores) {
  Measurements measured;
  for (const auto& [index, z] : scores) measured.values.set(index, at_z(index, z));
  return measured;
}

std::string pattern_of(Scheme scheme, Lows lows) {
  return std::string(to_string(read_chart(scheme, lows).pattern.value()));
}
bool says(const Measurements& measured, const char* id) {
  return interpret(kMan, measured, {}, {}).statement(id) != nullptr;
}

}  // namespace

TEST_CASE("Every cell of the pattern chart") {
  using Text = std::string;
  const auto [ratio, fvc, no_tlc, tlc_fine, tlc_low] =
      GENERATE(table<bool, bool, Text, Text, Text>({
          {false, false, "normal", "normal", "restriction"},
          {false, true, "possible-restriction", "non-specific", "restriction"},
          {true, false, "obstruction", "obstruction", "mixed"},
          {true, true, "obstruction", "obstruction", "mixed"},
      }));
  const Scheme scheme = Scheme::ers_ats_2022;
  CHECK(pattern_of(scheme, {ratio, fvc}) == no_tlc);
  CHECK(pattern_of(scheme, {ratio, fvc, false}) == tlc_fine);
  CHECK(pattern_of(scheme, {ratio, fvc, true}) == tlc_low);
  CHECK(pattern_of(Scheme::ats_ers_2005, {ratio, fvc, false}) ==
        (tlc_fine == "non-specific" ? "obstruction" : tlc_fine));
  CHECK(pattern_of(scheme, {ratio, fvc, true, VolumeMethod::dilution}) ==
        (ratio ? "obstruction" : "restriction"));
  CHECK(pattern_of(scheme, {ratio, fvc, true, VolumeMethod::single_breath}) == no_tlc);
  CHECK(read_chart(scheme, {ratio, fvc}).note.empty() != fvc);
}

TEST_CASE("Each severity boundary of 2022, on FEV1 but on TLC in restriction") {
  const auto [z, word] = GENERATE(table<double, std::string>({{-1.64, ""},
                                                              {-1.65, "mild"},
                                                              {-2.5, "mild"},
                                                              {-2.51, "moderate"},
                                                              {-4, "moderate"},
                                                              {-4.01, "severe"}}));
  CHECK(interpret(kMan, with_z({{"FEV1", z}, {"FVC", 0}, {"FEV1_FVC", -3}}), {}, {}).severity ==
        word);
  CHECK(interpret(kMan, with_z({{"FEV1", -5}, {"FVC", 0}, {"FEV1_FVC", 0}, {"TLC", z}}), {}, {})
            .severity == word);
}

TEST_CASE("Each severity boundary of 2005 and GOLD") {
  using Text = std::string;
  const auto [percent, in_2005, gold] =
      GENERATE(table<double, Text, Text>({{80, "mild", "GOLD 1"},
                                          {79.9, "mild", "GOLD 2"},
                                          {70, "mild", "GOLD 2"},
                                          {69.9, "moderate", "GOLD 2"},
                                          {60, "moderate", "GOLD 2"},
                                          {59.9, "moderately severe", "GOLD 2"},
                                          {50, "moderately severe", "GOLD 2"},
                                          {49.9, "severe", "GOLD 3"},
                                          {35, "severe", "GOLD 3"},
                                          {34.9, "very severe", "GOLD 3"},
                                          {30, "very severe", "GOLD 3"},
                                          {29.9, "very severe", "GOLD 4"}}));
  const Measurements measured{
      {{"FEV1", at_z("FEV1", 0) * percent / 100}, {"FVC", 4.5}, {"FEV1_FVC", 0.5}}};
  CHECK(interpret(kMan, measured, {}, {.scheme = Scheme::ats_ers_2005}).severity == in_2005);
  CHECK(interpret(kMan, measured, measured, {.scheme = Scheme::gold}).severity == gold);
  CHECK(interpret(kMan, measured, {}, {.scheme = Scheme::gold}).severity.empty());
}

TEST_CASE("GOLD gives no grade without obstruction") {
  const double fev1 = 0.65 * at_z("FEV1", 0);
  const Measurements measured{{{"FEV1", fev1}, {"FVC", fev1 / 0.82}, {"FEV1_FVC", 0.82}}};
  const Interpretation result = interpret(kMan, measured, measured, {.scheme = Scheme::gold});
  CHECK(result.severity.empty());
  CHECK_THAT(result.draft(), !Contains("GOLD"));
}

TEST_CASE("The 2005 chart takes the largest VC") {
  const Measurements measured{.values = {{"FEV1", 2.8}, {"FVC", 3.8}, {"FEV1_FVC", 2.8 / 3.8}},
                              .largest_slow_vc_L = 4.5};
  CHECK(interpret(kMan, measured, {}, {}).pattern == Pattern::normal);
  CHECK(interpret(kMan, measured, {}, {.scheme = Scheme::ats_ers_2005}).pattern ==
        Pattern::obstruction);
}

TEST_CASE("The descriptions follow the headline, each with its reasons") {
  CHECK(says(with_z({{"FEV1", -2}, {"FVC", -1}, {"FEV1_FVC", -1}}), "low_fev1"));
  CHECK(says(with_z({{"FVC", -3}, {"FEV1_FVC", 0}, {"TLC", -3}, {"RV_TLC", 0}}),
             "simple_restriction"));
  CHECK(says(with_z({{"FVC", -3}, {"FEV1_FVC", 0}, {"TLC", -3}, {"RV_TLC", 2}}),
             "complex_restriction"));
  CHECK(says(with_z({{"FVC", 0}, {"FEV1_FVC", -3}, {"TLC", 0}, {"RV_TLC", 2}}), "air_trapping"));
  CHECK(says(with_z({{"FVC", 0}, {"FEV1_FVC", -3}, {"TLC", 2}, {"RV_TLC", 2}}), "hyperinflation"));
  CHECK(says(with_z({{"FVC", 0}, {"FEV1_FVC", 0}, {"TLC", 2}, {"RV_TLC", 0}}), "large_lungs"));
  CHECK(says({{{"Raw", 0.45}}}, "raised_resistance"));
  CHECK(says({{{"trapped_gas", 0.9}, {"FRC", 5}}}, "trapped_gas"));
  CHECK(says({{{"FEV1_PEF", 12}, {"FEF50_FIF50", 1.4}}}, "central_airway"));
  CHECK_FALSE(says({{{"FEV1_PEF", 7}, {"FEF50_FIF50", 1.4}}}, "central_airway"));
  CHECK(says(with_z({{"FVC", 0}, {"FEV1_FVC", -1.6}}), "near_limit"));
  CHECK_FALSE(says(with_z({{"FVC", -1.6}, {"FEV1_FVC", -3}}), "near_limit"));

  const Interpretation mixed = interpret(
      kMan, with_z({{"FEV1", -3}, {"FVC", -2}, {"FEV1_FVC", -2}, {"TLC", -2}, {"RV_TLC", 2}}), {},
      {});
  for (const Statement& statement : mixed.statements) CHECK_FALSE(statement.reasons.empty());
  CHECK_THAT(text_of(mixed.statements[0].reasons[0]),
             Contains("FEV1/FVC") && Contains("below its lower limit"));
}

TEST_CASE("The sentence on quality is made from the grades") {
  Measurements measured = with_z({{"FEV1", 0}, {"FVC", 0}, {"FEV1_FVC", 0}});
  const char grade = GENERATE('A', 'B', 'C', 'D', 'E', 'U', 'F');
  measured.grades = {{"FEV1", 'A'}, {"FVC", grade}};
  const std::string text = interpret(kMan, measured, {}, {}).statement("quality")->text.text();
  CHECK((text.find("met the standards") != std::string::npos) == (grade == 'A'));
  CHECK_THAT(text, Contains(std::string("grade ") + grade));
}

TEST_CASE("A bronchodilator response must exceed its limit") {
  const auto responds = [](const ResponseCriterion& criterion, double before, double after) {
    return judge_response(criterion, {{"FEV1", before}}, {{"FEV1", after}}, {{"FEV1", 3.0}})
        .significant();
  };
  CHECK_FALSE(responds(kResponse2022, 2, 2.300));
  CHECK(responds(kResponse2022, 2, 2.301));
  CHECK_FALSE(responds(kResponse2005, 1, 1.2));
  CHECK_FALSE(responds(kResponse2005, 2, 2.24));
  CHECK(responds(kResponse2005, 2, 2.241));
  CHECK_FALSE(responds(kResponse1993, 2, 2.36));
  CHECK(responds(kResponse1993, 2, 2.361));
  CHECK(judge_response(kResponse2022, {{"FEV1", 2}}, {{"FEV1", 3}}, {}).changes.empty());
}

TEST_CASE("Trends give the change, the yearly decline and the scores") {
  using namespace std::chrono;
  const auto visit = [](int year_number, double fev1) {
    return Visit{year(year_number) / 5 / 1, {Sex::male, year_number - 1970, 176}, {{"FEV1", fev1}}};
  };
  const std::vector visits{visit(2024, 3.0), visit(2020, 3.4), visit(2022, 3.23)};
  const Trend trend = trend_of("FEV1", visits, References());
  CHECK(*trend.change == near(-0.23, 1e-9));
  CHECK(*trend.change_in_z < 0);
  CHECK(*trend.per_year == near(-0.1, 1e-9));
  CHECK(*trend.per_year_margin == near(12.706 * 0.00866, 1e-3));
  CHECK_FALSE(trend.change_score);
  CHECK(*change_score(-0.78, -1.6, 14, 0.25) == near(-2.17, 0.01));
  CHECK_FALSE(change_score(0, -1, 19, 0.1));
  CHECK(*fev1_quotient(1, {Sex::female, 70, 160}) == near(2.5, 1e-9));
  CHECK_FALSE(fev1_quotient(1, {Sex::female, 10, 140}));
}

}  // namespace pftlab::testing
