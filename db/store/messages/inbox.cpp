#include "db/store/messages/inbox.hpp"
#include <algorithm>

namespace pftlab {

std::optional<Phrase> outcome_when_taken(Database& database, const std::string& id) {
  const auto rows = database.query("SELECT outcome FROM inbox WHERE id = ? AND taken = 1", {id});
  return rows.empty() ? std::nullopt : std::optional(Phrase::from_stored(rows[0].text(0)));
}

void note_arrival(Database& database, const Arrival& arrival) {
  const auto cut = [](const std::string& text, int most) {
    return QString::fromStdString(text).remove(QChar()).left(most).toStdString();
  };
  database.query(
      "INSERT INTO inbox VALUES (?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT (id) DO UPDATE SET time = "
      "EXCLUDED.time, utc_offset = EXCLUDED.utc_offset, taken = EXCLUDED.taken, outcome = "
      "EXCLUDED.outcome WHERE inbox.taken = 0",
      {arrival.id, arrival.stamp.time, arrival.stamp.utc_offset_s, cut(arrival.sender, 100),
       cut(arrival.kind, 20), cut(arrival.control_id, 200), static_cast<int>(arrival.taken),
       cut(arrival.outcome.stored(), 2000)});
}

std::vector<Arrival> list_arrivals(Session& session) {
  std::vector<Arrival> arrivals;
  session.act(Action::take_messages, "", [&](Database& database, AuditEntry& entry) {
    entry.detail = "listed them";
    for (const int taken : {0, 1}) {
      for (const DbRow& row : database.query(
               "SELECT * FROM inbox WHERE taken = ? ORDER BY time DESC LIMIT 100", {taken}))
        arrivals.push_back({row.text(0),
                            {row.moment(1), row.whole(2)},
                            row.text(3),
                            row.text(4),
                            row.text(5),
                            taken == 1,
                            Phrase::from_stored(row.text(7))});
    }
  });
  std::ranges::stable_sort(arrivals, std::greater(),
                           [](const Arrival& one) { return one.stamp.time; });
  return arrivals;
}

std::optional<Moment> latest_message(Database& database, const std::string& subject) {
  const auto rows =
      database.query("SELECT time FROM latest_messages WHERE subject = ?", {uuid_from(subject)});
  return rows.empty() ? std::nullopt : std::optional(rows[0].moment(0));
}

void note_message(Database& database, const std::string& subject, Moment sent) {
  database.query(
      "INSERT INTO latest_messages VALUES (?, ?) ON CONFLICT (subject) DO UPDATE SET time = "
      "EXCLUDED.time WHERE latest_messages.time < EXCLUDED.time",
      {uuid_from(subject), sent});
}

int refusals_since(Database& database, Moment time) {
  return database.query("SELECT COUNT(*) FROM inbox WHERE taken = 0 AND time >= ?", {time})
      .at(0)
      .whole(0);
}

qlonglong latest_of_the_service(Database& database, qlonglong seen) {
  const auto rows = database.query(
      "SELECT serial FROM audit WHERE serial > ? AND login = ? ORDER BY serial DESC LIMIT 1",
      {seen, kServiceLogin});
  return rows.empty() ? seen : rows[0].at(0).toLongLong();
}

}  // namespace pftlab
