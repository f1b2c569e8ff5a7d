#include <nlohmann/json.hpp>

#include "installation.hpp"

namespace pftlab::testing {
namespace {

/// An installation with the example plugin, and a virtual lab that keeps records.
struct WithExample : Installation {
  WithExample() {
    build_and_install("docs/example-plugin");
    for (const std::string role : {"administrator", "physician", "engineer"})
      as("administrator", {"account", "add", role, "--name", "Virtual " + role, "--role", role});
  }

  Outcome tried(const std::string& login, std::vector<std::string> words) const {
    words.insert(words.begin(), program);
    words.insert(words.end(), {"--virtual", "--user", login});
    return run(words, "only for the tests\nonly for the tests\n");
  }
  std::string as(const std::string& login, const std::vector<std::string>& words) const {
    const Outcome outcome = tried(login, words);
    INFO(words[0] << ' ' << words[1] << ": " << outcome.err);
    REQUIRE(outcome.status == 0);
    return outcome.out;
  }

  std::string revision(const std::string& number) const {
    const std::string shown = as("physician", {"study", "show", number});
    return std::to_string(std::stoi(shown.substr(shown.find("revision ") + 9)));
  }

  void make_signed_study(const std::string& number, const std::string& date,
                         const std::string& lungs) const {
    as("physician", {"study", "order", "V1", "--protocol", "smoking", "--set", "height_cm=174"});
    as("physician", {"record", "forced", "--study", number, "--patient", lungs});
    const Outcome live =
        tried("physician", {"record", "breath-co", "--study", number, "--patient", lungs});
    CHECK_THAT(live.err, Contains("\"Hold your breath\""));
    CHECK_THAT(live.out, Contains("Breath CO acceptable"));
    as("physician",
       {"study", "set", number, "--set", "test_date=" + date, "--revision", revision(number)});
    as("physician", {"study", "finish", number});
    as("physician", {"study", "sign", number, "--pages", "all", "--revision", revision(number)});
  }

  /// Every way of reading or exporting study 2, less what is new in each message.
  std::map<std::string, std::string> readings() const {
    std::map<std::string, std::string> all{
        {"text", as("physician", {"study", "show", "2"})},
        {"tables", as("physician", {"study", "compare", "2"})},
        {"json", as("physician", {"study", "show", "2", "--json"})}};
    as("physician", {"study", "report", "2", "--out", folder / "report.pdf"});
    all["pdf"] = read_file(folder / "report.pdf");
    for (const std::string format : {"hl7", "fhir", "csv"}) {
      as("physician", {"exchange", "write", "2", "--format", format, "--out", folder / format});
      all[format] = read_file(folder / format);
    }
    all["hl7"].erase(0, all["hl7"].find("PID|"));
    all["fhir"] = nlohmann::json::parse(all["fhir"])["entry"].dump();
    return all;
  }
};

}  // namespace

TEST_CASE_METHOD(WithExample,
                 "A plugin from outside runs live and is signed, and its study outlasts it") {
  done({program, "demo", "--protocol", "smoking", "--out", folder / "demo"});
  const auto demo = nlohmann::json::parse(read_file(folder / "demo/study.json"));
  CHECK(demo["values"]["eCO"].get<double>() == near(demo["truth"]["eCO"], 0.3));

  as("engineer", {"qc", "all"});
  CHECK_THAT(as("engineer", {"qc", "run", "co-zero", "--fault", "co-drift"}),
             Contains("CO cell has drifted"));
  CHECK_THAT(tried("physician", {"record", "breath-co", "--out", folder / "no.csv"}).err,
             Contains("co-zero failed"));
  as("engineer", {"qc", "run", "co-zero"});
  as("physician", {"patient", "add", "V1", "--name", "Virtual patient", "--born", "1958-02-20",
                   "--sex", "male"});
  make_signed_study("1", "2025-03-01", "healthy");
  make_signed_study("2", "2026-03-01", "copd");

  const auto with_plugin = readings();
  CHECK_THAT(pdf_text(with_plugin.at("pdf")),
             Contains("Breath carbon monoxide") && Contains("Example CO equation") &&
                 Contains("FEV1/FVC") && Contains("Breath CO is raised at 18 ppm") &&
                 Contains("ppm (+10.") && Contains("since 2025-03-01"));
  const auto json = nlohmann::json::parse(with_plugin.at("json"));
  CHECK(json["reference"]["eCO"]["z"].get<double>() == near(10, 0.2));
  CHECK(json["indices"]["eCO"]["unit"] == "ppm");
  CHECK_THAT(with_plugin.at("hl7"),
             Contains("eCO^Breath CO^L||18.") && Contains("|[ppm]^^UCUM|0.5-5.5|H|"));
  CHECK_THAT(with_plugin.at("fhir"), Contains(R"("code":"eCO")"));

  std::filesystem::remove(prefix / "lib/pftlab/plugins/libbreath_co.so");
  CHECK(tried("physician", {"record", "breath-co", "--out", folder / "no.csv"}).status == 2);
  for (const auto& [kind, text] : readings()) {
    INFO(kind);
    if (kind == "pdf")
      CHECK((text == with_plugin.at(kind)));
    else
      CHECK(text == with_plugin.at(kind));
  }
  as("engineer", {"qc", "export", "--out", folder / "logbook.pdf"});
  CHECK_THAT(pdf_text(read_file(folder / "logbook.pdf")), Contains("co-zero"));
}

}  // namespace pftlab::testing
