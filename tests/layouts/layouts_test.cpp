#include <regex>
#include "apps/services/report/document.hpp"
#include "apps/services/station/language.hpp"
#include "apps/services/station/sample_study.hpp"
#include "apps/services/station/virtual_study.hpp"
#include "apps/services/study/views/study_json.hpp"
#include "daq/recording/files.hpp"
#include "models/words/text.hpp"
#include "printed_words.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/typed.hpp"

namespace pftlab::testing {

namespace {

struct InALab {
  InALab() {
    setenv("PFTLAB_HOME", home.path().c_str(), 1);
    start_headless_qt();
    Registry::installed();
  }
  ~InALab() { speak({}, {}); }

  Study virtual_study(const char* patient, const Protocol& protocol) const {
    const Scratch folder;
    virtual_lab::VirtualLab lab({});
    Station station(lab, {folder.path(), "Virtual technician"});
    commission(station, lab, folder.path(), inputs_for(protocol, lab.info()));
    return run_virtual_study(station, lab, virtual_lab::find_patient(patient), protocol,
                             folder.path());
  }

  /// With those that are only typed, and with words as long as users type them.
  Study with_every_test() const {
    Protocol protocol = find_protocol("oscillometry");
    protocol.stages[0].tests.clear();
    for (const auto& test : Registry::installed().tests())
      protocol.stages[0].tests.push_back(test.get());
    std::vector<Recording> recordings{typed_values("rebreathing", {{"RV", 3.9}}),
                                      typed_values("radiographic", {{"TLC", 7.5}})};
    for (const Section& section : virtual_study("copd", protocol).sections)
      std::ranges::copy(section.recordings, std::back_inserter(recordings));
    for (Recording& recording : recordings) {
      recording.set(std::vector<Key>{
          {"name",
           "Virtual-Patient von der Langen Namensliste, Vorname Zweitname Drittname Viertname "
           "Fünftname"},
          {"comment", "Coughed at first. " + std::string(150, 'x')},
          {"medication",
           "Tiotropium 18 µg, budesonide with formoterol, bisoprolol, and many more besides"},
          {"condition", "copd"},
          {"technician",
           "Virtual technician with a very long double-barrelled name, and a colleague"}});
    }
    return analyse_study(recordings, {});
  }

  /// Every layout, in both languages, on both papers.
  void check_in_print(const Study& study, const std::string& name) const {
    for (const char* language : {"en", "de"}) {
      use_languages(home.path(), "en", language);
      for (const std::string& layout : layout_names(home.path())) {
        for (const bool is_letter : {false, true}) {
          const std::string which =
              fmt::format("{}-{}-{}-{}", name, layout, language, is_letter ? "letter" : "a4");
          INFO(which);
          ReportOptions options{{"Virtual lab", "", is_letter},
                                {},
                                study.earlier,
                                {},
                                Signature{"Virtual physician", "2027-01-02 09:30"},
                                find_layout(home.path(), layout)};
          options.layout.head = "Virtual hospital · Ward 0";
          options.layout.foot = "A foot of the lab's own";
          if (layout == kUsualLayout && !is_letter) options.pages = {"all"};
          const std::string pdf = render_report(study, options);
          if (const char* shots = std::getenv("PFTLAB_SHOTS"))
            write_whole_file(std::filesystem::path(shots) / (which + ".pdf"), pdf);
          CHECK_THAT(joined(flaws_in_print(pdf)), Catch::Equals(""));

          // An index, a version and a standard's clause keep their points.
          static const std::regex pointed(R"((^|[^\w.])\d+\.\d+(?![\w.]))");
          std::smatch found;
          if (const std::string text = pdf_text(pdf);
              language == std::string("de") && std::regex_search(text, found, pointed))
            FAIL_CHECK("a decimal point: " << text.substr(
                           std::max<std::ptrdiff_t>(0, found.position() - 60), 120));
        }
      }
    }
  }

  Scratch home;
};

}  // namespace

TEST_CASE_METHOD(InALab, "With every test, no layout clips or overprints a word") {
  check_in_print(with_every_test(), "every");
}

TEST_CASE_METHOD(InALab, "Nor does one with earlier visits, or with a challenge") {
  check_in_print(sample_study(), "visits");
  check_in_print(virtual_study("asthma", find_protocol("methacholine")), "challenge");
}

TEST_CASE_METHOD(InALab,
                 "A full study's summary and the patient's page are one page each, and are PDF/A") {
  const Study study = sample_study();
  for (const char* language : {"en", "de"}) {
    use_languages(home.path(), "en", language);
    for (const char* layout : {"summary", "patient"})
      CHECK(pages_in(render_report(study, {.letterhead = {.letter_paper = true},
                                           .earlier = study.earlier,
                                           .layout = find_layout({}, layout)})) == 1);
  }
  const std::string file =
      home.write("report.pdf", render_report(study, {.pages = {"all"}, .earlier = study.earlier}));
  std::string jars;
  for (const char* jar : {"preflight", "pdfbox2", "fontbox2", "xmpbox", "commons-logging",
                          "javax.activation", "jaxb-api"})
    jars += fmt::format("/usr/share/java/{}.jar:", jar);
  CHECK_THAT(run({"java", "-cp", jars, "org.apache.pdfbox.preflight.Validator_A1b", file}).out,
             Contains("is a valid PDF/A-1b file"));
}

TEST_CASE_METHOD(InALab, "A layout that lists nothing still has all that must be there") {
  const Recording doubted = typed_values("forced", {{"FEV1", 1.5}, {"FVC", 4}},
                                         {{"name", "Virtual, One"},
                                          {"patient_id", "12.5"},
                                          {"sex", "male"},
                                          {"age_y", "50"},
                                          {"height_cm", "175"},
                                          {"calibration_doubt", "The syringe check failed"}});
  const Study study = analyse_study({doubted, typed_values("blood-gas", {{"PaO2", 22}})}, {});
  ReportOptions options{.signature = Signature{"Virtual physician", "2027-01-02 09:30"},
                        .layout = parse_layout("bare.toml", "title = 'Bare'")};
  CHECK_THAT(pdf_text(render_report(study, options)),
             Contains("Virtual, One") && Contains("airflow obstruction") &&
                 Contains("needs the FiO2") && Contains("syringe check failed") &&
                 Contains("Signed by") && !Contains("LLN"));
  options.interpretation = "My own first line.\nMy second line.";
  CHECK_THAT(pdf_text(render_report(study, options)), Contains("My second line."));

  use_languages(home.path(), "en", "de");
  CHECK_THAT(pdf_text(render_report(study, options)),
             Contains("12.5") && Contains("02.01.2027 09:30"));
  CHECK_THAT(study.interpretation.draft(), Contains("1,50 L"));
  CHECK_THAT(worded(study.interpretation.words()), Contains("1.50 L"));
  CHECK_THAT(to_json(study), Contains("airflow obstruction") && !Contains("1,50"));
}

TEST_CASE_METHOD(InALab, "A layout chooses its rows and columns, and a fault in it is named") {
  const Study study = analyse_study(
      {typed_values("forced", {{"FEV1", 3.1}, {"FVC", 4.2}, {"PEF", 8}}, man_of(50))}, {});
  const Layout layout = parse_layout("own.toml",
                                     "title = 'Own'\nsections = ['Results']\nrows = ['fev1', "
                                     "'FVC']\ncolumns = ['percent', 'predicted']");
  CHECK_THAT(pdf_text(render_report(study, {.layout = layout})),
             Catch::Matches(R"([\s\S]*% pred +Pred\.\s+FEV1[^\n]*\s+FVC[\s\S]*)") &&
                 !Contains("8.00") && !Contains("LLN"));
  CHECK_THAT(find_layout({}, "summary").rows,
             Catch::Contains(std::vector<std::string>{"R5", "PCF", "walk_oxygen", "FeNO", "FiO2"}));
  CHECK(to_toml(parse_layout("again.toml", to_toml(layout))) == to_toml(layout));
  CHECK_THROWS_WITH(parse_layout("own.toml", "title = 'Own'\nrows = ['FEV9']"),
                    Contains("line 2") && Contains("not an index"));
  CHECK_THROWS_WITH(find_layout(home.path(), "brief"), Contains("summary"));
  CHECK(report_file_name("../A 12/7", "2027-01-02") == "A-12-7_2027-01-02.pdf");
}

TEST_CASE_METHOD(InALab, "Blood gases stay in kPa where resistance is in cmH2O") {
  const Study study = analyse_study({typed_values("blood-gas", {{"PaO2", 9.4}}, man_of(50))}, {});
  CHECK_THAT(pdf_text(render_report(study, {{.cm_h2o = true}})), !Contains("cmH2O"));
}

}  // namespace pftlab::testing
