#include <benchmark/benchmark.h>

#include "tests/support/rig.hpp"
#include "tests/support/scratch.hpp"

namespace pftlab::testing {
namespace {

/// Eight channels at 1 kHz in real time, recorded and spooled, while every core is kept busy.
void stream_for_seconds(benchmark::State& state) {
  const Scratch folder;
  virtual_lab::VirtualLab lab({.rate_Hz = 1000, .real_time = true});
  lab.seat(virtual_lab::find_patient("healthy"));
  std::vector<std::jthread> load(std::thread::hardware_concurrency());
  for (std::jthread& thread : load) {
    thread = std::jthread([](const std::stop_token& stop) {
      while (!stop.stop_requested()) benchmark::ClobberMemory();
    });
  }
  using enum Input;
  const Procedure procedure{.steps = {{.prompt = {Cue::breathe_normally},
                                       .longest_s = 1.0 * state.range(0),
                                       .starts_recording = true}},
                            .recorded = {flow, volume, mouth, input_named("box"),
                                         input_named("helium"), o2, co2, sensor_temperature}};
  const double before_MB = resident_MB();
  for ([[maybe_unused]] auto step : state) {
    const double start_s = lab.now_s();
    ProcedureRun run(
        lab, procedure,
        {.controllers = Registry::installed().controllers(), .spool = folder / "stream.csv"});
    while (run.step()) {
    }
    const double samples = run.live().recording.raw("box_kPa").size();
    state.counters = {{"samples", samples},
                      {"behind_the_clock_ms", 1000 * (lab.now_s() - start_s) - samples},
                      {"grew_MB", resident_MB() - before_MB},
                      {"samples_MB", samples * 9 * sizeof(double) / 1e6}};
    if (const RunOutcome outcome = run.finish(); !outcome.failure.empty())
      state.SkipWithError(outcome.failure.text().c_str());
  }
}
BENCHMARK(stream_for_seconds)->Arg(600)->Iterations(1)->UseRealTime()->Unit(benchmark::kSecond);

}  // namespace
}  // namespace pftlab::testing
