#include <fmt/core.h>

#include "apps/cli/commands.hpp"
#include "apps/cli/terminal/shared_options.hpp"
#include "apps/cli/terminal/station_options.hpp"
#include "apps/cli/terminal/text_table.hpp"
#include "apps/services/station/keep_awake.hpp"
#include "apps/services/station/lab_folder.hpp"
#include "calibration/apparatus.hpp"
#include "calibration/rig_notes.hpp"
#include "daq/backends/wired_rig.hpp"
#include "daq/device/replay.hpp"
#include "daq/recording/files.hpp"
#include "daq/recording/formats/writer.hpp"
#include "models/study/facts.hpp"
#include "models/words/text.hpp"
#include "modules/host/channel_meter.hpp"
#include "modules/toolkit/flushing.hpp"

namespace pftlab {
namespace {

namespace fs = std::filesystem;

struct FlushOptions {
  StationOptions station;
  double minutes = 10;
};

void flush(const FlushOptions& options) {
  if (!Range{0, 120}.holds(options.minutes)) throw InputError("--minutes must be 0 to 120");
  const RunOutcome outcome =
      OpenStation(options.station).station.run(steps::flush_and_dry(options.minutes));
  if (!outcome.failure.empty()) throw Failure(outcome.failure);
  print(worded("The circuit is flushed.\n"));
}

struct RecoverOptions {
  StoreOptions store;
  std::string out;
};

/// In a lab that has accounts, a sign-in first gives each study its trials.
std::optional<std::size_t> store_what_has_a_study(StoreOptions options, bool simulated) {
  options.use_virtual = simulated;
  const fs::path folder = spool_folder_in(home_folder(), simulated);
  const std::size_t waiting = read_spools(folder).size();
  if (waiting == 0 || !is_set_up(options.address())) return std::nullopt;
  OpenStore store(options);
  store.session.act(Action::export_study, "", [](Database& /*database*/, AuditEntry& entry) {
    entry.detail = "recovered the spool";
  });
  return waiting - read_spools(folder).size();
}

void recover(const RecoverOptions& options) {
  std::size_t count = 0;
  for (const bool simulated : {false, true}) {
    count += store_what_has_a_study(options.store, simulated).value_or(0);
    for (const SpooledRecording& spooled : read_spools(spool_folder_in(home_folder(), simulated))) {
      if (spooled.is_damaged)
        notify(phrase("a recording in the spool is damaged; it is kept as it was in {}",
                      set_aside(spooled).string()));
      if (!spooled.recording) continue;
      // What its study did not take stays for another try.
      const bool has_study = spooled.recording->text(fact::kTrialId).has_value();
      const fs::path path = options.out / spooled.path.filename();
      write_whole_file(path, to_text(*spooled.recording));
      if (!has_study) fs::remove(spooled.path);
      print(fmt::format("{}: {}, {:.0f} s\n", path.string(),
                        spooled.recording->text(fact::kTest).value_or("a test"),
                        spooled.recording->channels.front().signal.duration_s()));
      ++count;
    }
  }
  if (count == 0) print(worded("No recording waits in the spool.\n"));
}

void replay(const RecordingOptions& options) {
  for (const Recording& recording : options.read()) {
    Replay device(recording);
    const Procedure watch{.steps = {{.phase = "replay",
                                     .text = phrase("Replaying {}", recording.source),
                                     .longest_s = 1e9,
                                     .starts_recording = true}},
                          .recorded = device.info().inputs};
    ProcedureRun run(device, watch, {});
    drive_from_terminal(run);
    const RunOutcome outcome = run.finish();
    print(worded(
        "{}: {:.1f} s. {}\n", recording.source, run.live().time_s,
        outcome.alarm ? phrase("ALARM. {}", outcome.failure) : "No interlock would have acted."));
  }
}

void try_boards(Device& device) {
  // Long enough to count the board's scans against the clock.
  ProcedureRun run(device, {.steps = {{.longest_s = 3}}, .patient_present = false}, {});
  ChannelMeter meter;
  run.on_scan = [&](const Live& live) { meter.add(live); };
  if (const RunOutcome outcome = run.finish(); !outcome.failure.empty())
    throw Failure(outcome.failure);
  std::vector<TextRow> rows;
  for (const InputInfo& info : known_inputs()) {
    const Input input = info.input;
    if (device.info().inputs.has(input))
      rows.push_back(
          {"  " + std::string(info.name), fmt::format("{:.3f}", run.live().taken[input]),
           std::string(info.unit),
           worded("{:7.3f} V, noise {:.2f} mV", meter.volts(input), meter.noise_mV(input)),
           run.live().taken.absent.has(input) ? worded("NO READING")
           : info.plausible.holds(run.live().taken[input]) && !run.live().taken.clipped.has(input)
               ? ""
               : worded("CANNOT BE RIGHT")});
  }
  print(worded("Streaming at {:.6g} Hz:\n{}", 1 / device.info().period_s, aligned(rows, {1, 1})));
  for (const BoardState& board : device.boards())
    print(fmt::format("  {}: {}\n", board.name, worded(words_of(board))));
}

void devices(const StationOptions& options) {
  plugins();  // They may offer further kinds of board.
  const std::vector<FoundBoard> boards = find_boards();
  if (std::ranges::none_of(boards, is_of_usual_kind, &FoundBoard::board))
    print(worded("No Comedi board was found.\n"));
  for (const FoundBoard& found : boards) print(worded(found.description) + "\n");
  if (options.wiring.empty() && !options.store.use_virtual && !fs::exists(options.wiring_path())) {
    return print(worded("There is no wiring file at {}. The virtual lab is used with --virtual.\n",
                        options.wiring_path().string()));
  }
  const std::unique_ptr<Device> device = open_device(options);
  print(device->info().name + ":\n");
  std::vector<TextRow> tests;
  for (const auto& test : plugins().tests()) {
    const auto procedure = test->procedure(device->info(), {});
    if (!procedure) continue;
    const auto missing = missing_for(*procedure, device->info());
    tests.push_back({"  " + test->info().id,
                     missing.empty() ? worded("can be run") : worded("needs {}", joined(missing))});
  }
  print(aligned(tests));
  for (const Phrase& notice : accuracy_notices({}, device->info())) print(worded(notice) + "\n");
  if (device->info().keeps_time && !KeepAwake().holds_off_sleep())
    print(
        worded("Suspending cannot be held off here, so turn it off in the desktop's settings.\n"));
  try_boards(*device);
}

}  // namespace

void declare_live(Command program) {
  Command listing =
      program.add("devices", "List the boards, and check the wiring file against them");
  listing.runs(devices).declare(listing);

  Command flushing = program.add("flush", "Flush and dry the circuit between patients");
  FlushOptions& drying = flushing.runs(flush);
  drying.station.declare(
      flushing.option("--minutes", "N", drying.minutes, "How long to dry it; 10 by default"));

  Command recovering =
      program.add("recover", "Save the recordings that a crash or a power cut left in the spool");
  RecoverOptions& recovery = recovering.runs(recover);
  recovery.store.declare(recovering.option("--out!", "DIR", recovery.out,
                                           "Where to save those that belong to no study"));

  Command replaying =
      program.add("replay", "Pass recordings through the acquisition and its interlocks");
  replaying.runs(replay).declare(replaying);
}

}  // namespace pftlab
