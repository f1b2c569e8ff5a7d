#pragma once

#include "apps/gui/core/run_feed.hpp"
#include "apps/gui/core/worker.hpp"
#include "apps/services/station/records.hpp"
#include "apps/services/station/station.hpp"

namespace pftlab {

/// All that the view models share: who is signed in to which lab, and the two threads that hold its
/// records and its instruments.
class Backstage : public QObject {
  Q_OBJECT

 public:
  Backstage();
  /// Stops any run, stores what it had recorded, and ends both threads' work.
  void shut_down();

  /// Either gives its cause to `on_failure`, or else to `failed`.
  void records(std::function<Reply(Records&)> job, OnFailure on_failure = {});
  void station(std::function<Reply(Station&, Device&)> job, OnFailure on_failure = {});
  /// For what needs no one signed in.
  void aside(std::function<Reply()> job, OnFailure on_failure = {});

  void sign_in(const std::string& login, const std::string& password, OnFailure on_failure);
  void sign_out();
  /// Reads the wiring again.
  void open_station();

  bool busy() const { return store_thread_.busy() || bench_thread_.busy(); }
  bool uses_instruments() const { return bench_thread_.busy(); }
  bool may(Action action) const { return account && pftlab::may(account->roles, action); }

  std::filesystem::path folder;
  bool simulated = false;
  std::string virtual_rig = "automatic";
  Settings settings;
  std::optional<Account> account;
  /// For a thread that opens a connection of its own.
  StoreAddress address;
  std::shared_ptr<const Session> session;
  std::optional<DeviceInfo> device;
  QString device_problem;  ///< Why there is none.
  RunFeed feed;

 signals:
  void busyChanged();
  void instrumentsChanged();
  /// The same person as before, after a lock, unless `accountChanged` came first.
  void signedIn();
  void accountChanged();
  void stationChanged();
  void settingsChanged();
  void failed(const QString& cause);
  void clockIsBehind();
  void told(const QString& news);

 private:
  OnFailure or_failed(OnFailure on_failure);
  void begin_as(const Account& signed_in);

  std::unique_ptr<Records> records_;
  std::unique_ptr<Device> device_;
  std::string opened_rig_;
  std::unique_ptr<Station> station_;
  Worker store_thread_;
  Worker bench_thread_;
};

}  // namespace pftlab
