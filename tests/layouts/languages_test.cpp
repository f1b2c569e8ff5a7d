#include "apps/services/report/document.hpp"
#include "apps/services/station/language.hpp"
#include "modules/api/procedure.hpp"
#include "modules/host/registry.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/scratch.hpp"

namespace pftlab::testing {

TEST_CASE("The German lacks no text, and keeps every value") {
  const std::string script = source_folder() / "scripts/check-translation";
  std::string catalogue = read_file(source_folder() / "translations/pftlab_de.po");
  const Outcome whole = run({script, source_folder() / "translations/pftlab_de.po"});
  CHECK_THAT(whole.out + whole.err, Catch::Equals(""));

  catalogue.replace(catalogue.find("msgid \"Keep blowing"), 11, "msgid \"Stop");
  catalogue.replace(catalogue.find("Ihr Ergebnis ist {}"), 19, "Ihr Ergebnis");
  const Scratch folder;
  CHECK_THAT(run({script, folder.write("spoilt.po", catalogue)}).out,
             Contains("missing: 'Keep blowing'") && Contains("mismatched: 'Your result is {}.'"));
}

TEST_CASE("Every cue of every test comes in every language of the cues") {
  start_headless_qt();
  const Scratch home;
  CHECK(cue_languages(home.path()).size() == 6);
  CHECK(languages(home.path()) == QStringList{"en", "de"});
  const DeviceInfo device{.inputs = Inputs::all_but({}), .outputs = Outputs::all_but({})};
  for (const char* code : {"de", "fr", "es", "tr", "ar"}) {
    const Language language = load_translation(home.path(), code).language;
    for (const auto& test : Registry::installed().tests()) {
      const Procedure procedure = test->procedure(device, {}).value_or(Procedure());
      for (const Step& step : procedure.steps) {
        const Phrase cue = patient_text(step.prompt.cue);
        INFO(code << ": " << cue.text());
        CHECK((cue.empty() || cue.text(language) != cue.text()));
      }
    }
  }
}

TEST_CASE("Only figures take the German form, and users' text stays as it is") {
  start_headless_qt();
  const Language german = load_translation({}, "de").language;
  for (const auto& [data, shown] :
       {std::pair("-2.50", "-2,50"),
        {"3.10 L", "3,10 L"},
        {"2027-01-02", "02.01.2027"},
        {"2026-03-04, 2027-01-02 09:30", "04.03.2026, 02.01.2027 09:30"},
        {"0.2.0", "0.2.0"},
        {"took 2.5 mg at home", "took 2.5 mg at home"},
        {"FEV0.5", "FEV0.5"},
        {"1234-56-78", "1234-56-78"}})
    CHECK(Phrase::verbatim(data).text(german) == shown);
}

TEST_CASE("The commands stay English on a German desktop, and word a report as they are asked") {
  const Scratch home;
  const auto demo = [&](std::vector<std::string> more) {
    more.insert(more.begin(), {"env", "PFTLAB_HOME=" + home.path().string(), "LANG=de_DE.UTF-8",
                               "LANGUAGE=de", build_folder() / "bin/pftlab", "demo", "--protocol",
                               "spirometry", "--out", home / "demo"});
    return run(more);
  };
  CHECK_THAT(demo({}).out, Contains("airflow obstruction"));
  CHECK_THAT(demo({"--language", "de"}).out,
             Contains("obstruktive Ventilationsstörung") && Contains("The simulated report is in"));
  CHECK_THAT(read_file(home / "demo/study.json"), !Contains("Ventilationsstörung"));
  CHECK_THAT(demo({"--language", "fr"}).err, Contains("use en, de"));
}

}  // namespace pftlab::testing
