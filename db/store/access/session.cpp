#include "db/store/access/session.hpp"

#include <fmt/core.h>

#include "db/store/access/accounts.hpp"
#include "models/study/admission.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

constexpr std::array<std::string_view, 4> kRoles{"technician", "physician", "engineer",
                                                 "administrator"};
constexpr const char* kFailedSignIn = "failed to sign in";
constexpr int kFreeTries = 3;
constexpr int kLongestWaitDoublings = 10;  // 17 minutes.

struct Permission {
  std::string_view name;
  std::string_view roles;  ///< Their initials.
};

// In the order of Action.
constexpr auto kPermissions = std::to_array<Permission>({
    {"find patients", "tpa"},
    {"edit a patient", "tp"},
    {"merge patients", "pa"},
    {"order a study", "tp"},
    {"list studies", "tpea"},
    {"view a study", "tp"},
    {"edit a study", "tp"},
    {"add a trial", "tp"},
    {"overrule a verdict", "tp"},
    {"draft an interpretation", "p"},
    {"sign a report", "p"},
    {"move a study", "pa"},
    {"export a study", "tp"},
    {"import a study", "tp"},
    {"calibrate and check", "te"},
    {"manage accounts", "a"},
    {"read the audit trail", "a"},
    {"maintain the database", "a"},
    {"change the wiring", "ea"},
    {"send results", "tpa"},
    {"take hospital messages", "tpa"},
    {"survey the archive", "p"},
    {"report on quality", "pa"},
    {"move trials", "tp"},
    {"void a study", "tp"},
    {"confirm the clock", "tpea"},
    {"switch off a check, or accept a risk", "e"},
    {"flag studies in doubt", "tpea"},
    {"assess a gain error", "ep"},
});

const Permission& permission_for(Action action) {
  return kPermissions.at(static_cast<std::size_t>(action));
}

}  // namespace

Moment system_time() {
  return std::chrono::floor<std::chrono::milliseconds>(std::chrono::system_clock::now());
}

std::string_view to_string(Role role) { return kRoles.at(static_cast<std::size_t>(role)); }

Role parse_role(std::string_view word) {
  const auto* found =
      std::ranges::find_if(kRoles, [&](std::string_view role) { return same_name(role, word); });
  if (found == kRoles.end())
    throw InputError(
        phrase("{} is not a role; use {}", excerpt(word), joined({kRoles.begin(), kRoles.end()})));
  return static_cast<Role>(found - kRoles.begin());
}

bool may(Role role, Action action) {
  return permission_for(action).roles.find(to_string(role).front()) != std::string_view::npos;
}

Session::Session(Database& database, const std::string& login, const std::string& password,
                 Clock clock)
    : database_(database), account_{normal_login(login)}, clock_(std::move(clock)) {
  const auto read_account = [&] {
    return database.query(
        "SELECT name, role, password_hash, failures, wait_until FROM accounts WHERE login = ? AND "
        "active = 1",
        {account_.login});
  };
  std::vector<DbRow> rows = read_account();
  const bool matches = password_matches(rows.empty() ? "" : rows[0].text(2), password);
  // The verdicts are given in turn, and none during a wait, so that many tries at once gain
  // nothing.
  database.transaction([&] {
    rows = read_account();
    const Moment time = now().time;
    if (!rows.empty() && rows[0].moment(4) > time)
      throw Refused(
          phrase("too many wrong passwords; try again in {} s",
                 std::chrono::ceil<std::chrono::seconds>(rows[0].moment(4) - time).count()));
    // What was typed as an unknown login may well be a password.
    if (!matches)
      append_audit(database, {now(), rows.empty() ? "unknown" : account_.login, kFailedSignIn});
    if (rows.empty()) return;
    const int tries = matches ? 0 : rows[0].whole(3) + 1;
    const Moment wait_until =
        tries < kFreeTries
            ? Moment()
            : time + std::chrono::seconds(1 << std::min(tries - kFreeTries, kLongestWaitDoublings));
    database.query("UPDATE accounts SET failures = ?, wait_until = ? WHERE login = ?",
                   {tries, wait_until, account_.login});
  });
  if (!matches || rows.empty()) throw Refused("the login or the password is wrong");
  account_.name = rows[0].text(0);
  account_.role = parse_role(rows[0].text(1));
}

Session Session::for_the_hospital() const {
  Session delegate(database_, *this);
  if (!may(account_.role, Action::take_messages))
    delegate.act(Action::take_messages, "", [](Database& /*database*/, AuditEntry& /*entry*/) {});
  delegate.is_for_the_hospital_ = true;
  return delegate;
}

Stamp Session::now() const { return Stamp::at(clock_ ? clock_() : system_time()); }

void Session::require_sound_clock() const {
  // Anyone can fail to sign in, and must not thereby vouch for the clock.
  for (const DbRow& last :
       database_.query("SELECT time FROM audit WHERE action <> ? ORDER BY serial DESC LIMIT 1",
                       {kFailedSignIn})) {
    if (const Phrase problem = clock_problem(now().time, last.moment(0)); !problem.empty())
      throw ClockIsBehind(problem);
  }
}

void Session::confirm_clock() {
  act(Action::confirm_clock, "", [](Database& /*database*/, AuditEntry& /*entry*/) {});
}

void Session::act(Action action, const std::string& subject,
                  const std::function<void(Database&, AuditEntry&)>& work) {
  AuditEntry entry{now(), account_.login, std::string(permission_for(action).name), subject};
  const bool is_delegated =
      is_for_the_hospital_ && (action == Action::order_study || action == Action::edit_patient ||
                               action == Action::merge_patients);
  if (is_delegated) entry.action += " for the hospital";
  bool allowed = false;
  database_.transaction([&] {
    if (action != Action::confirm_clock) require_sound_clock();
    allowed =
        (is_delegated || may(account_.role, action)) &&
        !database_.query("SELECT 1 FROM accounts WHERE login = ? AND active = 1", {account_.login})
             .empty();
    if (allowed)
      work(database_, entry);
    else
      entry.detail = "refused";
    append_audit(database_, entry);
  });
  if (!allowed)
    throw Refused(phrase("{} ({}) may not {}", account_.login, Phrase(to_string(account_.role)),
                         Phrase(permission_for(action).name)));
}

}  // namespace pftlab
