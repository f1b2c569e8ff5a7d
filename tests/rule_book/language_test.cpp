#include <regex>
#include <set>

#include "apps/services/report/logbook.hpp"
#include "apps/services/report/report.hpp"
#include "apps/services/station/virtual_study.hpp"
#include "models/words/text.hpp"
#include "terminal.hpp"

namespace pftlab::testing {
namespace {

/// Every small letter outside a place for a value becomes a 0, so that only data keeps any.
std::string pseudo(const std::string& source) {
  std::string words = source;
  bool in_place = false;
  for (char& letter : words) {
    in_place = letter == '{' || (in_place && letter != '}');
    if (!in_place && std::islower(letter & 0xFF) != 0) letter = '0';
  }
  return words;
}

/// A lab whose language is that, in a file as a translator would hand it in.
struct PseudoLab : Terminal {
  PseudoLab() {
    const std::string made = home / "translations/pftlab_xx.ts";
    REQUIRE(run({source_folder() / "scripts/translations", "xx", made}).status == 0);
    const std::string offered = read_file(made);
    const std::regex entity("&0+;");
    std::string file = R"(<TS version="2.1" language="xx"><context><name>core</name>)";
    for (std::size_t at = offered.find("<source>"); at != std::string::npos;
         at = offered.find("<source>", at + 1)) {
      const std::string source = offered.substr(at + 8, offered.find("</source>", at) - at - 8);
      file += fmt::format("<message><source>{}</source><translation>{}</translation></message>\n",
                          source, std::regex_replace(pseudo(source), entity, "0"));
    }
    home.write("translations/pftlab_xx.ts", file + "</context></TS>");
    REQUIRE(run({"/usr/lib/qt6/bin/lrelease", "-silent", made}).status == 0);
    std::filesystem::remove(made);
    language = "xx";
  }

  /// The words that are left in `text`, but for units, ids and the names of things.
  std::string english_in(std::string text) const {
    const std::regex data(
        home.path().string() +
        R"(\S*|pftlab|Salbutamol 400 µg by spacer|asthma|healthy|physician|copd|fibrosis|-dirty|[Vv]irtual( patient \(\w+\)| technician| lab)?|\b[0-9a-f]{7,}\b|\w*_\w*|--[a-z-]+|'[^' ]*'|\b(mmol|min|ppm|turnovers|[Rr]aw|sRaw|s?Gaw|mmHg)\b)");
    text = std::regex_replace(text, data, " ");
    const std::regex word("[A-Za-z]*[a-z]{3,}");
    std::set<std::string> left;
    for (std::sregex_iterator found(text.begin(), text.end(), word), end; found != end; ++found)
      left.insert(found->str());
    return joined({left.begin(), left.end()});
  }

  Outcome plainly(Words words) const {
    words.insert(words.begin(), {"env", "PFTLAB_HOME=" + home.path().string(), "PFTLAB_LANGUAGE=xx",
                                 build_folder() / "bin/pftlab"});
    return run(words);
  }
};

}  // namespace

TEST_CASE_METHOD(PseudoLab,
                 "A translation leaves no English on a report, in an alarm or in an error") {
  for (const auto& [patient, protocol] : {std::pair("copd", "standard"),
                                          {"fibrosis", "volumes-dlco"},
                                          {"asthma", "methacholine"},
                                          {"healthy", "nitrogen"},
                                          {"healthy", "muscles"}}) {
    INFO(protocol);
    REQUIRE(
        plainly({"demo", "--patient", patient, "--protocol", protocol, "--out", home / protocol})
            .status == 0);
    CHECK_THAT(english_in(pdf_text(read_file(home.path() / protocol / "report.pdf"))),
               Catch::Equals(""));
  }
  Words report{"report", "--pages", "all", "--out", home / "all.pdf"};
  for (const std::filesystem::path& file :
       std::filesystem::recursive_directory_iterator(home / "standard")) {
    if (file.extension() == ".csv") report.push_back(file);
  }
  REQUIRE(plainly(report).status == 0);
  CHECK_THAT(english_in(pdf_text(read_file(home / "all.pdf"))), Catch::Equals(""));

  const Outcome alarm = tried({"record", "forced", "--fault", "stuck-flow", "--override", "0",
                               "--out", home / "alarm.csv"});
  CHECK_THAT(alarm.err, Contains("ALARM"));
  CHECK_THAT(english_in(alarm.err), Catch::Equals(""));

  admit("V1", "Virtual", {"test_date=2019-05-02"});
  for (const Words& words :
       std::vector<Words>{{"study", "add", "1", blow({{"patient_id", "V2"}})},
                          {"study", "add", "1", blow({{"birth_date", "03/04/1961"}})},
                          {"study", "add", "1", home.write("bad.csv", "time_s,flow_L_s\n0,x\n")},
                          {"study", "add", "1", home / "absent.csv"},
                          {"study", "show", "9"},
                          {"study", "sign", "1", "--revision", "1"},
                          {"study", "set", "1", "--set", "height_cm=x", "--revision", "1"},
                          {"study", "import", blow({})},
                          {"study", "add"},
                          {"study", "show", "1", "--0"},
                          {"record", "forced", "--study", "1"},
                          {"account", "add", "V", "--name", "V", "--role", "engineer"}})
    CHECK_THAT(english_in(refused(words)), Catch::Equals(""));
}

TEST_CASE_METHOD(PseudoLab, "The help of the commands is translated") {
  CHECK_THAT(plainly({"--help"}).out, Contains("N00 0 000000000 0000000 000000") &&
                                          !Contains("Usage") && !Contains("Subcommands") &&
                                          !Contains("exit"));
  CHECK_THAT(english_in(plainly({"patient", "edit", "--help"}).out),
             Catch::Equals("edit, patient"));
}

}  // namespace pftlab::testing
