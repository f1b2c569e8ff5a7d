#include <QTemporaryDir>
#include <fstream>
#include <regex>
#include "db/backup/restore.hpp"
#include "db/backup/schedule.hpp"
#include "db/store/access/accounts.hpp"
#include "db/store/studies/study_file.hpp"
#include "served_lab.hpp"

namespace pftlab::testing {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;

void flip_a_bit(const fs::path& file, std::size_t place) {
  std::string bytes = read_file(file);
  bytes.at(place) = static_cast<char>(bytes.at(place) ^ 4);
  std::ofstream(file, std::ios::binary) << bytes;
}

/// Those in which a patient's name can be read.
std::set<std::string> plain_files_in(const fs::path& folder) {
  std::set<std::string> names;
  for (const fs::path& file : fs::recursive_directory_iterator(folder)) {
    if (fs::is_regular_file(file) && read_file(file).find("Virtual M") != std::string::npos)
      names.insert(file.filename());
  }
  return names;
}

}  // namespace

TEST_CASE_METHOD(ServedLab,
                 "A wiped home comes back whole from the backup and the recovery code alone") {
  const QTemporaryDir other_disk("/dev/shm/pftlab-test");
  const fs::path place = other_disk.path().toStdString();
  const Scratch lab;
  const std::string home = lab / "home";
  const auto in_lab = [&](const std::vector<std::string>& words, const std::string& typed) {
    const Outcome outcome = run(command_in(home, words), typed + '\n');
    INFO(outcome.out << outcome.err);
    REQUIRE(outcome.status == 0);
    return outcome.out;
  };
  const std::string greeting = in_lab({"account", "add", "both", "--name", "Virtual", "--role",
                                       "administrator,physician", "--backup-folder", place},
                                      kPassword);
  std::smatch code;
  REQUIRE(std::regex_search(greeting, code, std::regex("([0-9A-F]{4}-){7}[0-9A-F]{4}")));
  const std::map<std::string, std::string> files{{"wiring.toml", "# wired"},
                                                 {"phrases.txt", "A phrase"},
                                                 {"protocols/own.txt", "steps"},
                                                 {"profiles/own.txt", "columns"}};
  in_lab({"serve", "--once"}, "");
  for (const auto& [name, text] : files) lab.write("home/" + name, text);
  sign(finished_study());
  in_lab({"study", "import", folder.write("study.json", export_study(*physician, 1, true)),
          "--user", "both"},
         kPassword);
  change_settings(home, {{"store", "backup_hours", 0.0001}});
  std::this_thread::sleep_for(2s);
  in_lab({"serve", "--once"}, "");
  change_settings(home, {{"store", "backup_hours", 24.0}});
  CHECK_THAT(in_lab({"status"}, ""), Contains("It restores, and is on another disk"));
  CHECK(plain_files_in(place).empty());
  CHECK(plain_files_in(home) == std::set<std::string>{"lab.sqlite"});

  fs::remove_all(home);
  const fs::path latest = latest_backups_first(place).at(0);
  REQUIRE(latest.extension() == ".changes");
  CHECK(run(command_in(home, {"db", "restore", latest}), "not the password\n").status == 2);
  in_lab({"db", "restore", latest}, case_folded(code.str()));
  for (const auto& [name, text] : files) CHECK(read_file(fs::path(home) / name) == text);
  CHECK(Settings::read(home).backups.elsewhere == place);
  in_lab({"account", "recover", "both"}, code.str() + "\na new password");
  in_lab({"study", "report", "1", "--out", lab / "signed.pdf", "--user", "both"}, "a new password");
  CHECK((read_file(lab / "signed.pdf") == open_study(*physician, 1).reports.at(0).pdf));
  CHECK_THAT(in_lab({"db", "check"}, ""), Contains("Sound"));
}

TEST_CASE_METHOD(
    ServedLab, "Only an administrator's password opens a backup, and the plain file restores too") {
  sign(finished_study());
  const Scratch away;
  done({"db", "backup", away / "backup", "--user", "administrator"});
  const auto decrypt = [&](const std::string& home, const char* login) {
    return run(command_in(home, {"db", "decrypt", away / "backup", "--out", away / "plain.sqlite",
                                 "--user", login}),
               kPassword)
        .status;
  };
  CHECK(decrypt(away / "home", "physician") == 2);
  CHECK(decrypt(folder.path(), "physician") == 2);
  REQUIRE(decrypt(away / "home", "administrator") == 0);
  CHECK(read_file(away / "plain.sqlite").starts_with("SQLite format 3"));
  CHECK((fs::status(away / "plain.sqlite").permissions() & fs::perms::others_all) ==
        fs::perms::none);
  CHECK(run(command_in(away / "home",
                       {"db", "restore", away / "plain.sqlite", "--user", "administrator"}),
            kPassword)
            .status == 0);
}

TEST_CASE_METHOD(ServedLab,
                 "A released store is a backup that restores, and its first encrypted one opens "
                 "with an old password") {
  const Scratch old;
  const std::string released = read_file(
      source_folder() / ("tests/db/frozen/version-" + std::string(GENERATE("2", "3")) + ".sqlite"));
  const auto restores = [&](const std::string& backup, const std::string& home) {
    const Outcome outcome = run(
        command_in(old / home, {"db", "restore", backup, "--virtual", "--user", "administrator"}),
        kPassword);
    INFO(outcome.err);
    CHECK_THAT(outcome.out, Contains("holds 1 study"));
  };
  restores(old.write("backup.sqlite", released), "first");
  Database upgraded({old.write("second/virtual.sqlite", released), true});
  back_up(upgraded, old / "unattended");
  restores(old / "unattended", "third");
  for (const fs::path& file : fs::directory_iterator(old / "second")) {
    if (file.string().find(".version-") != std::string::npos) restores(file, "fourth");
  }
  CHECK(fs::exists(old / "fourth/virtual.sqlite"));
}

TEST_CASE_METHOD(ServedLab, "A flipped bit or a lost file in either place begins a new chain") {
  const BackupPlaces places{folder / "backups", folder / "elsewhere"};
  const fs::path& spoilt = GENERATE(true, false) ? places.local : places.elsewhere;
  const int harm = GENERATE(0, 1, 2, 3, 4);
  sign(finished_study());
  Moment now = system_time() - 100h;
  for (int day = 0; day < 3; ++day)
    CHECK(back_up_if_due(*database, places, 24h, now += 25h).notices.empty());
  const BackupChain chain = backup_chains(spoilt).at(0);
  REQUIRE(chain.size() == 3);
  if (harm == 0) flip_a_bit(chain[0].path, fs::file_size(chain[0].path) / 2);
  if (harm == 1) flip_a_bit(chain[0].path, 3);
  if (harm == 2) flip_a_bit(chain[2].path, 100);
  if (harm == 3) fs::resize_file(chain[1].path, fs::file_size(chain[1].path) - 21);
  if (harm == 4) fs::remove(places.local / chain[1].path.filename());
  INFO(harm << " in " << spoilt);
  CHECK_FALSE(backup_status(*database, places, now).fault.empty());
  const BackupOutcome outcome = back_up_if_due(*database, places, 24h, now += 25h);
  CHECK_THAT(outcome.notices.at(0).text(), Contains("a new chain") && Contains("daily-"));
  CHECK(backup_status(*database, places, now).fault.empty());
  CHECK_NOTHROW(
      restore(latest_backups_first(spoilt).at(0), {folder / "new/lab.sqlite"}, by_password));
}

TEST_CASE_METHOD(
    ServedLab,
    "The daily trial of a restore finds damage between two backups, and has it made good") {
  const BackupPlaces places{folder / "backups"};
  const Moment start = system_time() - 50h;
  const fs::path first = back_up_if_due(*database, places, 1000h, start).made;
  CHECK(prove_if_due(*database, places, start + 21h).empty());
  CHECK(backup_status(*database, places, start + 21h).proved == start + 21h);
  flip_a_bit(first, 5000);
  CHECK_THAT(prove_if_due(*database, places, start + 42h).text(), Contains("damaged"));
  CHECK(back_up_if_due(*database, places, 1000h, start + 42h).made.extension() == ".sqlite");
  renew_recovery_code(*administrator);
  CHECK(back_up_if_due(*database, places, 1000h, start + 43h).made.extension() == ".changes");
}

TEST_CASE_METHOD(ServedLab, "A place that cannot be reached is caught up later") {
  const BackupPlaces places{folder / "backups", folder.write("share", "not mounted") + "/lab"};
  const Moment start = system_time() - 30h;
  for (const auto age : {0h, 25h})
    CHECK_THAT(back_up_if_due(*database, places, 24h, start + age).notices.at(0).text(),
               Contains("only on this computer"));
  CHECK_THAT(backup_status(*database, places, system_time()).not_copied.text(),
             Contains("has not reached"));
  fs::remove(folder / "share");
  CHECK(back_up_if_due(*database, places, 24h, system_time()).made.empty());
  CHECK(latest_backups_first(places.elsewhere).size() == 2);
  CHECK_THAT(backup_status(*database, places, system_time()).not_copied.text(),
             Contains("same disk"));
}

TEST_CASE("The settings of backups mean one interval and one folder") {
  const Scratch home;
  const auto read = [&](const std::string& line) {
    home.write("settings.toml", "[store]\n" + line);
    return Settings::read(home.path());
  };
  CHECK(read("backup_hours = 0.5").backup_every == 30min);
  CHECK(read("backup_folder = 'copies'").backups.elsewhere == home / "copies");
  CHECK(read("backup_folder = '~/copies'").backups.elsewhere ==
        fs::path(QDir::homePath().toStdString()) / "copies");
  CHECK(read("backup_folder = 'backups/'").backups.elsewhere.empty());
  CHECK_THROWS_WITH(read("backup_folder = '~someone/copies'"), Contains("whole path"));
}

TEST_CASE_METHOD(ServedLab, "A restore keeps a leaver out, and uses no version twice") {
  const int number = finished_study();
  sign(number);
  done({"db", "backup", folder / "earlier", "--user", "administrator"});
  set_active(*administrator, "engineer", false);
  set_facts(*physician, seen(number), {{"comment", "Seen again"}});
  sign(number, "The first amendment");
  const bool is_store_lost = GENERATE(false, true);
  if (is_store_lost) {
    back_up_if_due(*database, {folder / "backups"}, 0h, system_time() + 2s);
    fs::remove(address.file);
  }
  CHECK_THAT(done({"db", "restore", folder / "earlier", "--user", "administrator"}),
             Contains("stays disabled") && Contains("Version 2"));
  Database restored(address);
  CHECK_THROWS_AS(Session(restored, "engineer", kPassword), Refused);
  done({"study", "sign", "1", "--amend", "The second", "--revision",
        std::to_string(read_study(restored, number).revision), "--user", "physician"});
  const StoredStudy study = read_study(restored, number);
  REQUIRE(study.reports.size() == 3);
  CHECK(study.reports[1].amendment == "The first amendment");
  CHECK(plain_files_in(folder.path()) == std::set<std::string>{"lab.sqlite"});
}

TEST_CASE_METHOD(ServedLab,
                 "A kill in a backup, a check or a restore leaves a store, and no copy of it") {
  for (int k = 0; k < 5; ++k) sign(finished_study());
  const Scratch away;
  done({"db", "backup", away / "backup", "--user", "administrator"});
  const std::string typed = away.write("password", kPassword);
  int left_something = 0;
  for (int round = 0; round < 36; ++round) {
    const std::array tasks{"restore", "verify", "backup"};
    std::vector<std::string> command =
        command_in(folder.path(), {"db", tasks.at(round % 3),
                                   away / (round % 3 == 2 ? std::to_string(round) : "backup"),
                                   "--user", "administrator"});
    command.insert(command.begin(), {"sh", "-c", R"(exec "$@" <"$0")", typed});
    const auto has_workbench = [&] {
      return std::ranges::any_of(fs::directory_iterator(folder.path()), [](const fs::path& one) {
        return one.filename().string().starts_with("working-copy");
      });
    };
    {
      Running running(command, away / "log");
      while (!has_workbench() && !running.has_ended(1)) {
      }
      running.has_ended(round % 3 == 0 ? 15 * round : round / 3);
    }
    left_something += plain_files_in(folder.path()).size() > 1 ? 1 : 0;
    CHECK_THAT(done({"db", "check"}), Contains("Sound"));
    CHECK(plain_files_in(folder.path()) == std::set<std::string>{"lab.sqlite"});
  }
  CHECK(left_something > 0);
  CHECK(plain_files_in(away.path()).empty());
}

}  // namespace pftlab::testing
