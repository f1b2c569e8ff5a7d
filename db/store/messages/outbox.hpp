#pragma once

#include "db/store/studies/stored_study.hpp"
#include "models/words/errors.hpp"

namespace pftlab {

/// One signed report on its way to one destination.
struct Letter {
  enum class State { waiting, sending, sent, failed, replaced };

  int serial = 0;
  std::string id;  ///< The same at every try, so that the receiver can tell a repeat.
  int study = 0;
  int version = 0;
  std::string destination;
  State state = State::waiting;
  int tries = 0;
  Stamp queued;
  Moment next_try;
  Phrase problem;
  bool withdraws = false;
};

std::string_view to_string(Letter::State state);

/// For the stores, which have checked the role. An earlier version that failed is never sent after.
void insert_letter(Database& database, int study, int version, const std::string& destination,
                   Stamp now, bool withdraws = false);

/// Stops what has not gone, and queues the withdrawal `version` wherever a report may have arrived.
void withdraw_letters(Database& database, int study, int version, Stamp now);

/// Queues the report that stands or its withdrawal, or makes it due if it waits. Throws InputError
/// if there is none.
void queue_report(Session& session, int study, const std::vector<std::string>& destinations);

/// All that have not gone, then the latest others.
std::vector<Letter> list_letters(Session& session);

/// Makes a failed or waiting letter due now.
void retry_letter(Session& session, int serial);

/// The oldest that is due for one of `destinations`. No other station takes it for a while, and a
/// correction waits for the version before it.
std::optional<Letter> claim_letter(Session& session, Database& database,
                                   const std::vector<std::string>& destinations);

/// An empty `problem` means that it has arrived. One that may pass is tried again, ever more
/// seldom.
Letter settle_letter(Session& session, Letter letter, const Phrase& problem, bool may_pass);

/// For a monitor: it names no patient.
struct OutboxState {
  int failed = 0;
  int held_up = 0;  ///< Tried in vain, or not tried for a quarter of an hour.
};
OutboxState outbox_state(Database& database, Moment now);

}  // namespace pftlab
