#include "db/store/access/session.hpp"

#include "db/store/access/accounts.hpp"
#include "db/store/access/sign_in.hpp"
#include "models/study/admission.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

constexpr const char* kForTheHospital = " for the hospital";

}  // namespace

Moment system_time() {
  return std::chrono::floor<std::chrono::milliseconds>(std::chrono::system_clock::now());
}

Session::Session(Database& database, const std::string& login, const std::string& password,
                 Clock clock)
    : database_(database), clock_(std::move(clock)) {
  account_ = authenticate(database, normal_login(login), password, [this] { return now(); });
}

Session Session::of_the_service(Database& database, Clock clock) {
  database.key();
  return {database, Account{kServiceLogin, kServiceLogin, Role::service}, std::move(clock)};
}

Session Session::for_the_hospital() const {
  Session delegate(database_, *this);
  if (!may(Action::take_messages))
    delegate.act(Action::take_messages, "", [](Database& /*database*/, AuditEntry& /*entry*/) {});
  delegate.is_for_the_hospital_ = true;
  return delegate;
}

Stamp Session::now() const { return Stamp::at(clock_ ? clock_() : system_time()); }

void Session::require_sound_clock() const {
  // What happens with no one looking, or to someone who cannot sign in, does not vouch for a clock.
  // The index audit_by_people has the same condition.
  for (const DbRow& last :
       database_.query("SELECT time FROM audit WHERE login <> 'pftlab serve' AND action NOT IN "
                       "('failed to sign in', 'send results', 'take hospital messages') AND action "
                       "NOT LIKE '% for the hospital' ORDER BY serial DESC LIMIT 1")) {
    if (const Phrase problem = clock_problem(now().time, last.moment(0)); !problem.empty())
      throw ClockIsBehind(problem);
  }
}

void Session::confirm_clock() {
  act(Action::confirm_clock, "", [](Database& /*database*/, AuditEntry& /*entry*/) {});
}

/// An account may have been disabled, or lost a role, since it signed in.
bool Session::is_still_allowed(Action action, bool is_delegated) const {
  if (!is_delegated && !may(action)) return false;
  if (account_.roles.has(Role::service)) return true;
  const auto rows =
      database_.query("SELECT role FROM accounts WHERE login = ? AND active = 1", {account_.login});
  return !rows.empty() && (is_delegated || pftlab::may(Roles::parse(rows[0].text(0)), action));
}

void Session::act(Action action, const std::string& subject,
                  const std::function<void(Database&, AuditEntry&)>& work) {
  AuditEntry entry{now(), account_.login, std::string(name_of(action)), subject};
  const bool is_delegated =
      is_for_the_hospital_ && (action == Action::order_study || action == Action::edit_patient ||
                               action == Action::merge_patients || action == Action::find_patients);
  if (is_delegated) entry.action += kForTheHospital;
  bool allowed = false;
  database_.transaction([&] {
    if (action != Action::confirm_clock && !is_delegated) require_sound_clock();
    allowed = is_still_allowed(action, is_delegated);
    if (allowed)
      work(database_, entry);
    else
      entry.detail = "refused";
    append_audit(database_, entry);
  });
  if (allowed) return;
  std::vector<Phrase> roles;
  for (const Role role : account_.roles.all()) roles.emplace_back(to_string(role));
  throw Refused(
      phrase("{} ({}) may not {}", account_.login, in_turn(roles, ", "), Phrase(name_of(action))));
}

}  // namespace pftlab
