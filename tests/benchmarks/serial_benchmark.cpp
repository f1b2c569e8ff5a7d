#include <benchmark/benchmark.h>

#include <thread>

#include "apps/gui/core/run_feed.hpp"
#include "daq/backends/wired_rig.hpp"
#include "models/signal/statistics.hpp"
#include "modules/host/registry.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/serial_line.hpp"
#include "tests/support/shared_data.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {
namespace {

constexpr std::array kSerialInputs{"flow", "mouth", "muscle_pressure", "oscillation_pressure",
                                   "co2",  "o2",    "humidity",        "circulation"};

std::unique_ptr<Device> eight_channels(const Scratch& folder, const SerialLine& line) {
  std::string description =
      "title = 'Eight'\nbaud = 1000000\nrate_Hz = 1000\nchecksum = 'xor'\nstart = 'START'\ncounter "
      "= { at = 1, wraps_at = 65536 }\n[fields]\n";
  std::string wiring = fmt::format(
      "apparatus.flow_L_s_per_V = 1\nboards.one = {{ kind = 'serial', model = 'eight', path = '{}' "
      "}}\n[inputs]\n",
      line.path());
  for (std::size_t k = 0; k < kSerialInputs.size(); ++k) {
    description +=
        fmt::format("a{} = {{ at = {}, scale = 0.0001, holds_still = true }}\n", k, k + 2);
    wiring += fmt::format("{} = {{ channel = 'a{}' }}\n", kSerialInputs.at(k), k);
  }
  std::filesystem::create_directory(folder / "devices");
  folder.write("devices/eight.toml", description);
  return wired_device(read_wiring(folder.write("wiring.toml", wiring)));
}

/// Eight channels at 1 kHz through a pseudo-terminal, recorded, spooled and taken as the screen
/// takes them. The last channel carries the time at which each frame was sent.
void serial_for_seconds(benchmark::State& state) {
  using Steady = std::chrono::steady_clock;
  Registry::installed();
  const Scratch folder;
  const SerialLine line;
  const auto device = eight_channels(folder, line);
  const Steady::time_point began = Steady::now();
  const auto half_seconds = [&] {
    return std::chrono::duration<double>(Steady::now() - began).count() / 2;
  };
  const std::jthread board([&](const std::stop_token& stop) {
    for (std::size_t count = 0; !stop.stop_requested();
         std::this_thread::sleep_until(began + std::chrono::milliseconds(++count)))
      line.send(plain_frame(count, {0, 0, 0, 0, 0, 0, 0, count / 2000.0}));
  });

  for ([[maybe_unused]] auto step : state) {
    RunFeed feed;
    feed.prepare({{.follow = [](const Live& live, const Step&, Pen& pen) {
      pen.to({0, live.now[Input::circulation]});
    }}});
    ProcedureRun run(*device,
                     {.steps = {{.longest_s = 1.0 * state.range(0), .starts_recording = true}},
                      .recorded = device->info().inputs,
                      .patient_present = false},
                     {.spool = folder / "stream.csv"});
    std::vector<double> ages_ms;
    std::jthread screen([&](const std::stop_token& stop) {
      for (; !stop.stop_requested(); std::this_thread::sleep_for(std::chrono::milliseconds(15))) {
        if (const auto frame = feed.take(); frame && !frame->pens[0].points.empty())
          ages_ms.push_back(2000 * (half_seconds() - frame->pens[0].points.front().y));
      }
    });
    feed.drive(run);
    screen = {};
    const RunOutcome outcome = run.finish();
    if (!outcome.failure.empty()) return state.SkipWithError(outcome.failure.text().c_str());
    state.counters = {{"samples", outcome.recording->raw("o2_pct").size()},
                      {"lost", device->boards()[0].lost_frames},
                      {"to_screen_ms", median(ages_ms)},
                      {"to_screen_99_ms", quantile(ages_ms, 0.99)}};
  }
}
BENCHMARK(serial_for_seconds)->Arg(600)->Iterations(1)->UseRealTime()->Unit(benchmark::kSecond);

void oscillometry_trial(benchmark::State& state) {
  if (!has_shared_data()) return state.SkipWithError("the outside data is absent");
  std::vector<Recording> recordings;
  for (const Row& row : shared_rows("bench/oscillometry/truth.csv"))
    recordings.push_back(shared_recording("bench/oscillometry/" + row.at("file")));
  const Recording longest = std::ranges::max(
      recordings, {}, [](const Recording& one) { return one.channels[0].signal.size(); });
  for ([[maybe_unused]] auto step : state)
    benchmark::DoNotOptimize(analysed_one("oscillometry", longest));
}
BENCHMARK(oscillometry_trial)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace pftlab::testing
