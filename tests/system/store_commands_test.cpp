#include "tests/support/checks.hpp"
#include "tests/support/scratch.hpp"

namespace pftlab::testing {
namespace {

const std::string kTyped = "only for the tests\nonly for the tests\n";

Outcome as(const std::string& login, std::vector<std::string> arguments) {
  arguments.insert(arguments.end(), {"--virtual", "--user", login});
  return run_pftlab(arguments, kTyped);
}

std::string done(const std::string& login, const std::vector<std::string>& arguments) {
  const Outcome outcome = as(login, arguments);
  INFO(arguments[0] << ' ' << arguments[1] << ": " << outcome.err);
  REQUIRE(outcome.status == 0);
  return outcome.out;
}

std::string revision() {
  const std::string shown = done("technician", {"study", "show", "1"});
  return std::to_string(std::stoi(shown.substr(shown.find("revision ") + 9)));
}

}  // namespace

TEST_CASE("A second helium trial waits, unless a reason is given") {
  for (const std::string role : {"administrator", "technician"})
    done("administrator", {"account", "add", role, "--name", "Virtual " + role, "--role", role});
  done("administrator", {"account", "add", "engineer", "--name", "Virtual", "--role", "engineer"});
  done("engineer", {"qc", "all"});
  done("technician", {"patient", "add", "V1", "--name", "Virtual patient", "--sex", "male"});
  done("technician", {"study", "order", "V1", "--set", "height_cm=178"});
  done("technician", {"record", "helium", "--study", "1"});
  const Outcome soon = as("technician", {"record", "helium", "--study", "1"});
  CHECK(soon.status == 2);
  CHECK_THAT(soon.err, Contains("to wash out"));
  CHECK_THAT(done("technician", {"record", "helium", "--study", "1", "--early", "must leave"}),
             Contains("before the wait was over: must leave"));
}

TEST_CASE("Four roles take a study from its order to a restored backup") {
  const Scratch folder;
  CHECK_THAT(as("anyone", {"study", "list"}).err, Contains("no account yet"));
  for (const std::string role : {"administrator", "technician", "physician", "engineer"})
    done("administrator", {"account", "add", role, "--name", "Virtual " + role, "--role", role});
  CHECK_THAT(as("physician", {"qc", "all"}).err, Contains("may not calibrate"));
  done("engineer", {"qc", "all"});
  done("technician", {"patient", "add", "V1", "--name", "Virtual patient", "--born", "1984-02-20",
                      "--sex", "male"});
  CHECK_THAT(done("technician", {"study", "order", "V1", "--set", "height_cm=178"}),
             Contains("Study 1"));
  CHECK_THAT(done("technician", {"record", "forced", "--study", "1", "--mistake", "cough"}),
             Contains("cough"));
  CHECK_THAT(done("technician", {"record", "forced", "--study", "1"}),
             Contains("1 of 3 are acceptable"));
  done("technician",
       {"study", "overrule", "1", "1.FVC=rejected:coughed twice", "--revision", revision()});
  done("technician", {"study", "finish", "1"});

  CHECK_THAT(done("engineer", {"study", "list"}), Contains("awaiting-reading") && !Contains("V1"));
  CHECK_THAT(done("engineer", {"qc", "run", "syringe", "--fault", "gain-error"}),
             Contains("study 1") && !Contains("V1"));
  CHECK(as("technician", {"study", "sign", "1", "--revision", revision()}).status == 2);
  CHECK_THAT(as("physician", {"study", "sign", "1", "--revision", "1"}).err,
             Contains("someone has changed it"));
  CHECK_THAT(done("physician", {"study", "compare", "1", "--set", "reference=ecsc-1993"}),
             Contains("GLI Global") && Contains("ECSC 1993"));
  CHECK_THAT(as("physician", {"study", "sign", "1", "--revision", revision()}).err,
             Contains("is in doubt"));
  done("physician", {"study", "sign", "1", "--revision", revision(), "--despite-doubt"});
  done("physician", {"study", "report", "1", "--out", folder / "signed.pdf"});
  CHECK_THAT(pdf_text(read_file(folder / "signed.pdf")), Contains("Signed by Virtual physician") &&
                                                             Contains("Virtual technician") &&
                                                             Contains("coughed twice"));

  CHECK_THAT(done("administrator", {"audit", "study 1"}),
             Contains("overrule a verdict") && Contains("sign a report") && Contains("refused"));
  done("administrator", {"db", "backup", folder / "copy.sqlite"});
  done("administrator", {"db", "verify", folder / "copy.sqlite"});
  const std::string backup = read_file(folder / "copy.sqlite");
  std::filesystem::permissions(folder / "copy.sqlite", std::filesystem::perms::owner_read);
  done("administrator", {"db", "restore", folder / "copy.sqlite"});
  CHECK((read_file(folder / "copy.sqlite") == backup));
  CHECK_THAT(done("administrator", {"db", "check"}), Contains("Sound"));
  CHECK_THAT(done("physician", {"study", "list"}), Contains("signed"));
}

}  // namespace pftlab::testing
