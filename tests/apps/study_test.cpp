#include "apps/services/report/report.hpp"
#include "apps/services/study/views/result_tables.hpp"
#include "apps/services/tables/history.hpp"
#include "calibration/validation/validation.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/shared_data.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {
namespace {

const std::vector<Key> kWoman{
    {"sex", "female"}, {"age_y", "50"}, {"height_cm", "168"}, {"test_date", "2024-05-02"}};

Study study_of(std::vector<Recording> recordings, const std::vector<Key>& keys = {},
               const StudyRules& rules = {}) {
  recordings[0] = with_keys(with_keys(recordings[0], kWoman), keys);
  return analyse_study(recordings, rules);
}

Recording after(Recording recording) {
  return with_keys(std::move(recording), {{"phase", "post"}});
}

Study full_study(const std::vector<Key>& keys = {}) {
  return study_of({Blow{3.6, 1.3, 1, 0.04, 12}.as_flow(), after(Blow{3.7, 0.9}.as_flow()),
                   Dilution{.frc_L = 2.3}.recording(), BoxRun().recording()},
                  keys);
}

}  // namespace

TEST_CASE("Both FEV1/FVC and FEV1/VC are shown") {
  const Study study =
      study_of({Blow{.fvc_L = 3.8, .tau_s = 0.749}.as_volume(), slow_manoeuvre(3, 1.3)});
  CHECK(study.before().values.at("FEV1") == near(2.80, 0.005));
  CHECK_THAT(pdf_text(render_report(study, {})),
             Catch::Matches(R"([^]*FEV1/FVC +0\.74[^]*FEV1/VC +0\.65[^]*)"));
}

TEST_CASE("The box leads, trapped gas is reported, and the phases are graded apart") {
  const Study study = full_study();
  CHECK(study.before().method == VolumeMethod::plethysmography);
  CHECK(study.before().values.at("TLC") == near(5.5, 0.01));
  CHECK(study.before().values.at("trapped_gas") == near(0.7, 0.01));
  CHECK(study.after().values.at("FVC") == near(3.7, 0.01));
  CHECK(study.after().grades.size() == 2);
  CHECK(study.interpretation.pattern == Pattern::obstruction);
  CHECK(study.interpretation.response->significant());
}

TEST_CASE("Helium leads when the box gives nothing") {
  const Study study = study_of({Dilution().recording(), BoxRun{.pant_Hz = 3}.recording()});
  CHECK(study.before().method == VolumeMethod::dilution);
  CHECK(study.before().values.at("TLC") == near(5.7, 0.01));
  CHECK_THAT(pdf_text(render_report(study, {})), Contains("Withheld: FRC, TLC and RV"));
}

TEST_CASE("A spirometry standard brings its own bronchodilator criterion") {
  const std::vector recordings{Blow{3.0}.as_flow(), after(Blow{3.25}.as_flow())};
  CHECK_FALSE(study_of(recordings).interpretation.response->significant());
  CHECK(study_of(recordings, {}, {{"south-african"}}).interpretation.response->significant());
}

TEST_CASE("Recordings of two people, or one given twice, are refused") {
  const Recording blow = Blow().as_flow();
  CHECK_THROWS_WITH(study_of({blow, with_keys(Blow().as_flow(), {{"sex", "M"}})}),
                    Contains("of one person"));
  CHECK_THROWS_WITH(study_of({blow, blow}), Contains("given twice"));
}

TEST_CASE("An ordinary study fits one page, with real text") {
  ReportOptions options{
      {.lab = "Example lab", .letter_paper = GENERATE(false, true), .cm_h2o = true}};
  const std::string name =
      "Virtual <b>Пациентка</b> 仮想患者 Wolfeschlegelsteinhausenbergerdorff-Nguyễn";
  const std::string text = pdf_text(render_report(
      full_study({{"name", name}, {"simulated", "yes"}, {"comment", "Good effort."}}), options));
  CHECK(std::ranges::count(text, '\f') == 1);
  for (const char* words :
       {"<b>Пациентка</b>", "仮想患者", "Example lab", "PRELIMINARY", "SIMULATED", "GLI Global",
        "GLI 2021", "cmH2O·s/L", "Good effort.", "airflow obstruction", "Flow-volume"})
    CHECK_THAT(text, Contains(words));
}

TEST_CASE("A signature stands on the page of the words that it signs") {
  const Study study = full_study();
  std::string words = "An opinion.\n";
  for (int lines = 0; lines < 24; ++lines) {
    const std::string text =
        pdf_text(render_report(study, {.interpretation = words + "The last line.",
                                       .signature = Signature{"A Physician", "2024-05-03 10:00"}}));
    CHECK(text.find('\f', text.find("The last line.")) > text.find("Signed by"));
    words += "More of it.\n";
  }
}

TEST_CASE("A signed report has the physician's words, on as many pages as they need") {
  std::string words;
  for (int k = 0; k < 150; ++k) words += "Line " + std::to_string(k) + " of a long opinion.\n";
  const std::string text = pdf_text(render_report(
      full_study(),
      {.interpretation = words,
       .signature = Signature{"A Physician", "2024-05-03 10:00", 2, "Height corrected"}}));
  CHECK_THAT(text, Contains("Line 149") && Contains("Signed by A Physician") &&
                       Contains("Height corrected") && !Contains("PRELIMINARY"));
}

TEST_CASE("A height in metres gives no prediction, and the reason") {
  const Study study = study_of({Blow().as_flow()}, {{"height_cm", "1.75"}});
  CHECK_FALSE(study.interpretation.pattern);
  CHECK_FALSE(result_tables(study)[0].rows[0].prediction);
  CHECK_THAT(pdf_text(render_report(study, {})), Contains("is it in metres?"));
}

TEST_CASE("Optional pages show every trial and the trends") {
  const Study study = full_study();
  ReportOptions options{.pages = {"all"}};
  options.earlier = read_history(
      TextLines::from_text("history", "date,FEV1\n2020-05-02,2.5\n2022-05-02,2.2\n"), study.person);
  CHECK(*options.earlier[0].subject.age_y == near(46, 1e-9));
  const std::string text = pdf_text(render_report(study, options));
  for (const char* words : {"Blow 1", "Helium 1", "Shutter 1", "Resistance 1", "since 2022-05-02",
                            "a year (95 % interval", "FEV1Q"})
    CHECK_THAT(text, Contains(words));
}

TEST_CASE("Validation passes the built-in profiles, and fails a wrong answer") {
  const Test& forced = Registry::installed().test("forced");
  std::vector<Waveform> waveforms = built_in_waveforms();
  const Validation sound = validate(forced, waveforms);
  CHECK(sound.passed);
  CHECK_THAT(sound.report, Contains("not the sensor") && Contains("linearity"));
  waveforms[5].expected.set("FEV1", waveforms[5].expected.at("FEV1") * 1.05);
  CHECK_FALSE(validate(forced, waveforms).passed);
}

TEST_CASE("Validation passes the standard waveforms") {
  NEEDS_SHARED_DATA();
  const std::vector<Waveform> waveforms = waveforms_in(shared("recordings"));
  CHECK(waveforms.size() >= 52);
  const Validation validation = validate(Registry::installed().test("forced"), waveforms);
  CHECK_THAT(validation.report, !Contains("FAIL"));
}

}  // namespace pftlab::testing
