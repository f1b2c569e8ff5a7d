#include "apps/services/station/status.hpp"

#include "apps/services/exchange/orders/intake.hpp"
#include "apps/services/exchange/orders/listener.hpp"
#include "apps/services/station/service.hpp"
#include "db/store/messages/inbox.hpp"
#include "db/store/messages/outbox.hpp"

namespace pftlab {
namespace {

constexpr std::chrono::days kOldestProof{8};

constexpr const char* kNoService =
    "no service is running, and no one is signed in to the lab program";

/// Well, with the `news`, unless there are `faults`.
StatusLine line_of(const char* id, const Phrase& title, std::vector<Phrase> faults,
                   const std::vector<Phrase>& news) {
  std::erase_if(faults, [](const Phrase& one) { return one.empty(); });
  std::ranges::transform(faults, faults.begin(),
                         [](const Phrase& one) { return sentence_of(one); });
  return {id, title, in_turn(faults.empty() ? news : faults, " "), faults.empty()};
}

/// The service cannot work by a clock that is behind.
Phrase clock_fault(Database& database) {
  try {
    Session::of_the_service(database).require_sound_clock();
    return {};
  } catch (const ClockIsBehind& problem) {
    return words_of(problem);
  }
}

StatusLine orders_line(Database& database, const ExchangeSettings& settings, Moment now) {
  if (!settings.listening && settings.orders.empty())
    return line_of("orders", "Orders", {}, {"None are expected from other systems."});
  const std::filesystem::path home = database.address().file.parent_path();
  std::vector<Phrase> faults{clock_fault(database)};
  std::vector<Phrase> news;
  if (const auto& listening = settings.listening) {
    if (!is_listening(home))
      faults.push_back(phrase("nothing listens on port {}", listening->port));
    news.push_back(phrase(listening->is_tls ? "They come in on port {}, by TLS."
                                            : "They come in on port {}, not encrypted.",
                          listening->port));
  }
  if (!settings.orders.empty()) {
    faults.push_back(is_attended(home, database.address().simulated)
                         ? problem_with_orders_folder(settings)
                         : kNoService);
    news.push_back(phrase("They come in through {}.", settings.orders));
  }
  if (const int refused = refusals_since(database, now - std::chrono::days(1)); refused > 0)
    news.push_back(phrase("Messages refused in the last day: {}.", refused));
  return line_of("orders", "Orders", faults, news);
}

StatusLine results_line(Database& database, const ExchangeSettings& settings, Moment now) {
  const OutboxState outbox = outbox_state(database, now);
  std::vector<Phrase> faults;
  if (outbox.failed > 0) faults.push_back(phrase("messages that have failed: {}", outbox.failed));
  if (outbox.held_up > 0) faults.push_back(phrase("messages that are held up: {}", outbox.held_up));
  if (settings.destinations.empty())
    return line_of("results", "Results", faults, {"No destination is set."});
  faults.push_back(clock_fault(database));
  if (!is_attended(database.address().file.parent_path(), database.address().simulated))
    faults.emplace_back(kNoService);
  for (const auto& [name, address] : settings.destinations) {
    std::error_code absent;
    if (name != "mllp" && !std::filesystem::is_directory(address, absent))
      faults.push_back(phrase("the folder {} is missing", address));
  }
  return line_of("results", "Results", faults, {"They go out, and none is held up."});
}

StatusLine backup_line(Database& database, const Settings& settings, Moment now) {
  if (database.address().simulated)
    return line_of("backup", "Backup", {}, {"The virtual lab makes no regular backups."});
  const BackupStatus status = backup_status(database, settings.backups, now);
  std::vector<Phrase> faults;
  if (settings.backup_every.count() == 0) faults.emplace_back("regular backups are switched off");
  if (!status.fault.empty())
    faults.push_back(phrase("the last backup does not restore: {}", status.fault));
  else if (!status.latest || is_overdue(status.latest, settings, now))
    faults.push_back(age_of_backup(status.latest, now));
  else if (status.proved < now - kOldestProof)
    faults.emplace_back("no restore has been tried for over a week");
  faults.push_back(status.not_copied);
  if (!status.has_recovery_code) faults.emplace_back("there is no recovery code yet");
  if (!status.damage.empty())
    faults.push_back(phrase("records that are damaged: {}", status.damage.size()));
  StatusLine line = line_of(
      "backup", "Backup", faults,
      {sentence_of(age_of_backup(status.latest, now)), "It restores, and is on another disk too."});
  if (!line.is_well && status.fault.empty() && status.latest &&
      !is_overdue(status.latest, settings, now))
    line.words = in_turn({line.words, sentence_of(age_of_backup(status.latest, now))}, " ");
  return line;
}

}  // namespace

Phrase age_of_backup(std::optional<Moment> latest, Moment now) {
  if (!latest) return "no regular backup has been made yet";
  const auto hours = std::chrono::floor<std::chrono::hours>(now - *latest).count();
  if (hours < 1) return "the last good backup is less than an hour old";
  return hours < 48 ? phrase("the last good backup is {} h old", hours)
                    : phrase("the last good backup is {} days old", hours / 24);
}

bool is_overdue(std::optional<Moment> latest, const Settings& settings, Moment now) {
  return settings.backup_every.count() > 0 &&
         (!latest || now - *latest > 2 * settings.backup_every);
}

std::vector<StatusLine> lab_status(Database& database, const Settings& settings, Moment now) {
  return {orders_line(database, settings.exchange, now),
          results_line(database, settings.exchange, now), backup_line(database, settings, now)};
}

}  // namespace pftlab
