#include "apps/gui/core/backstage.hpp"

#include "apps/gui/core/translation.hpp"
#include "apps/services/station/lab_folder.hpp"
#include "daq/backends/wired_rig.hpp"
#include "daq/virtual/virtual_lab.hpp"

namespace pftlab {
namespace {

std::unique_ptr<Device> make_device(const std::filesystem::path& folder, bool simulated,
                                    const std::string& rig) {
  Registry::installed();  // The plugins' signals may be wired.
  if (simulated)
    return std::make_unique<virtual_lab::VirtualLab>(
        virtual_lab::VirtualLab::Options{.rig = virtual_lab::find_rig(rig)});
  if (!std::filesystem::exists(wiring_file_in(folder)))
    throw InputError("no instruments are wired to this computer");
  return wired_device(read_wiring(wiring_file_in(folder)));
}

}  // namespace

Backstage::Backstage() {
  for (const Worker* worker : {&store_thread_, &bench_thread_})
    connect(worker, &Worker::busyChanged, this, &Backstage::busyChanged);
  connect(&bench_thread_, &Worker::busyChanged, this, &Backstage::instrumentsChanged);
  connect(&store_thread_, &Worker::clockIsBehind, this, &Backstage::clockIsBehind);
}

void Backstage::shut_down() {
  blockSignals(true);
  feed.stop();
  const auto close_station = [this] {
    station_.reset();
    device_.reset();
    return Reply();
  };
  bench_thread_.post(close_station, {});
  bench_thread_.wait();
  const auto close_records = [this] {
    if (const auto records = std::move(records_)) records->catch_up();
    return Reply();
  };
  store_thread_.post(close_records, {});
  store_thread_.wait();
}

OnFailure Backstage::or_failed(OnFailure on_failure) {
  if (on_failure) return on_failure;
  return [this](const QString& cause) { emit failed(cause); };
}

void Backstage::aside(std::function<Reply()> job, OnFailure on_failure) {
  store_thread_.post(std::move(job), or_failed(std::move(on_failure)));
}

void Backstage::records(std::function<Reply(Records&)> job, OnFailure on_failure) {
  aside([this, job = std::move(job)] { return records_ ? job(*records_) : Reply(); },
        std::move(on_failure));
}

void Backstage::station(std::function<Reply(Station&, Device&)> job, OnFailure on_failure) {
  const auto with_station = [this, job = std::move(job)] {
    if (!station_) throw InputError("no instruments are wired to this computer");
    return job(*station_, *device_);
  };
  bench_thread_.post(with_station, or_failed(std::move(on_failure)));
}

void Backstage::sign_in(const std::string& login, const std::string& password,
                        OnFailure on_failure) {
  const auto job = [this, login, password, lab = folder, is_simulated = simulated]() -> Reply {
    records_ = std::make_unique<Records>(
        lab, store_address(lab, is_simulated),
        [&](Database& database) { return Session(database, login, password); });
    return [this, signed_in = std::make_shared<const Session>(records_->session),
            opened = records_->database.address()] {
      session = signed_in;
      address = opened;
      begin_as(session->account());
    };
  };
  aside(job, std::move(on_failure));
}

void Backstage::begin_as(const Account& signed_in) {
  records([this](Records& opened) -> Reply {
    return [this, delivery = opened.catch_up()] {
      if (delivery.sent > 0) emit told(tr("Trials that waited in the spool are now stored."));
      for (const auto* list : {&delivery.notices, &delivery.problems}) {
        for (const Phrase& problem : *list) emit failed(sentence(problem));
      }
    };
  });
  if (!account || account->login != signed_in.login) {
    account = signed_in;
    open_station();
    emit accountChanged();
  }
  emit signedIn();
}

void Backstage::sign_out() {
  store_thread_.forget();
  aside([this] {
    records_.reset();
    return Reply();
  });
  account.reset();
  emit accountChanged();
}

void Backstage::open_station() {
  const auto job = [this, lab = folder, is_simulated = simulated, name = account->name,
                    rig = virtual_rig]() -> Reply {
    station_.reset();
    // A virtual lab keeps its faults and its warmth from one user to the next.
    if (std::exchange(opened_rig_, rig) != rig || !is_simulated || !device_ ||
        !device_->info().simulated) {
      device_.reset();
      device_ = make_device(lab, is_simulated, rig);
    }
    station_ = std::make_unique<Station>(
        *device_, Station::Setup{.folder = lab,
                                 .operator_name = name,
                                 .driver = [this](ProcedureRun& run) { feed.drive(run); },
                                 .attended = true,
                                 .registers_tools = true});
    return [this, info = device_->info()] {
      device = info;
      device_problem.clear();
      emit stationChanged();
    };
  };
  bench_thread_.post(job, [this](const QString& cause) {
    device.reset();
    device_problem = cause;
    emit stationChanged();
  });
}

}  // namespace pftlab
