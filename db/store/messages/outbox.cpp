#include "db/store/messages/outbox.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>

namespace pftlab {
namespace {

using std::chrono::minutes;

constexpr std::array<std::string_view, 5> kLetterStates{"waiting", "sending", "sent", "failed",
                                                        "replaced"};
constexpr std::chrono::seconds kClaim{90};  // Longer than any receiver is waited for.
constexpr minutes kLongestPause{60};
constexpr int kMostTries = 30;  // About a day.

std::vector<Letter> letters(Database& database, const std::string& condition,
                            const std::vector<Bound>& values = {}) {
  std::vector<Letter> found;
  database.each_row(
      "SELECT serial, id, study, version, destination, state, tries, time, utc_offset, next_try, "
      "problem, withdraws FROM outbox letter WHERE " +
          condition,
      values, [&](DbRow& row) {
        const auto state = static_cast<Letter::State>(
            std::ranges::find(kLetterStates, row.text(5)) - kLetterStates.begin());
        found.push_back({row.whole(0),
                         row.text(1),
                         row.whole(2),
                         row.whole(3),
                         row.text(4),
                         state,
                         row.whole(6),
                         {row.moment(7), row.whole(8)},
                         row.moment(9),
                         Phrase::from_stored(row.text(10)),
                         row.whole(11) != 0});
      });
  return found;
}

void update(Database& database, const Letter& letter) {
  database.query("UPDATE outbox SET state = ?, tries = ?, next_try = ?, problem = ? WHERE id = ?",
                 {std::string(to_string(letter.state)), letter.tries, letter.next_try,
                  letter.problem.stored(), letter.id});
}

bool is_overtaken(Database& database, const Letter& letter) {
  return !letter.withdraws && !letters(database, "study = ? AND destination = ? AND version > ?",
                                       {letter.study, letter.destination, letter.version})
                                   .empty();
}

}  // namespace

std::string_view to_string(Letter::State state) {
  return kLetterStates.at(static_cast<std::size_t>(state));
}

void insert_letter(Database& database, int study, int version, const std::string& destination,
                   Stamp now, bool withdraws) {
  database.query(
      "UPDATE outbox SET state = 'replaced' WHERE study = ? AND destination = ? AND state = "
      "'failed' AND (withdraws = 0 OR version = ?)",
      {study, destination, version});
  database.query(
      "INSERT INTO outbox VALUES ((SELECT COALESCE(MAX(serial), 0) + 1 FROM outbox), ?, ?, ?, ?, "
      "'waiting', 0, ?, ?, ?, '', ?)",
      {new_uuid(), study, version, destination, now.time, now.utc_offset_s, now.time,
       static_cast<int>(withdraws)});
}

void withdraw_letters(Database& database, int study, int version, Stamp now) {
  std::map<std::string, Moment> reached;
  for (Letter& letter : letters(database,
                                "study = ? AND version > (SELECT COALESCE(MAX(version), 0) FROM "
                                "outbox WHERE study = letter.study AND withdraws = 1)",
                                {study})) {
    // One that got no answer may have arrived all the same. One that is on its way must go first.
    if (letter.tries > 0 || !letter.problem.empty())
      reached[letter.destination] =
          std::max({reached[letter.destination], now.time,
                    letter.state == Letter::State::sending ? letter.next_try : now.time});
    if (letter.state == Letter::State::sent) continue;
    letter.state = Letter::State::replaced;
    letter.problem = "the report was withdrawn";
    update(database, letter);
  }
  for (const auto& [destination, earliest] : reached) {
    insert_letter(database, study, version, destination, now, true);
    database.query(
        "UPDATE outbox SET next_try = ? WHERE study = ? AND version = ? AND destination = ?",
        {earliest, study, version, destination});
  }
}

void queue_report(Session& session, int study, const std::vector<std::string>& destinations) {
  session.act(
      Action::send_results, study_subject(study), [&](Database& database, AuditEntry& entry) {
        const StoredStudy stored = read_study(database, study);
        const SignedReport& report = report_to_send(stored);
        entry.detail = "queued for";
        for (const std::string& destination : destinations) {
          const int version = report.version;
          std::vector<Letter> queued = letters(
              database,
              "study = ? AND destination = ? AND version = ? AND state IN ('waiting', 'sending')",
              {study, destination, version});
          if (queued.empty())
            insert_letter(database, study, version, destination, entry.stamp,
                          report.is_withdrawal());
          for (Letter& letter : queued) {
            letter.next_try = entry.stamp.time;
            if (letter.state == Letter::State::waiting) update(database, letter);
          }
          entry.detail += " " + destination;
        }
      });
}

std::vector<Letter> list_letters(Session& session) {
  std::vector<Letter> found;
  session.act(Action::send_results, "", [&](Database& database, AuditEntry& entry) {
    entry.detail = "listed the outbox";
    found = letters(database, "state IN ('waiting', 'sending', 'failed') ORDER BY state, serial");
    std::ranges::move(
        letters(database, "state IN ('sent', 'replaced') ORDER BY serial DESC LIMIT 100"),
        std::back_inserter(found));
  });
  return found;
}

void retry_letter(Session& session, int serial) {
  session.act(Action::send_results, "", [&](Database& database, AuditEntry& entry) {
    std::vector<Letter> found =
        letters(database, "serial = ? AND state IN ('waiting', 'failed')", {serial});
    if (found.empty()) throw InputError(phrase("no message {} waits or has failed", serial));
    Letter& letter = found.front();
    letter.state = Letter::State::waiting;
    letter.tries = 0;
    letter.next_try = entry.stamp.time;
    update(database, letter);
    entry.subject = study_subject(letter.study);
    entry.detail = "another try for " + letter.destination;
  });
}

std::optional<Letter> claim_letter(Session& session, Database& database,
                                   const std::vector<std::string>& destinations) {
  const auto next_due = [&]() -> std::optional<Letter> {
    for (Letter& letter :
         letters(database,
                 // A longer pause than any that is set comes from a clock that was ahead.
                 "state IN ('waiting', 'sending') AND (next_try <= ? OR next_try > CAST(? AS "
                 "BIGINT) + CASE WHEN state = 'sending' OR tries = 0 THEN 1 WHEN tries > 6 THEN 60 "
                 "ELSE 1 << (tries - 1) END * 60000) AND NOT EXISTS (SELECT 1 FROM "
                 "outbox other WHERE "
                 "other.study = letter.study AND other.destination = letter.destination AND "
                 "other.serial < letter.serial AND other.state IN ('waiting', 'sending')) ORDER BY "
                 "serial",
                 {session.now().time, session.now().time + minutes(1)})) {
      if (std::ranges::count(destinations, letter.destination) > 0) return letter;
    }
    return std::nullopt;
  };
  // Looking into an empty outbox is no matter for the audit trail.
  std::optional<Letter> letter = next_due();
  if (!letter) return std::nullopt;
  session.act(Action::send_results, "", [&](Database& /*database*/, AuditEntry& entry) {
    letter = next_due();
    if (!letter) return;
    letter->next_try = entry.stamp.time + kClaim;
    ++letter->tries;
    letter->state = Letter::State::sending;
    update(database, *letter);
    entry.subject = study_subject(letter->study);
    entry.detail = fmt::format("version {} to {}, try {}", letter->version, letter->destination,
                               letter->tries);
  });
  return letter;
}

Letter settle_letter(Session& session, Letter letter, const Phrase& problem, bool may_pass) {
  session.act(Action::send_results, study_subject(letter.study),
              [&](Database& database, AuditEntry& entry) {
                using State = Letter::State;
                letter.state = problem.empty()                         ? State::sent
                               : may_pass && letter.tries < kMostTries ? State::waiting
                               : is_overtaken(database, letter)        ? State::replaced
                                                                       : State::failed;
                letter.problem = problem;
                letter.next_try =
                    entry.stamp.time +
                    std::min(kLongestPause, minutes(1 << std::min(letter.tries - 1, 6)));
                // It may have been withdrawn meanwhile, or sent by another station after the claim
                // ran out.
                if (problem.empty() ||
                    !letters(database, "id = ? AND state = 'sending'", {letter.id}).empty())
                  update(database, letter);
                entry.detail = fmt::format("{}: {}", letter.destination, to_string(letter.state));
              });
  return letter;
}

OutboxState outbox_state(Database& database, Moment now) {
  OutboxState state;
  for (const Letter& letter : letters(database, "state IN ('waiting', 'sending', 'failed')")) {
    if (letter.state == Letter::State::failed)
      ++state.failed;
    else if (!letter.problem.empty() || std::chrono::abs(now - letter.queued.time) > minutes(15))
      ++state.held_up;
  }
  return state;
}

}  // namespace pftlab
