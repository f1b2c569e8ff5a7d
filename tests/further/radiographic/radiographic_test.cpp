#include "apps/services/report/report.hpp"
#include "apps/services/study/analysis/study.hpp"
#include "daq/recording/formats/readers.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {
namespace {

Recording films(const std::vector<Key>& keys) {
  const std::string text = "# test: radiographic\n# sex: male\n# age_y: 45\n# height_cm: 180\n";
  return with_keys(read_recordings(TextLines::from_text("films.txt", text)).front(), keys);
}

Recording areas(const char* lateral_cm2 = "370") {
  return films(
      {{"right_lung_cm2", "260"}, {"left_lung_cm2", "230"}, {"lateral_lung_cm2", lateral_cm2}});
}

Recording slices() {
  return films({{"slice_widths_cm", "26 26 26 26 26"},
                {"slice_depths_cm", "18, 18, 18, 18, 18"},
                {"slice_heights_cm", "5;5;5;5;5,0"},
                {"film_magnification", "1.1"},
                {"heart_L", "0.6"},
                {"domes_L", "0.5"},
                {"blood_L", "0.3"},
                {"tissue_L", "0.2"}});
}

}  // namespace

TEST_CASE("The worked examples of planimetry and of the ellipses come out") {
  CHECK(analysed("radiographic", {areas()}).values.at("TLC") == near(6.110, 1e-9));
  const Trial plain =
      analysed_one("radiographic", with_keys(slices(), {{"film_magnification", "1"}}));
  CHECK(plain.values.at("chest_volume") / 5 == near(1.838, 0.0005));
  CHECK(analysed("radiographic", {slices()}).values.at("TLC") ==
        near(5 * 1.838 / 1.331 - 1.6, 0.002));
  CHECK(analysed("radiographic", {with_keys(areas(), {{"planimetry_offset_mL", "1000"}})})
            .values.at("TLC") == near(6.310, 1e-9));
}

TEST_CASE("No coefficient of the ellipses is assumed") {
  const char* key = GENERATE("film_magnification", "heart_L", "domes_L", "blood_L", "tissue_L");
  CHECK_THROWS_WITH(analysed("radiographic", {with_keys(slices(), {{key, ""}})}), Contains(key));
}

TEST_CASE("Measurements that cannot be are named") {
  const auto refused = [](const Recording& recording, const Key& key, const char* cause) {
    CHECK_THROWS_WITH(analysed("radiographic", {with_keys(recording, {key})}), Contains(cause));
  };
  refused(slices(), {"slice_widths_cm", "260 260 260 260 260"}, "centimetres");
  refused(slices(), {"slice_widths_cm", "26 26"}, "2 widths, 5 depths");
  refused(slices(), {"right_lung_cm2", "260"}, "both areas and slices");
  refused(areas(), {"left_lung_cm2", "23000"}, "left_lung_cm2");
  refused(areas(), {"film_posture", "upside down"}, "film_posture");
  refused(films({}), {"heart_L", "1"}, "is missing");
}

TEST_CASE("A deformed chest and another distance give no TLC") {
  for (const Key& key : {Key{"chest_deformity", "yes"}, Key{"film_distance_cm", "100"}}) {
    const TestResult result = analysed("radiographic", {with_keys(areas(), {key})});
    CHECK(result.values.empty());
    CHECK(result.trials[0].status("TLC") == Status::rejected);
    CHECK(result.withheld.size() == 1);
  }
}

TEST_CASE("Two readings are averaged, and must agree within 5 %") {
  CHECK(analysed("radiographic", {areas(), areas("380")}).repeatable == true);
  const TestResult apart = analysed("radiographic", {areas(), areas("430")});
  CHECK(apart.repeatable == false);
  CHECK(apart.values.at("TLC") == near(6.365, 1e-9));
}

TEST_CASE("It is marked as an estimate, never leads, and decides no pattern") {
  const Study measured = analyse_study({areas(), BoxRun().recording()}, {});
  CHECK(measured.before().values.at("TLC") == near(5.5, 0.1));
  CHECK(measured.interpretation.statement("estimated_tlc") == nullptr);

  const Study small = analyse_study({areas("200"), Blow{3.2}.as_flow()}, {});
  CHECK(small.interpretation.pattern == Pattern::possible_restriction);
  REQUIRE(small.interpretation.statement("estimated_tlc") != nullptr);
  CHECK_THAT(pdf_text(render_report(small, {.pages = {"all"}})),
             Contains("Radiographic estimate") && Contains("only a measured TLC"));

  const Study impossible = analyse_study({areas("100"), Blow{5}.as_flow()}, {});
  CHECK_FALSE(impossible.before().values.has("TLC"));
}

}  // namespace pftlab::testing
