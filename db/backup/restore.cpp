#include "db/backup/restore.hpp"

#include <fcntl.h>
#include <unistd.h>
#include "db/backup/carry_over.hpp"
#include "db/backup/store_check.hpp"
#include "db/store/access/session.hpp"
#include "db/store/keys/key_ring.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

namespace fs = std::filesystem;

void carry_over_from(
    const std::function<void(const std::function<void(const StoreAddress&)>&)>& with_source,
    Database& restored, Restored& done) {
  try {
    with_source([&](const StoreAddress& address) {
      Database later(address);
      std::ranges::move(carry_over(later, restored), std::back_inserter(done.carried_over));
    });
  } catch (const std::runtime_error& problem) {
    done.carried_over.push_back(
        phrase("What was done after this backup cannot be read ({}). Check the accounts, and any "
               "reports that were amended since.",
               words_of(problem)));
  }
}

/// Under its own key if it can still tell that, so that its own administrators can open it.
void keep_replaced(const StoreAddress& target, Database& restored, const fs::path& aside) {
  std::optional<std::pair<LabKey, FileLabel>> own;
  try {
    Database old(target, Database::ReadOnly());
    own = {old.key(), FileLabel::of(old, old.key())};
  } catch (const std::exception&) {
    own = {restored.key(), FileLabel::of(restored, restored.key())};
  }
  encrypt_file(target.file, aside, own->first, own->second);
}

}  // namespace

Restored put_in_place(const WorkingCopy& copy, const StoreAddress& target,
                      const std::vector<fs::path>& later) {
  Restored done;
  const bool replaces = target.postgres.empty() && fs::exists(target.file);
  const std::string journal = target.file.string() + "-journal";
  {
    Database restored(copy.address());
    if (replaces) carry_over_from([&](const auto& take) { take(target); }, restored, done);
    for (const fs::path& backup : later)
      carry_over_from(
          [&](const auto& take) {
            take(WorkingCopy(backup, target.simulated, target.file.parent_path()).address());
          },
          restored, done);
    if (!target.postgres.empty()) {
      Database server(target);
      restored.copy_into(server);
      return done;
    }
    if (replaces) {
      done.replaced =
          fmt::format("{}.replaced-{}-{}", target.file.string(),
                      joined(split(to_string(system_time()), ":"), ""), new_uuid().substr(0, 4));
      done.replaced_contents = contents_of(target);
      keep_replaced(target, restored, done.replaced);
    }
    KeyRing(target).add(restored.key());
  }
  const int file = open(copy.address().file.c_str(), O_RDONLY | O_CLOEXEC);
  fsync(file);
  close(file);
  // Opening the old store has used up any journal that was sound. Another would spoil the new one.
  fs::remove(journal);
  // One step, so that a kill leaves the old store or the new.
  fs::rename(copy.address().file, target.file);
  return done;
}

Restored restore(const fs::path& backup, const StoreAddress& target, const Unlock& unlock) {
  const WorkingCopy copy(backup, target.simulated, target.file.parent_path(), unlock);
  if (const auto problems = check_store(copy.address()); !problems.empty())
    throw Failure(phrase("the backup is not sound: {}", in_turn(problems, "; ")));
  return put_in_place(copy, target);
}

Phrase contents_of(const StoreAddress& address) {
  try {
    Database database(address, Database::ReadOnly());
    const int count = database.query("SELECT COUNT(*) FROM studies").at(0).whole(0);
    return phrase(count == 1 ? "{} study, with work up to {}" : "{} studies, with work up to {}",
                  count, read_audit(database, "", 1).at(0).stamp.local());
  } catch (const std::exception&) {
    return "records that cannot be read";
  }
}

}  // namespace pftlab
