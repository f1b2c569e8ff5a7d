#include "db/store/access/sign_in.hpp"

#include "db/store/access/accounts.hpp"
#include "db/store/access/directory.hpp"
#include "db/store/keys/store_key.hpp"
#include "db/store/seals.hpp"

namespace pftlab {
namespace {

constexpr int kFreeTries = 3;
constexpr int kLongestWaitDoublings = 10;  // 17 minutes.

std::chrono::seconds wait_after(int failures) {
  return std::chrono::seconds(
      failures < kFreeTries ? 0 : 1 << std::min(failures - kFreeTries, kLongestWaitDoublings));
}

/// The verdicts are given in turn, and none during a wait, so that many tries at once gain nothing.
void count_try(Database& database, const std::string& login, bool matches, Stamp now) {
  database.transaction([&] {
    const auto rows = database.query(
        "SELECT failures, wait_until FROM accounts WHERE login = ? AND active = 1", {login});
    const auto left = rows.empty() ? Moment::duration() : rows[0].moment(1) - now.time;
    // A longer wait than was ever imposed comes from a clock that was ahead.
    if (left.count() > 0 && left <= wait_after(rows[0].whole(0)) + std::chrono::seconds(5))
      throw Refused(phrase("too many wrong passwords; try again in {} s",
                           std::chrono::ceil<std::chrono::seconds>(left).count()));
    // What was typed as an unknown login may well be a password.
    if (!matches && database.has_key())
      append_audit(database, {now, rows.empty() ? "unknown" : login, "failed to sign in"});
    if (rows.empty()) return;
    const int failures = matches ? 0 : rows[0].whole(0) + 1;
    database.query(
        "UPDATE accounts SET failures = ?, wait_until = ? WHERE login = ?",
        {failures, failures < kFreeTries ? Moment() : now.time + wait_after(failures), login});
  });
}

}  // namespace

Account authenticate(Database& database, const std::string& login, const std::string& password,
                     const std::function<Stamp()>& now) {
  const auto rows = database.query(
      "SELECT name, role, password_hash FROM accounts WHERE login = ? AND active = 1", {login});
  const std::string hash = rows.empty() ? "" : rows[0].text(2);
  const bool is_in_directory = hash == kInDirectory;
  const bool matches = is_in_directory
                           ? directory_accepts(database.address().directory, login, password)
                           : password_matches(hash, password);
  count_try(database, login, matches, now());
  if (!matches) throw Refused("the login or the password is wrong");
  if (!database.has_key()) fetch_key(database, login, password);
  const LabKey key = database.key();
  if (!account_is_sound(database, login))
    throw Refused(
        phrase("the account {} is damaged, or was changed outside pftlab; an administrator can "
               "mend the store",
               login));
  if (!is_in_directory && !find_slot(database, login)) {
    const KeySlot slot = key.locked_with(login, password);
    database.transaction([&] { write_slot(database, slot); });
  }
  return {login, rows[0].text(0), Roles::parse(rows[0].text(1)), true, is_in_directory};
}

}  // namespace pftlab
