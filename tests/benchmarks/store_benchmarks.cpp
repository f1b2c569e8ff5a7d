#include <benchmark/benchmark.h>

#include <random>

#include "tests/store/test_store.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {
namespace {

constexpr int kPatients = 100000;

/// 100,000 patients with three studies each; the last study is a full one.
TestStore& large_store() {
  static TestStore store(false);
  static const bool filled = [] {
    std::mt19937 random(1);
    const std::array syllables{"ma", "lö", "ré",  "ti",  "son", "berg",
                               "ka", "ñu", "vic", "del", "ow",  "ski"};
    const auto word = [&] {
      return std::string(syllables.at(random() % 12)) + syllables.at(random() % 12) +
             syllables.at(random() % 12);
    };
    store.database->transaction([&] {
      for (int k = 0; k < kPatients; ++k) {
        const std::string key = insert_patient(
            *store.database,
            {"P" + std::to_string(k), "Virtual " + word() + " " + word(), "1970-01-01", "male"});
        for (int visit = 0; visit < 3; ++visit)
          insert_study(*store.database, {.id = new_uuid()}, key);
      }
    });
    const int number = store.finished_study();
    return add_recordings(*store.technician, number,
                          {Dilution().recording(), BoxRun{3}.recording(), BoxRun{3.02}.recording(),
                           BoxRun{3.04}.recording()}) > 0;
  }();
  benchmark::DoNotOptimize(filled);
  return store;
}

/// Only one patient matches, so the whole index is read.
void find_a_patient(benchmark::State& state) {
  TestStore& store = large_store();
  for ([[maybe_unused]] auto step : state)
    benchmark::DoNotOptimize(find_patients(*store.technician, "MULLER").at(0));
}
BENCHMARK(find_a_patient)->Unit(benchmark::kMillisecond)->UseRealTime();

void open_and_analyse_a_study(benchmark::State& state) {
  TestStore& store = large_store();
  for ([[maybe_unused]] auto step : state)
    benchmark::DoNotOptimize(analyse_stored(open_study(*store.technician, 3 * kPatients + 1)));
}
BENCHMARK(open_and_analyse_a_study)->Unit(benchmark::kMillisecond)->UseRealTime();

}  // namespace
}  // namespace pftlab::testing
