#include <poll.h>
#include <unistd.h>

#include <QDBusConnection>
#include <QDBusMessage>
#include <QDBusUnixFileDescriptor>
#include <QDBusVirtualObject>
#include <QProcess>
#include <QThread>

#include "apps/services/report/document.hpp"
#include "apps/services/station/station.hpp"
#include "daq/virtual/virtual_lab.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/scratch.hpp"

namespace pftlab::testing {
namespace {

/// Stands in for logind and for the screen saver.
class Desktop : public QDBusVirtualObject {
 public:
  QString introspect(const QString& /*path*/) const override { return {}; }
  bool handleMessage(const QDBusMessage& call, const QDBusConnection& bus) override {
    if (call.interface().contains("login1")) {
      std::array<int, 2> ends{};
      if (pipe(ends.data()) != 0 || !call.arguments().at(0).toString().contains("sleep"))
        return false;
      sleep_lock = ends[0];
      QDBusUnixFileDescriptor given;
      given.giveFileDescriptor(ends[1]);
      return bus.send(call.createReply(QVariant::fromValue(given)));
    }
    blanking_held = call.member() == "Inhibit";
    return bus.send(call.createReply(7U));
  }

  /// Waits for its release for up to `wait_ms`.
  bool sleep_is_held(int wait_ms) const {
    pollfd wait{sleep_lock, POLLIN, 0};
    return sleep_lock >= 0 && poll(&wait, 1, wait_ms) == 0;
  }

  std::atomic<int> sleep_lock = -1;
  std::atomic<bool> blanking_held = false;
};

}  // namespace

TEST_CASE("The desktop neither suspends nor blanks while a procedure runs") {
  start_headless_qt();
  const Scratch folder;
  const QString address = QString::fromStdString("unix:path=" + folder / "bus");
  const std::string settings = folder.write(
      "bus.conf", "<busconfig><listen>" + address.toStdString() +
                      "</listen><policy context='default'><allow own='*'/><allow "
                      "send_destination='*'/><allow receive_sender='*'/></policy></busconfig>");
  QProcess daemon;
  daemon.start("dbus-daemon",
               {"--nofork", "--print-address", "--config-file", QString::fromStdString(settings)});
  REQUIRE(daemon.waitForReadyRead());
  for (const char* name : {"DBUS_SYSTEM_BUS_ADDRESS", "DBUS_SESSION_BUS_ADDRESS"})
    qputenv(name, address.toUtf8());

  Desktop desktop;
  QThread thread;
  desktop.moveToThread(&thread);
  thread.start();
  QDBusConnection bus = QDBusConnection::connectToBus(address, "desktop");
  bus.registerVirtualObject("/org", &desktop, QDBusConnection::SubPath);
  for (const char* service : {"org.freedesktop.login1", "org.freedesktop.ScreenSaver"})
    CHECK(bus.registerService(service));

  virtual_lab::VirtualLab lab({.real_time = true});
  bool held = false;
  const auto look = [&](ProcedureRun& /*run*/) {
    held = desktop.blanking_held && desktop.sleep_is_held(0);
  };
  Station(lab, {.folder = folder.path(), .driver = look}).run({.steps = {{.longest_s = 0.05}}});
  CHECK(held);
  CHECK_FALSE(desktop.blanking_held);
  CHECK_FALSE(desktop.sleep_is_held(60000));

  QDBusConnection::disconnectFromBus("desktop");
  thread.quit();
  thread.wait();
  daemon.terminate();
  daemon.waitForFinished();
}

}  // namespace pftlab::testing
