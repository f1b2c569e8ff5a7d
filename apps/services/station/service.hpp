#pragma once

#include <stop_token>
#include "apps/services/station/records.hpp"
#include "db/store/files/file_lock.hpp"

namespace pftlab {

/// Does the lab's unattended work under its own name: the listener, the folder for orders, the
/// outbox, the spool and the backups. What it tells names no patient.
class Service {
 public:
  using Tell = std::function<void(const Phrase&)>;

  /// Throws if the lab is not set up, or has a service already.
  Service(std::filesystem::path home, bool simulated, Tell tell);

  /// Each chore once, without the listener. Returns whether all went well.
  bool run_once();
  /// Each chore has a thread, so that a silent receiver or a slow disk holds up no other.
  void run(const std::stop_token& stop);

 private:
  using Chore = std::vector<Phrase> (Service::*)(Records&, const std::stop_token&);
  void repeat(Chore chore, std::chrono::milliseconds pause, const std::stop_token& stop);
  std::unique_ptr<Records> open() const;

  // Each returns what went wrong.
  std::vector<Phrase> listen(Records& records, const std::stop_token& stop);
  std::vector<Phrase> take_in(Records& records, const std::stop_token& stop);
  std::vector<Phrase> empty_spool(Records& records, const std::stop_token& stop);
  std::vector<Phrase> send(Records& records, const std::stop_token& stop);
  std::vector<Phrase> back_up(Records& records, const std::stop_token& stop);

  std::filesystem::path home_;
  bool simulated_;
  Tell tell_;
  std::optional<FileLock> lock_;
};

// How the service and the lab program in one home folder know of each other.
bool service_is_running(const std::filesystem::path& home, bool simulated = false);
/// For a program that does the service's work when there is none.
void note_round(const std::filesystem::path& home);
/// Whether there is a service, or another program has done its work in the last quarter of an hour.
bool is_attended(const std::filesystem::path& home, bool simulated);
/// The study that a practice's system has just asked the service to show. It is given once.
std::optional<int> take_study_to_show(const std::filesystem::path& home);

}  // namespace pftlab
