#include <benchmark/benchmark.h>
#include <random>
#include "apps/services/archive/cohort.hpp"
#include "apps/services/study/workflow/workflow.hpp"
#include "models/words/parse.hpp"
#include "tests/store/test_store.hpp"

namespace pftlab::testing {
namespace {

double seconds_of(const std::function<void()>& work) {
  const auto began = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
}

/// By the command, so that the memory is that program's alone. The argument 1 is for PostgreSQL.
void import_200000_visits(benchmark::State& state) {
  TestStore lab(state.range(0) == 1);
  std::mt19937 random(1);
  std::string rows =
      "patient_id,name,birth_date,sex,date,height_cm,FEV1,FVC,FEV1_post,TLC box,TLCO\n";
  for (int k = 0; k < 200'000; ++k) {
    const int person = k % 50'000;
    const double fvc_L = 3 + 0.001 * static_cast<double>(random() % 600);
    rows += fmt::format(
        "P{0},\"Virtual{0}, "
        "Person\",{1}-{2:02}-{3:02},M,{4}-06-01,175,{5:.2f},{6:.2f},{7:.2f},6.1,7.2\n",
        person, 1930 + person % 60, 1 + person % 11, 1 + person % 28, 2021 + k / 50'000,
        0.7 * fvc_L, fvc_L, 0.75 * fvc_L);
  }
  const std::string file = lab.folder.write("old.csv", rows);
  lab.folder.write("settings.toml", fmt::format("[store]\nbackup_hours = 0\npostgres = '{}'\n",
                                                lab.address.postgres));
  for ([[maybe_unused]] auto step : state) {
    const Outcome outcome =
        run({"env", "PFTLAB_HOME=" + lab.folder.path().string(), "time", "--format=%M", "--output",
             lab.folder / "peak", build_folder() / "bin/pftlab", "archive", "import", file,
             "--user", "physician"},
            kPassword);
    if (outcome.status != 0) return state.SkipWithError(outcome.err.substr(0, 300).c_str());
  }
  state.counters["peak_MB"] = std::stod(read_file(lab.folder / "peak")) / 1000;
  state.counters["trend_ms"] =
      1000 * seconds_of([&] {
        course_of(*lab.physician, find_patients(*lab.physician, "virtual49999").at(0).record_id);
      });
  state.counters["cohort_s"] = seconds_of([&] {
    pick_cohort(*lab.physician, {.from = parse_date("2024-01-01"), .index = "FVC", .fell_by = 10});
  });
}
BENCHMARK(import_200000_visits)
    ->Arg(0)
    ->Arg(1)
    ->Iterations(1)
    ->UseRealTime()
    ->Unit(benchmark::kSecond);

}  // namespace

}  // namespace pftlab::testing
