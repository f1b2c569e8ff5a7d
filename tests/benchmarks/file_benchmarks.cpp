// Each reader at a usual size, and at 10 and 100 times that. The whole command is measured.
#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include <cmath>

#include "tests/support/scratch.hpp"

namespace pftlab::testing {
namespace {

/// One breath in four seconds, at 200 Hz.
double volume_L(long sample) { return 0.4 * std::sin(sample * std::numbers::pi / 400); }

std::string table(long times) {
  std::string text = "# test: slow\n\"time_s\";\"volume_L\"\n";
  for (long k = 0; k < 12000 * times; ++k)
    text += fmt::format("\"{:.3f}\";\"{:.4f}\"\n", k / 200.0, volume_L(k));
  return text;
}

std::string xml(long times) {
  std::string trial =
      "<Trial><ChannelVolume><SamplingInterval>0.005</SamplingInterval>\n<SamplingValues>";
  for (long k = 0; k < 4000; ++k) trial += fmt::format("{:.4f} ", volume_L(k));
  std::string text = "<ndd><Patients><Patient><Test TypeOfTest='SVC'><Trials>";
  for (long k = 0; k < 8 * times; ++k)
    text += trial + "</SamplingValues></ChannelVolume></Trial>\n";
  return text + "</Trials></Test></Patient></Patients></ndd>";
}

std::string people(long times) {
  std::string text = "sex,age_y,height_cm,FEV1,FVC\n";
  for (long k = 0; k < 10000 * times; ++k) text += fmt::format("f,{},165,2.5,3.1\n", 20 + k % 60);
  return text;
}

void read_a_file(benchmark::State& state, const char* command, std::string (*make)(long)) {
  const Scratch folder;
  const std::string text = make(state.range(0));
  const std::string file = folder.write("input", text);
  for ([[maybe_unused]] auto step : state) {
    const Outcome outcome = run({"/usr/bin/time", "-f", "%M", "-o", folder / "memory",
                                 build_folder() / "bin/pftlab", command, file});
    if (outcome.status != 0) return state.SkipWithError(outcome.err.c_str());
  }
  state.counters = {{"file_MB", text.size() / 1e6},
                    {"peak_MB", std::stod(read_file(folder / "memory")) / 1e3}};
}

void sizes(benchmark::internal::Benchmark* benchmark) {
  benchmark->Arg(1)->Arg(10)->Arg(100)->UseRealTime()->Unit(benchmark::kMillisecond);
}
BENCHMARK_CAPTURE(read_a_file, table, "analyse", table)->Apply(sizes);
BENCHMARK_CAPTURE(read_a_file, xml, "analyse", xml)->Apply(sizes);
BENCHMARK_CAPTURE(read_a_file, people, "interpret", people)->Apply(sizes);

}  // namespace
}  // namespace pftlab::testing
