#include <benchmark/benchmark.h>

#include "apps/services/archive/comparison.hpp"
#include "apps/services/station/lab_folder.hpp"
#include "apps/services/station/training_lab.hpp"
#include "db/backup/restore.hpp"
#include "db/backup/schedule.hpp"
#include "db/store/samples/packed_recording.hpp"
#include "tests/store/test_store.hpp"

namespace pftlab::testing {
namespace {

/// Copies of one signed standard study of the virtual lab: every test, and a bronchodilator.
struct LargeArchive : TestStore {
  explicit LargeArchive(int count) : TestStore(false) {
    furnish_training_lab(folder / "training", [](double) {});
    Records lab(folder / "training", store_address(folder / "training", true),
                [](Database& opened) { return Session(opened, "physician", kTrainingPassword); });
    const int number = list_studies(lab.session, "awaiting-reading", "").at(0).number;
    lab.sign({number, open_study(lab.session, number).revision}, "", {});
    pattern = open_study(lab.session, number);
    for (const StoredTrial& trial : pattern.trials)
      saved_bytes +=
          static_cast<double>(pack_text(trial.recording).size() - pack(trial.recording).size());
    for (int k = 0; k < count; ++k) add_copy();
  }

  void add_copy() {
    physician->act(Action::import_study, "", [&](Database& /*database*/, AuditEntry& /*entry*/) {
      pattern.id = pattern.patient.record_id = new_uuid();
      const int number =
          insert_study(*database, pattern, insert_patient(*database, pattern.patient));
      // Packing the same samples again would only make the benchmark slow to start.
      if (number > 1)
        database->query(
            "INSERT INTO trials SELECT ? || serial, ?, serial, time, utc_offset, recording FROM "
            "trials WHERE study = (SELECT id FROM studies WHERE number = 1)",
            {pattern.id, pattern.id});
      seal_study(*database, number);
      for (const DbRow& row :
           database->query("SELECT id, recording FROM trials WHERE study = ?", {pattern.id}))
        seal_trial(*database, row.text(0), row.at(1).toByteArray());
      pattern.trials.clear();
    });
  }

  StoredStudy pattern;
  double saved_bytes = 0;  ///< In each study, against the first release's form of its recordings.
};

void back_up_one_more_among_3000(benchmark::State& state) {
  constexpr int count = 3000;
  LargeArchive archive(count);
  state.counters["kB_per_study"] =
      static_cast<double>(std::filesystem::file_size(archive.address.file)) / count / 1000;
  state.counters["kB_as_released"] = state.counters["kB_per_study"] + archive.saved_bytes / 1000;
  Moment now = system_time();
  back_up_if_due(*archive.database, {archive.folder / "backups"}, std::chrono::hours(24), now);
  for ([[maybe_unused]] auto step : state) {
    state.PauseTiming();
    archive.add_copy();
    now += std::chrono::hours(25);
    state.ResumeTiming();
    if (back_up_if_due(*archive.database, {archive.folder / "backups"}, std::chrono::hours(24), now)
            .made.empty())
      state.SkipWithError("no backup was made");
  }
}
BENCHMARK(back_up_one_more_among_3000)->Iterations(3)->UseRealTime()->Unit(benchmark::kSecond);

/// By the command, so that the memory is that program's alone.
void compare_5000_studies(benchmark::State& state) {
  LargeArchive archive(5000);
  std::filesystem::create_symlink(archive.address.file,
                                  store_file_in(archive.folder / "training", false));
  archive.folder.write("training/lab.key", read_file(archive.folder / "lab.key"));
  archive.folder.write("training/settings.toml", "[store]\nbackup_hours = 0\n");
  for ([[maybe_unused]] auto step : state) {
    const Outcome outcome =
        run({"env", "PFTLAB_HOME=" + archive.folder / "training", "time", "--format=%M", "--output",
             archive.folder / "peak", build_folder() / "bin/pftlab", "study", "compare", "--all",
             "--set", "standard=ats-ers-2005", "--user", "physician"},
            kPassword);
    if (outcome.status != 0) return state.SkipWithError(outcome.err.c_str());
    state.counters["peak_MB"] = std::stod(read_file(archive.folder / "peak")) / 1000;
  }
}
BENCHMARK(compare_5000_studies)

    ->Iterations(1)
    ->UseRealTime()
    ->Unit(benchmark::kSecond);

}  // namespace

}  // namespace pftlab::testing
