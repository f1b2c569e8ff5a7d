#include <fmt/core.h>
#include <sys/signalfd.h>

#include <QApplication>
#include <QCommandLineParser>
#include <QSocketNotifier>
#include <QTimer>
#include <csignal>

#include "apps/gui/lab.hpp"
#include "apps/gui/lab_window.hpp"

namespace {

/// Makes the system's requests to end readable, so that they close the program as its user would.
int end_requests() {
  sigset_t requests;
  sigemptyset(&requests);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) sigaddset(&requests, signal);
  pthread_sigmask(SIG_BLOCK, &requests, nullptr);
  return signalfd(-1, &requests, SFD_CLOEXEC);
}

bool has_display() {
  return !qEnvironmentVariableIsEmpty("DISPLAY") ||
         !qEnvironmentVariableIsEmpty("WAYLAND_DISPLAY") ||
         !qEnvironmentVariableIsEmpty("QT_QPA_PLATFORM");
}

}  // namespace

int main(int argc, char** argv) {
  const bool can_show = has_display();
  if (!can_show) qputenv("QT_QPA_PLATFORM", "offscreen");
  const int ending = end_requests();
  const QApplication application(argc, argv);
  QGuiApplication::setApplicationName("pftlab");
  QGuiApplication::setApplicationVersion(pftlab::Lab::version());
  QGuiApplication::setDesktopFileName("pftlab");

  QCommandLineParser parser;
  parser.setApplicationDescription(
      "The lung function lab program. Not a certified medical device.");
  parser.addHelpOption();
  parser.addVersionOption();
  parser.addOption({"virtual", "Go straight to the virtual lab."});
  parser.addOption({"check", "Open the window, say so once it is drawn, and close it."});
  parser.process(application);
  if (!can_show) {
    fmt::print(stderr, "pftlab-gui: there is no display. 'pftlab demo --out DIR' needs none.\n");
    return 1;
  }

  try {
    const pftlab::LabWindow program;
    const QSocketNotifier ended(ending, QSocketNotifier::Read);
    QObject::connect(&ended, &QSocketNotifier::activated, [] { QCoreApplication::exit(); });
    if (parser.isSet("virtual")) program.lab().entrance()->openVirtualLab();
    bool drawn = false;
    if (parser.isSet("check")) {
      QObject::connect(&program.window(), &QQuickWindow::frameSwapped, &application, [&] {
        if (program.lab().busy()) return program.window().update();
        drawn = true;
        QCoreApplication::exit();
      });
    }
    const int status = QGuiApplication::exec();
    if (drawn) fmt::print("The window is open.\n");
    return status;
  } catch (const std::exception& problem) {
    fmt::print(stderr, "pftlab-gui: {}\n", pftlab::worded(pftlab::words_of(problem)));
    return 1;
  }
}
