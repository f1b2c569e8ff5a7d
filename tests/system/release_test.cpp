#include <nlohmann/json.hpp>

#include "tests/support/checks.hpp"
#include "tests/support/scratch.hpp"

namespace pftlab::testing {
namespace {

std::string done_in(const Scratch& lab, const std::string& login, std::vector<std::string> words) {
  words.insert(words.begin(), {"env", "PFTLAB_HOME=" + lab.path().string(),
                               "PFTLAB_STATION=Virtual station", build_folder() / "bin/pftlab"});
  words.insert(words.end(), {"--user", login});
  const Outcome outcome = run(words, "only for the tests\nonly for the tests\n");
  INFO(outcome.err);
  REQUIRE(outcome.status == 0);
  return outcome.out;
}

/// A lab as each release left it. tests/db/frozen/make-release made it.
struct ReleasedLab {
  ReleasedLab() {
    REQUIRE(run({"tar", "-xzf",
                 source_folder() / "tests/db/frozen" /
                     (std::string(GENERATE("release-1", "release-2")) + ".tar.gz"),
                 "-C", home.path()})
                .status == 0);
  }

  static std::string in(const Scratch& lab, const std::string& login,
                        std::vector<std::string> words) {
    words.emplace_back("--virtual");
    return done_in(lab, login, std::move(words));
  }

  void check_study(const Scratch& lab) const {
    in(lab, "physician", {"study", "report", "1", "--out", lab / "now.pdf"});
    CHECK((read_file(lab / "now.pdf") == read_file(home / "signed.pdf")));
    CHECK_THAT(in(lab, "physician", {"study", "show", "1"}),
               Contains("Body plethysmography") && Contains("Helium dilution") &&
                   Contains("after bronchodilator") && !Contains("Not analysed"));
    for (const std::string format : {"hl7", "csv"})
      in(lab, "physician",
         {"exchange", "write", "1", "--format", format, "--out", lab / ("now." + format)});
    CHECK(read_file(lab / "now.csv") == read_file(home / "result.csv"));
    const auto body = [](const std::string& message) {
      return message.substr(message.find("PID|"));
    };
    CHECK((body(read_file(lab / "now.hl7")) == body(read_file(home / "result.hl7"))));
  }

  Scratch home;
};

}  // namespace

TEST_CASE_METHOD(ReleasedLab,
                 "Each release's store opens whole, and reports and exports the same") {
  CHECK_THAT(in(home, "administrator", {"db", "check"}), Contains("Sound"));
  check_study(home);
  // Its settings and calibrations are still in force.
  CHECK_THAT(in(home, "engineer", {"qc", "run", "syringe"}), Contains("passed"));
  in(home, "physician", {"study", "set", "1", "--set", "comment=Amended", "--revision", "7"});
  in(home, "physician", {"study", "report", "1", "--out", home / "draft.pdf"});
  CHECK_THAT(pdf_text(read_file(home / "draft.pdf")), Contains("cmH2O") && Contains("Virtual lab"));
}

TEST_CASE("A release's chain of backups restores whole, up to any of its days") {
  const auto [last, studies] = GENERATE(
      table<std::string, int>({{"002-2024-05-03T100000Z", 1}, {"004-2024-05-07T100000Z", 3}}));
  const Scratch old;
  REQUIRE(run({"tar", "-xzf", source_folder() / "tests/db/frozen/release-2-backups.tar.gz", "-C",
               old.path()})
              .status == 0);
  const Scratch home;

  CHECK_THAT(
      done_in(home, "administrator",
              {"db", "restore", old / ("backups/daily-2024-05-01T090000Z+" + last + ".changes")}),
      Contains("holds " + std::to_string(studies) + " stud"));
  CHECK_THAT(done_in(home, "administrator", {"db", "check"}), Contains("Sound"));
  for (int study = 1; study <= studies; ++study) {
    const std::string report = "signed-" + std::to_string(study) + ".pdf";
    done_in(home, "physician", {"study", "report", std::to_string(study), "--out", home / report});
    CHECK((read_file(home / report) == read_file(old / report)));
  }
}

TEST_CASE_METHOD(ReleasedLab, "Each release's study file and calibration file are read") {
  const Scratch other;
  for (const std::string role : {"administrator", "physician"})
    in(other, "administrator", {"account", "add", role, "--name", "Virtual", "--role", role});
  in(other, "physician", {"study", "import", home / "study.json"});
  check_study(other);

  in(home, "physician", {"record", "forced", "--override", "a test", "--out", home / "blow.csv"});
  const auto fvc_L = [&](const std::vector<std::string>& words) {
    return nlohmann::json::parse(run_pftlab(words).out)["values"]["FVC"].get<double>();
  };
  CHECK(fvc_L({"analyse", home / "blow.csv", "--json", "--calibration", home / "flow.toml"}) ==
        near(5.1, 0.15));
}

}  // namespace pftlab::testing
