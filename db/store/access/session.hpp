#pragma once

#include "daq/recording/text/table_reader.hpp"
#include "db/store/access/audit.hpp"
#include "db/store/access/roles.hpp"
#include "db/store/quality_store.hpp"
#include "models/words/errors.hpp"

namespace pftlab {

class Refused : public InputError {
  using InputError::InputError;
};

/// Nothing is done by a clock that is behind the records, until it is put right or confirmed.
class ClockIsBehind : public Refused {
  using Refused::Refused;
};

constexpr const char* kServiceLogin = "pftlab serve";

struct Account {
  std::string login;
  std::string name;
  Roles roles{};
  bool active = true;
  bool is_in_directory = false;  ///< The hospital's directory checks its password.
};

/// Someone who has signed in. Every use of the records goes through `act`.
class Session {
 public:
  using Clock = std::function<Moment()>;

  /// Throws Refused. From the third failure on, each doubles the wait before the next try.
  Session(Database& database, const std::string& login, const std::string& password,
          Clock clock = {});
  /// `pftlab serve`, which needs the lab's key in place of a password.
  static Session of_the_service(Database& database, Clock clock = {});
  /// The same person, on a connection of their own.
  Session(Database& database, const Session& other)
      : database_(database),
        account_(other.account_),
        clock_(other.clock_),
        lab_rules_(other.lab_rules_) {}

  /// The same person, acting on the word of the hospital's own system, which keeps the list of
  /// patients. It may also order studies, and correct and merge patients. Throws Refused.
  Session for_the_hospital() const;

  const Account& account() const { return account_; }
  bool may(Action action) const { return pftlab::may(account_.roles, action); }
  /// For a thread that opens a connection of its own.
  const StoreAddress& address() const { return database_.address(); }
  bool simulated() const { return database_.address().simulated; }
  Stamp now() const;
  /// Throws ClockIsBehind, as `act` does.
  void require_sound_clock() const;
  void confirm_clock();
  /// How this lab reads a study that says nothing else, as facts.
  std::vector<Key> lab_rules() const { return lab_rules_ ? lab_rules_() : std::vector<Key>(); }
  void set_lab_rules(std::function<std::vector<Key>()> rules) { lab_rules_ = std::move(rules); }

  std::shared_ptr<const Logbooks> logbooks() { return logbooks_.of(database_); }

  /// Checks the role, then does `work` and its audit entry in one transaction. A refusal is audited
  /// too. `work` may fill in the entry's subject and detail.
  void act(Action action, const std::string& subject,
           const std::function<void(Database&, AuditEntry&)>& work);

 private:
  Session(Database& database, Account account, Clock clock)
      : database_(database), account_(std::move(account)), clock_(std::move(clock)) {}
  bool is_still_allowed(Action action, bool is_delegated) const;

  Database& database_;
  Account account_;
  Clock clock_;
  std::function<std::vector<Key>()> lab_rules_;
  bool is_for_the_hospital_ = false;
  LogbookCache logbooks_;
};

Moment system_time();

}  // namespace pftlab
