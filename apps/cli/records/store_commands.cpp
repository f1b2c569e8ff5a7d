#include "apps/cli/commands.hpp"
#include "apps/cli/terminal/store_options.hpp"
#include "apps/services/station/service.hpp"
#include "daq/recording/files.hpp"
#include "db/backup/home_files.hpp"
#include "db/backup/mending.hpp"
#include "db/backup/restore.hpp"
#include "db/store/keys/store_key.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

struct AdminOptions {
  StoreOptions store;
  std::string target;
  std::string out;
  unsigned accepted = 0;
  std::string reason;
  bool with_damage = false;
};

/// One secret, asked for once: it may open a backup, and it says who restores that.
class Keyholder {
 public:
  explicit Keyholder(const StoreOptions& options) : login_(options.login()) {}

  LabKey unlock(const std::vector<KeySlot>& locked) {
    const auto opened = unlock_any(locked, secret(), login_);
    if (!opened)
      throw Refused(
          "that is neither the recovery code, nor an administrator's password of the day of this "
          "backup");
    if (login_.empty()) login_ = opened->second.holder;
    return opened->first;
  }
  Unlock as_unlock() {
    return [this](const std::vector<KeySlot>& locked) { return unlock(locked); };
  }

  /// The store itself may be past signing in to, so the backup's own accounts decide.
  void vouch(const WorkingCopy& copy, const std::string& what) {
    Database database(copy.address());
    if (const auto slot = find_slot(database, ""); slot && LabKey::unlock(*slot, secret())) {
      who_ = "recovery code";
      return note(database, what);
    }
    if (login_.empty()) throw InputError("say who you are, with --user LOGIN or PFTLAB_USER");
    Session session(database, login_, secret());
    note_maintenance(session, what);
    who_ = session.account().login;
  }
  void note(Database& database, const std::string& what) const {
    append_audit(database, {Stamp::at(system_time()), who_, std::string(name_of(Action::maintain)),
                            "", what});
  }

 private:
  const std::string& secret() {
    if (!secret_)
      secret_ =
          read_password(login_.empty() ? "An administrator's password, or the recovery code"
                                       : phrase("Password for {}, or the recovery code", login_));
    return *secret_;
  }

  std::string login_;
  std::string who_;
  std::optional<std::string> secret_;
};

void give_verdict(const std::vector<Phrase>& problems) {
  if (!problems.empty()) throw Failure(in_turn(problems, "\npftlab: "));
  print(
      worded("Sound: the structure, the audit chain, every recording and every signed report.\n"));
}

void check_own_store(const AdminOptions& options) {
  const StoreAddress address = options.store.address();
  give_verdict(check_store(address));
  if (!address.simulated) note_damage(Settings::read(home_folder()).backups.local, {});
}

/// Its messages name the backup, since the copy is gone when they are read.
std::vector<Phrase> problems_of(const WorkingCopy& copy, const std::string& backup) {
  std::vector<Phrase> problems = check_store(copy.address());
  for (Phrase& problem : problems) problem = phrase("{}: {}", backup, problem.without_asides());
  return problems;
}

void verify_backup(const AdminOptions& options) {
  Keyholder holder(options.store);
  give_verdict(problems_of(WorkingCopy(options.target, options.store.address().simulated,
                                       home_folder(), holder.as_unlock()),
                           options.target));
}

void mend(const AdminOptions& options) {
  OpenStore store(options.store, options.store.address());
  const BackupPlaces places = store.settings().backups;
  if (options.accepted > 0)
    accept_study(store.session, static_cast<int>(options.accepted), options.reason);
  std::vector<std::filesystem::path> backups;
  if (!options.target.empty()) {
    if (!std::filesystem::is_regular_file(options.target))
      throw InputError(options.target, 0, "there is no such file");
    backups = files_of_backup(options.target);
  }
  const Mending mending =
      mend_store(store.session, store.database, backups.empty() ? places.files() : backups);
  for (const Phrase& line : mending.mended) print(worded("Mended this fault: {}\n", line));
  if (!store.session.simulated()) note_damage(places.local, mending.left);
  if (!mending.left.empty()) {
    std::vector<Phrase> left = words_of(mending.left);
    for (Phrase& fault : left) fault = phrase("no backup mends this: {}", fault);
    give_verdict(left);
  }
  print(worded("The store is sound.\n"));
}

void backup(const AdminOptions& options) {
  OpenStore store(options.store);
  note_maintenance(store.session, "backup to " + options.target);
  for (const Damage& damage : back_up(store.database, options.target))
    notify(
        phrase("the store is damaged, and so is its copy: {}; see 'pftlab db mend'", damage.what));
  print(worded("The verified backup is in {}\n", options.target));
}

void decrypt_backup(const AdminOptions& options) {
  if (std::filesystem::exists(options.out))
    throw InputError(options.out, 0, "exists already, and is not overwritten");
  const StoreAddress own = options.store.address();
  Keyholder holder(options.store);
  const WorkingCopy copy(options.target, own.simulated, home_folder(), holder.as_unlock());
  // Signing in would upgrade it, and it may be wanted for the program that wrote it.
  const Workbench bench(home_folder());
  std::filesystem::copy_file(copy.address().file, bench / "as-it-was.sqlite");
  const std::string what = fmt::format("decrypted {} to {}", options.target, options.out);
  holder.vouch(copy, what);
  try {
    if (is_set_up(own)) {
      Database store(own);
      holder.note(store, what);
    }
  } catch (const std::runtime_error& problem) {
    notify(phrase("this could not be noted in the audit trail: {}", words_of(problem)));
  }
  std::filesystem::copy_file(bench / "as-it-was.sqlite", options.out);
  print(worded("{} is an SQLite file that is not encrypted. Delete it when you are done.\n",
               options.out));
}

/// The latest regular backup in each place may know of more than the one that is restored.
std::vector<std::filesystem::path> later_backups(const std::filesystem::path& restored) {
  const BackupPlaces places = Settings::read(home_folder()).backups;
  std::vector<std::filesystem::path> later;
  for (const auto& folder :
       {places.local, places.elsewhere, std::filesystem::absolute(restored).parent_path()}) {
    const std::vector<std::filesystem::path> files = latest_backups_first(folder);
    const auto is_the_same = [&](const std::filesystem::path& other) {
      return other.filename() == files.front().filename();
    };
    if (!files.empty() && !is_the_same(restored) && std::ranges::none_of(later, is_the_same))
      later.push_back(files.front());
  }
  return later;
}

void restore_backup(const AdminOptions& options) {
  const bool simulated = options.store.address().simulated;
  if (service_is_running(home_folder(), simulated))
    throw Failure("stop the service first, since it has the store open");
  Keyholder holder(options.store);
  const WorkingCopy copy(options.target, simulated, home_folder(), holder.as_unlock());
  const std::vector<Phrase> problems = problems_of(copy, options.target);
  for (const Phrase& problem : problems) notify(problem);
  if (!problems.empty() && !options.with_damage)
    throw Failure(
        "the backup is not sound; try another, or add --with-damage and then run 'pftlab db mend'");
  const Phrase contents = contents_of(copy.address());
  holder.vouch(copy, "restored from " + options.target);
  if (const auto files = put_back_home_files(copy.enclosures(), home_folder()); !files.empty())
    print(worded("Put back: {}.\n", joined(files)));
  const Restored done = put_in_place(
      copy, options.store.address(),
      simulated ? std::vector<std::filesystem::path>() : later_backups(options.target));
  print(worded("Restored. The store now holds {}.\n", contents));
  for (const Phrase& line : done.carried_over) print(worded(line) + "\n");
  if (!done.replaced.empty())
    print(worded("What was there held {}. It is kept in {}\n", done.replaced_contents,
                 done.replaced.string()));
}

void move_to_server(const AdminOptions& options) {
  const StoreAddress from = options.store.address();
  if (!from.postgres.empty() || from.simulated)
    throw InputError("only a real lab that is still in SQLite can be moved");
  OpenStore store(options.store);
  note_maintenance(store.session, "moved to PostgreSQL");
  const StoreAddress to{from.file, false, options.target};
  Database server(to);
  store.database.copy_into(server);
  give_verdict(check_store(to));
  const BackupPlaces places = store.settings().backups;
  back_up(store.database,
          places.local / ("by-hand-before-the-move-" + new_uuid().substr(0, 8) + ".sqlite"));
  change_settings(home_folder(), {{"store", "postgres", options.target}});
  keep_only_quality_records(store.database);
  print(
      worded("The lab was moved. Now put this in settings.toml at every other "
             "station:\n\n[store]\npostgres = \"{}\"\n",
             options.target));
}

void sync(const AdminOptions& options) {
  OpenStore store(options.store, options.store.address());
  if (!store.report_catching_up()) throw Failure("some trials still wait");
  if (!store.back_up_daily(true))
    throw Failure("the trials are stored, but there is no new backup");
}

void confirm_clock(const AdminOptions& options) {
  OpenStore store(options.store, options.store.address());
  store.session.confirm_clock();
  print(worded("The clock is taken as right: {}.\n", store.session.now().local()));
}

}  // namespace

void declare_store(Command program) {
  const auto options = std::make_shared<AdminOptions>();
  Command database = program.group("db", "Check, back up and move the records");
  const auto add = [&](const char* name, const char* summary, void (*action)(const AdminOptions&),
                       const char* argument = nullptr, const char* help = "") {
    Command command = database.add(name, summary);
    command.runs([options, action] { action(*options); });
    if (argument != nullptr) command.option(argument, "", options->target, help);
    options->store.declare(command);
    return command;
  };
  add("check", "Check the store; needs no sign-in, and shows no record", check_own_store);
  add("mend", "Take what is damaged from a backup", mend, "FILE",
      "The backup; by default the regular ones")
      .option("--accept", "STUDY", options->accepted,
              "Take this study as it now stands, and flag it, where no backup has it")
      .option("--reason", "TEXT", options->reason, "Why it is accepted");
  add("backup", "Copy the store, while it is in use, to one encrypted and verified file", backup,
      "FILE!");
  add("verify", "Check a backup", verify_backup, "FILE!");
  add("decrypt", "Write a backup as a plain SQLite file", decrypt_backup, "FILE!")
      .option("--out!", "FILE", options->out, "Where to write it");
  add("restore", "Put a backup in the store's place", restore_backup, "FILE!")
      .flag("--with-damage", options->with_damage, "Even if some of its records are damaged");
  add("move", "Copy the lab from SQLite to an empty PostgreSQL database", move_to_server,
      "CONNECTION!", "Such as 'host=server dbname=pftlab user=pftlab'");
  add("confirm-clock", "Say that the clock is right, although it is behind the records",
      confirm_clock);
  add("sync", "Store the trials that wait in the spool, and back up if that is due", sync);
}

}  // namespace pftlab
