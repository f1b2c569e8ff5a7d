#include <benchmark/benchmark.h>

#include <QQuickWindow>

#include "tests/screen/screen.hpp"
#include "tests/support/scratch.hpp"

namespace pftlab::testing {
namespace {

using Clock = std::chrono::steady_clock;

double ms_since(Clock::time_point then) {
  return std::chrono::duration<double, std::milli>(Clock::now() - then).count();
}

/// A technician at 1920 by 1080 pixels, in a virtual lab of their own.
struct Desk {
  Desk() {
    setenv("PFTLAB_HOME", home.path().c_str(), 1);
    screen.emplace().window().resize(1920, 1080);
    screen->enter();
  }

  void open(const QString& patient) {
    screen->click("Virtual patient (" + patient + ")");
    screen->click("No contraindication");
  }

  void set_speed(int place) { screen->lab().training()->setProperty("speed", place); }

  double readout(const char* name) const {
    return screen->lab().run()->frame().readouts.find(name).value_or(0);
  }

  /// Counts the frames that show new samples, and times each from the arrival of its oldest.
  void watch_frames(benchmark::State& state, const std::function<bool()>& over) {
    const LiveRun& run = *screen->lab().run();
    std::vector<double> delays_ms;
    std::optional<Clock::time_point> unshown;
    const QObject watcher;
    QObject::connect(&run, &LiveRun::sampled, &watcher, [&] {
      if (!unshown && run.running()) unshown = run.frame().sampled;
    });
    QObject::connect(&screen->window(), &QQuickWindow::frameSwapped, &watcher, [&] {
      if (unshown) delays_ms.push_back(ms_since(*std::exchange(unshown, std::nullopt)));
    });
    const Clock::time_point start = Clock::now();
    screen->await(over, "the end of the watch");
    std::ranges::sort(delays_ms);
    state.counters["frames_per_s"] = 1000 * delays_ms.size() / ms_since(start);
    state.counters["p99_sample_to_frame_ms"] = delays_ms.at(delays_ms.size() * 99 / 100);
  }

  /// From the end of the run to the frame that shows its verdict.
  double verdict_ms() {
    const LiveRun& run = *screen->lab().run();
    Clock::time_point last_sample;
    bool judged = false;
    std::optional<double> taken_ms;
    const QObject watcher;
    QObject::connect(&run, &LiveRun::sampled, &watcher, [&] {
      if (run.running()) last_sample = run.frame().sampled;
    });
    QObject::connect(screen->lab().testing()->trials(), &Trials::judged, &watcher,
                     [&] { judged = true; });
    QObject::connect(&screen->window(), &QQuickWindow::frameSwapped, &watcher, [&] {
      if (judged && !taken_ms) taken_ms = ms_since(last_sample);
    });
    screen->await([&] { return taken_ms.has_value(); }, "the verdict");
    screen->settle();
    return *taken_ms;
  }

  Scratch home;
  std::optional<Screen> screen;
};

void screen_during_a_blow(benchmark::State& state) {
  Desk desk;
  desk.open("copd");
  for ([[maybe_unused]] auto step : state) {
    desk.screen->press(Qt::Key_Space);
    desk.screen->attend([&] { return desk.screen->lab().run()->phase() == "blast"; });
    desk.watch_frames(state, [&] { return desk.readout("blow_s") > 10; });
    state.counters["verdict_ms"] =
        std::max<double>(state.counters["verdict_ms"], desk.verdict_ms());
  }
}
BENCHMARK(screen_during_a_blow)->Iterations(3)->UseRealTime()->Unit(benchmark::kSecond);

/// The patient's screen over the whole window: the breathing figure, or one of the incentives.
void screen_for_the_patient(benchmark::State& state) {
  Desk desk;
  desk.open("copd");
  desk.screen->lab().patient()->setProperty("incentive", static_cast<int>(state.range(0)));
  desk.screen->lab().patient()->setProperty("shown", true);
  for ([[maybe_unused]] auto step : state) {
    desk.screen->press(Qt::Key_Space);
    desk.screen->attend([&] { return desk.screen->lab().run()->phase() == "blast"; });
    desk.watch_frames(state, [&] { return desk.readout("blow_s") > 6; });
  }
}
BENCHMARK(screen_for_the_patient)
    ->DenseRange(0, 3)
    ->Iterations(1)
    ->UseRealTime()
    ->Unit(benchmark::kSecond);

void screen_first_virtual_lab(benchmark::State& state) {
  for ([[maybe_unused]] auto step : state) {
    const Scratch home;
    setenv("PFTLAB_HOME", home.path().c_str(), 1);
    if (const Outcome opened = run({build_folder() / "bin/pftlab-gui", "--virtual", "--check"});
        opened.status != 0)
      state.SkipWithError(opened.err.c_str());
  }
}
BENCHMARK(screen_first_virtual_lab)->Iterations(3)->UseRealTime()->Unit(benchmark::kMillisecond);

/// A leak at the lips keeps the helium from settling.
void screen_in_the_tenth_minute_of_helium(benchmark::State& state) {
  Desk desk;
  desk.open("copd");
  desk.screen->click("Helium");
  desk.screen->train("The patient's next mistake", "Lip leak");
  for ([[maybe_unused]] auto step : state) {
    desk.set_speed(3);
    desk.screen->press(Qt::Key_Space);
    desk.screen->attend([&] { return desk.readout("rebreathing_s") > 540; });
    desk.set_speed(0);
    desk.watch_frames(state, [&] { return desk.readout("rebreathing_s") > 595; });
    state.counters["verdict_ms"] = desk.verdict_ms();
  }
}
BENCHMARK(screen_in_the_tenth_minute_of_helium)
    ->Iterations(1)
    ->UseRealTime()
    ->Unit(benchmark::kSecond);

/// The longest frame counts from the turn of the wheel.
void screen_zooming_ten_minutes_of_helium(benchmark::State& state) {
  Desk desk;
  desk.open("copd");
  desk.screen->click("Helium");
  desk.screen->train("The patient's next mistake", "Lip leak");
  desk.set_speed(4);
  desk.screen->press(Qt::Key_Space);
  desk.screen->attend();
  PlotItem& plot = desk.screen->plot("Spirometer");
  QEventLoop frame;
  QObject::connect(&desk.screen->window(), &QQuickWindow::frameSwapped, &frame, &QEventLoop::quit);
  int turns = 0;
  for ([[maybe_unused]] auto step : state) {
    const QPointF at = plot.mapToScene(plot.boundingRect().center());
    QWheelEvent turn(at, at, {}, {0, turns++ % 40 < 20 ? 120 : -120}, Qt::NoButton, {},
                     Qt::NoScrollPhase, false);
    const Clock::time_point turned = Clock::now();
    QCoreApplication::sendEvent(&desk.screen->window(), &turn);
    frame.exec();
    state.counters["longest_ms"] = std::max<double>(state.counters["longest_ms"], ms_since(turned));
  }
}
BENCHMARK(screen_zooming_ten_minutes_of_helium)
    ->Iterations(400)
    ->UseRealTime()
    ->Unit(benchmark::kMillisecond);

/// Five seconds of each test that is installed, from when its first trace has begun.
void screen_during_each_test(benchmark::State& state) {
  const auto place = static_cast<int>(state.range(0));
  if (place >= Testing::tests().size()) return state.SkipWithError("there are no more tests");
  state.SetLabel(Testing::tests().at(place).toStdString());
  Desk desk;
  desk.open("healthy");
  Lab& lab = desk.screen->lab();
  lab.testing()->addTest(place, 0);
  if (!lab.testing()->action().startsWith("Start"))
    return state.SkipWithError("it does not run live");
  for ([[maybe_unused]] auto step : state) {
    const bool is_long =
        Registry::installed().tests().at(place)->info().role == TestInfo::Role::volumes;
    desk.set_speed(is_long ? 3 : 2);
    desk.screen->press(Qt::Key_Space);
    desk.screen->attend([&] {
      return lab.testing()->trials()->figures()->at(0)->trace.size() > 20 && !lab.run()->waits();
    });
    desk.set_speed(0);
    desk.watch_frames(
        state, [&, from = Clock::now()] { return ms_since(from) > 5000 || !lab.run()->running(); });
  }
}
BENCHMARK(screen_during_each_test)
    ->DenseRange(0, 18)
    ->Iterations(1)
    ->UseRealTime()
    ->Unit(benchmark::kSecond);

void screen_start(benchmark::State& state) {
  const Scratch home;
  setenv("PFTLAB_HOME", home.path().c_str(), 1);
  for ([[maybe_unused]] auto step : state) {
    if (const Outcome opened = run({build_folder() / "bin/pftlab-gui", "--check"});
        opened.status != 0)
      state.SkipWithError(opened.err.c_str());
  }
}
BENCHMARK(screen_start)->Iterations(5)->UseRealTime()->Unit(benchmark::kMillisecond);

/// Each with every test and a bronchodilator. Run it alone, since the memory is the whole
/// program's.
void screen_memory_after_ten_studies(benchmark::State& state) {
  Desk desk;
  Screen& screen = *desk.screen;
  desk.set_speed(4);
  for ([[maybe_unused]] auto step : state) {
    if (screen.lab().worklist()->studies()->count() == 0) {
      screen.lab().entrance()->openVirtualLab();
      screen.await("Test Virtual patient");
      screen.settle();
    }
    screen.press(Qt::Key_Space);
    while (screen.lab().testing()->isOpen()) {
      screen.await([&] { return !screen.lab().testing()->action().isEmpty(); }, "the wait");
      screen.press(Qt::Key_Space);
      screen.attend();
    }
  }
  state.counters["resident_MB"] = resident_MB();
}
BENCHMARK(screen_memory_after_ten_studies)->Iterations(10)->UseRealTime()->Unit(benchmark::kSecond);

}  // namespace
}  // namespace pftlab::testing
