#include "db/store/access/accounts.hpp"
#include "db/store/server_options.hpp"
#include "served_lab.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {
namespace {

namespace fs = std::filesystem;

/// Debian's slapd on loopback, with one person.
struct LabWithDirectory : ServedLab {
  void start(const std::string& certificate) {
    slapd.reset();
    fs::create_directories(folder / "directory");
    const std::string settings = folder.write(
        "slapd.conf",
        fmt::format("include /etc/ldap/schema/core.schema\nTLSCertificateFile "
                    "{0}/{1}.pem\nTLSCertificateKeyFile {0}/{1}.private\nallow bind_anon_dn\n"
                    "database ldif\nsuffix \"o=virtual\"\ndirectory {0}/directory\nrootdn "
                    "\"cn=nurse,o=virtual\"\nrootpw \"from the directory\"\n",
                    folder.path().string(), certificate));
    fs::remove(folder / "slapd.log");
    slapd.emplace(
        std::vector<std::string>{"/usr/sbin/slapd", "-d", "stats", "-f", settings, "-h", url},
        folder / "slapd.log");
    REQUIRE(soon([&] {
      return read_file(folder / "slapd.log").find("slapd starting") != std::string::npos;
    }));
  }

  Outcome as_nurse(const std::string& password) const {
    return pftlab({"study", "list", "--user", "Nurse"}, password + '\n');
  }

  std::string url;
  std::optional<Running> slapd;
};

}  // namespace

TEST_CASE_METHOD(
    LabWithDirectory,
    "The hospital's directory checks a password over TLS, and a local administrator always works") {
  issue_certificates(folder);
  url = fmt::format("{}://127.0.0.1:{}", GENERATE(as<std::string>(), "ldaps", "ldap"), free_port());
  folder.write(
      "settings.toml",
      fmt::format(
          "[directory]\nurl = '{}'\nuser = 'cn={{}},o=virtual'\nauthority = 'authority.pem'\n",
          url));
  done({"account", "add", "nurse", "--name", "Virtual nurse", "--role", "technician", "--role",
        "administrator", "--directory", "--user", "administrator"});
  CHECK(pftlab({"account", "add", "a,o=b", "--name", "Virtual", "--role", "technician",
                "--directory", "--user", "administrator"})
            .status == 2);
  start("hospital");
  CHECK(as_nurse("from the directory").err.empty());
  for (const char* wrong : {"", "something else"})
    CHECK_THAT(as_nurse(wrong).err, Contains("password is wrong"));
  CHECK_THAT(
      pftlab({"account", "disable", "administrator", "--user", "nurse"}, "from the directory\n")
          .err,
      Contains("without the directory"));
  for (const char* certificate : {"stranger", "misnamed"}) {
    start(certificate);
    CHECK_THAT(as_nurse("from the directory").err, Contains("not trusted"));
    CHECK_THAT(read_file(folder / "slapd.log"), !Contains("BIND"));
  }
  slapd.reset();
  CHECK_THAT(as_nurse("from the directory").err, Contains("cannot be reached"));
  CHECK_THAT(done({"account", "list", "--user", "administrator"}),
             Contains("technician, administrator"));
}

TEST_CASE_METHOD(ServedLab, "An account has what any of its roles may, until one is taken away") {
  set_roles(*administrator, "engineer", Roles::parse("engineer, Physician"));
  Session both(*database, "engineer", kPassword);
  const int number = finished_study();
  CHECK(both.may(Action::wire));
  CHECK_NOTHROW(open_study(both, number));
  set_roles(*administrator, "engineer", Role::engineer);
  CHECK_THROWS_AS(open_study(both, number), Refused);
  CHECK_THROWS_WITH(set_roles(*administrator, "administrator", Role::physician),
                    Contains("one administrator must be left"));
  CHECK_THROWS_AS(Roles::parse("service"), InputError);
}

TEST_CASE_METHOD(ServedLab, "A file about a patient is private, and --out destroys nothing") {
  sign(finished_study());
  const Scratch out;
  const auto mode = [&](const std::string& name) {
    return static_cast<int>(fs::status(out / name).permissions());
  };
  for (int again = 0; again < 2; ++again) {
    done({"study", "report", "1", "--out", out / "report.pdf", "--user", "physician"});
    CHECK(mode("report.pdf") == 0600);
  }
  fs::create_directory(out / "shared");
  fs::permissions(out / "shared", fs::perms::set_gid, fs::perm_options::add);
  done({"exchange", "write", "1", "--format", "hl7", "--out", out / "shared/result", "--user",
        "physician"});
  CHECK(mode("shared/result") == 0640);

  const std::string blow = to_text(Blow().as_flow());
  const std::string history = out.write("history.csv", "date,FEV1\n2020-01-01,3\n");
  for (const std::string& precious :
       {out.write("a.csv", blow), history, folder / "lab.sqlite", folder / "lab.key"}) {
    const std::string before = read_file(precious);
    CHECK(pftlab({"report", "--out", precious, out.write("b.csv", blow), "--history", history,
                  "--set", "test_date=2024-01-01"})
              .status == 2);
    CHECK((read_file(precious) == before));
    if (precious != history)
      CHECK_THAT(pftlab({"study", "export", "1", "--out", precious, "--user", "physician"}).err,
                 Contains("would be overwritten"));
  }
}

TEST_CASE_METHOD(ServedLab,
                 "recover gives a study its trial, and writes nothing without a sign-in") {
  const int number = order_study(*technician, "V1", {}, {});
  folder.write("spool/1.csv", "# study: 1\n# trial_id: one\n" + to_text(Blow().as_flow()));
  folder.write("spool/2.csv", to_text(Blow().as_flow()));
  CHECK(pftlab({"recover", "--out", folder / "saved"}).status == 2);
  CHECK_FALSE(fs::exists(folder / "saved"));
  done({"recover", "--out", folder / "saved", "--user", "technician"});
  CHECK(open_study(*technician, number).trials.size() == 1);
  CHECK(std::distance(fs::directory_iterator(folder / "saved"), {}) == 1);
  CHECK(count("audit WHERE detail = 'recovered the spool'") == 1);
}

TEST_CASE("A database server on a network must prove its name") {
  for (const char* checked :
       {"host=server dbname=lab", "host=server sslmode=require", "host=server sslmode=prefer",
        "postgresql://lab@server/lab", "host=127.0.0.1 sslmode=require",
        "host=localhost hostaddr=192.0.2.1"})
    CHECK_THAT(server_options(checked), Contains("sslmode='verify-full'"));
  for (const char* spared :
       {"host=localhost", "host=server sslmode=disable", "host=server sslmode=verify-ca"})
    CHECK_THAT(server_options(spared), !Contains("verify-full"));
  CHECK_THROWS_WITH(server_options("password='a secret"), !Contains("secret"));
}

TEST_CASE_METHOD(
    ServedLab,
    "A move to a server leaves no patient behind, and a second station gets the key by a sign-in") {
  sign(finished_study());
  const Postgres shared;
  done({"db", "move", shared.connection(), "--user", "administrator"});
  CHECK(read_file(address.file).find("Virtual M") == std::string::npos);
  CHECK_THAT(done({"study", "list", "--user", "physician"}), Contains("Virtual M"));
  const Scratch second;
  second.write("settings.toml", read_file(folder / "settings.toml"));
  CHECK_THAT(run(command_in(second.path(), {"serve", "--once"})).err,
             Contains("does not have the key"));
  CHECK_THAT(
      run(command_in(second.path(), {"study", "list", "--user", "technician"}), kPassword).out,
      Contains("Virtual M"));
  CHECK(run(command_in(second.path(), {"serve", "--once"})).status == 0);
}

}  // namespace pftlab::testing
