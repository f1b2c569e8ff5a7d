#include "models/reference/gli_tables.hpp"
#include "models/reference/published.hpp"
#include "models/reference/references.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/shared_data.hpp"

namespace pftlab::testing {
namespace {

std::string reason(const Predicted& predicted) {
  return std::holds_alternative<Phrase>(predicted) ? std::get<Phrase>(predicted).text()
                                                   : "predicted";
}

}  // namespace

TEST_CASE("The splines keep to GLI's published curves") {
  NEEDS_SHARED_DATA();
  for (const auto& [set, file] :
       {std::pair("gli-global", "gli2022"), {"gli-2012", "gli2012"}, {"gli-2021", "gli2021"}}) {
    double worst = 0;
    for (const Row& row : shared_rows(std::string("reference/") + file + "_splines.csv")) {
      for (const char parameter : {'L', 'M', 'S'}) {
        const auto curve = std::ranges::find_if(gli_curves(), [&](const GliCurve& one) {
          return one.set == set && one.parameter == parameter && one.index == row.at("index") &&
                 to_string(one.sex) == row.at("sex");
        });
        const double fitted = curve == gli_curves().end() ? 0 : curve->at(row.number("age"));
        worst = std::max(worst, std::abs(fitted - row.number(parameter + std::string("spline"))));
      }
    }
    CHECK(worst <= 0.0002);
  }
}

TEST_CASE("Predictions agree with other implementations and with the official calculator") {
  NEEDS_SHARED_DATA();
  const std::map<std::string, const EquationSet*> sets{{"gli2022", &gli_global()},
                                                       {"gli2012", &gli_2012()},
                                                       {"gli2021", &gli_2021()},
                                                       {"nhanes3", &nhanes3()},
                                                       {"ecsc1993", &ecsc_1993()}};
  const std::string file = GENERATE("expected_values.csv", "official_calculator_values.csv");
  std::size_t compared = 0;
  for (const Row& row : shared_rows("reference/" + file)) {
    if (!sets.contains(row.at("set"))) continue;
    const Subject subject{parse_sex(row.at("sex")), row.number("age_y"), row.number("height_cm"),
                          parse_group(row.at("group"))};
    if (!plausible_height(*subject.height_cm, *subject.age_y)) continue;
    const std::string& index = row.at("index");
    const Predicted predicted = sets.at(row.at("set"))->predict(index, subject);
    INFO(row.at("set") << ' ' << index << ' ' << row.at("sex") << ' ' << row.at("age_y") << ' '
                       << row.at("height_cm") << ' ' << row.at("peer"));
    REQUIRE(reason(predicted) == "predicted");
    const auto& prediction = std::get<Prediction>(predicted);
    const double unit =
        index == "RV_TLC" || (index.starts_with("FEV1_") && !row.at("set").starts_with("gli")) ? 100
                                                                                               : 1;
    const double rounding = row.at("peer") == "official_paper" ? 0.02
                            : row.at("peer") == "official"     ? 0.00051
                                                               : 1e-6;
    const auto agrees = [&](const char* column, double value, double margin, double share) {
      if (!row.at(column).empty())
        CHECK(value == near(row.number(column),
                            rounding + std::max(margin, share * std::abs(row.number(column)))));
    };
    agrees("predicted", unit * prediction.predicted, 0.001, 0.0005);
    agrees("lln", unit * prediction.lln, 0.001, 0.0005);
    agrees("uln", unit * prediction.uln, 0.001, 0.0005);
    if (!row.at("measured").empty())
      agrees("z", prediction.z(row.number("measured") / unit), 0.005, 0.002);
    ++compared;
  }
  CHECK(compared > 450);
}

TEST_CASE("ECSC 1993 follows its table 6 for every index") {
  NEEDS_SHARED_DATA();
  for (const Row& row : shared_rows("reference/ecsc1993_coefficients.csv")) {
    const auto prediction = std::get<Prediction>(
        ecsc_1993().predict(row.at("index"), {parse_sex(row.at("sex")), 20, 170}));
    const double unit = row.at("unit") == "%" ? 100 : 1;
    const double expected =
        row.number("b0") + 1.7 * row.number("b_height_m") + 25 * row.number("b_age");
    CHECK(unit * prediction.lln == near(expected - row.number("rsd_x_1_64"), 1e-9));
    CHECK(prediction.z((expected - row.number("rsd")) / unit) == near(-1, 1e-9));
  }
}

TEST_CASE("ECSC's ethnic factors scale FEV1 and FVC") {
  const auto fev1 = [](const char* group) {
    return ecsc_1993().predict("FEV1", {Sex::male, 40, 180, parse_group(group)});
  };
  CHECK(std::get<Prediction>(fev1("")).predicted == near(4.09, 1e-9));
  CHECK(std::get<Prediction>(fev1("african_american")).predicted == near(0.87 * 4.09, 1e-9));
  CHECK_THAT(reason(fev1("se_asian")), Contains("no factor"));
}

TEST_CASE("No prediction is made for a subject that the equations do not cover") {
  const References global;
  CHECK_THAT(reason(global.predict("FEV1", {Sex::male, 40, 1.75})), Contains("metres"));
  CHECK_THAT(reason(global.predict("FEV1", {parse_sex("U"), 40, 175})), Contains("sex"));
  CHECK_THAT(reason(global.predict("FEV1", {parse_sex(""), 40, 175})), Contains("sex"));
  CHECK(parse_sex("Male") == Sex::male);
  CHECK_THAT(reason(global.predict("TLC", {Sex::male, 85, 175})), Contains("5 to 80"));
  CHECK_THAT(reason(References("gli-2012").predict("FEV1", {Sex::male, 40, 175})),
             Contains("needs a group"));
  CHECK_THAT(reason(References("ecsc-1993").predict("FVC", {Sex::female, 40, 185})),
             Contains("145 to 180"));
  CHECK(References("nhanes3").set_for("TLC")->id == "gli-2021");
  CHECK(References("ecsc-1993").set_for("TLC")->id == "ecsc-1993");
}

TEST_CASE("What the chosen equations lack comes from Kuster, Cherniack and ECSC") {
  const Subject man{Sex::male, 50, 175};
  const Subject woman{Sex::female, 50, 165};
  const auto of = [](const char* index, const Subject& subject) {
    return std::get<Prediction>(References().predict(index, subject));
  };
  CHECK(of("PEF", man).predicted == near(10.60, 0.005));
  CHECK(of("PEF", man).lln == near(7.56, 0.005));
  CHECK(of("PEF", woman).predicted == near(7.62, 0.005));
  CHECK(of("PEF", woman).lln == near(5.55, 0.005));
  CHECK_FALSE(of("PEF", man).has_z());
  CHECK(of("MVV", man).predicted == near(129.9, 0.05));
  CHECK(of("MVV", woman).predicted == near(99.8, 0.05));
  CHECK(of("FEV1_VC", man).predicted == near(0.7821, 1e-4));
  CHECK(of("FRC_TLC", man).predicted == near(0.543, 1e-4));
  CHECK(References().score("sRaw", 1.3, man)->high());
  CHECK_FALSE(References().score("PEF", 15, man)->high());
  CHECK(References("ecsc-1993").score("PEF", 8, man)->prediction.predicted == near(8.745, 1e-3));
  for (const char* index : {"MVV", "PEF", "Raw"})
    CHECK_FALSE(References().score(index, 1, {Sex::male, 9, 134}));
}

TEST_CASE("Height from arm span goes by age, sex and group") {
  CHECK(height_from_arm_span(180, {Sex::male, 50, {}, "caucasian"}) == near(177.0, 0.05));
  CHECK(height_from_arm_span(180, {Sex::male, 50}) == near(180 / 1.03, 1e-9));
  CHECK(height_from_arm_span(170, {Sex::female, 50, {}, "seasian"}) == near(170 / 1.01, 1e-9));
  CHECK(height_from_arm_span(134, {Sex::male, 9}) == 134);
}

}  // namespace pftlab::testing
