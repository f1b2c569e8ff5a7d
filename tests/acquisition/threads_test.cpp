
#include "daq/device/wiring.hpp"
#include "models/words/text.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/rig.hpp"
#include "tests/support/scratch.hpp"

namespace pftlab::testing {
namespace {

/// Keeps time on a thread as a board does, but by a clock of its own, so that a busy machine
/// cannot fail the test. Its flow counts the scans.
class CountingBoard : public Device {
 public:
  const DeviceInfo& info() const override { return info_; }
  void start() override {}
  void stop() override {}
  void read(std::vector<Scan>& scans) override {
    std::this_thread::yield();
    for (int k = 0; k < 7 && count_ < allowed; ++k) scans.push_back({{{1e-4 * count_++}}});
  }
  void write(Outputs outputs) override { written = outputs; }
  double now_s() const override { return count_ * info_.period_s; }

  std::atomic<int> allowed = 100;
  std::atomic<Outputs> written;

 private:
  DeviceInfo info_{.period_s = 0.001, .inputs = {Input::flow}, .outputs = {Output::shutter}};
  std::atomic<int> count_ = 0;
};

}  // namespace

TEST_CASE("Scans cross the threads whole and in order, while they are spooled") {
  const Scratch folder;
  CountingBoard board;
  ProcedureRun run(
      board,
      {.steps = {{.longest_s = 5, .outputs = {Output::shutter}, .starts_recording = true}},
       .recorded = {Input::flow}},
      {.spool = folder / "one.csv"});
  while (run.step()) board.allowed = static_cast<int>(1000 * run.live().time_s) + 100;
  CHECK(read_spools(folder.path()).empty());  // It is still held.
  const RunOutcome outcome = run.finish();
  REQUIRE(outcome.failure.empty());
  const Signal& counts = outcome.recording->raw("flow_V");
  CHECK(counts.size() >= 5000);
  CHECK(std::ranges::adjacent_find(counts.samples, [](double a, double b) {
          return std::abs(b - a - 1e-4) > 1e-9;
        }) == counts.samples.end());
  CHECK(board.written.load().empty());
}

TEST_CASE(
    "The acquisition thread makes the outputs safe by itself when the taker stalls or a stop "
    "comes") {
  CountingBoard board;
  Acquisition acquisition(board, true);
  acquisition.command({Output::shutter}, {});
  while (!board.written.load().has(Output::shutter)) std::this_thread::yield();
  const bool stalls = GENERATE(false, true);
  if (stalls)
    board.allowed = 1000;
  else
    std::jthread([&] { acquisition.stop_now(); }).join();
  while (!board.written.load().empty()) std::this_thread::yield();
  for (std::vector<Scan> scans; acquisition.take(scans);) {
  }
  CHECK(acquisition.alarm()->cause ==
        (stalls ? Alarm::Cause::program_stalled : Alarm::Cause::operator_stop));
}

TEST_CASE("A spool that was cut anywhere gives back its whole rows, marked as interrupted") {
  const Scratch folder;
  Rig rig;
  rig.setup.spool = folder / "whole.csv";
  const Recording made = rig.record("forced");
  const std::string text = read_file(rig.setup.spool);
  const Recording whole = read_spools(folder.path()).at(0).recording.value();
  CHECK(whole.raw("flow_L_s").size() == made.raw("flow_L_s").size());
  CHECK_FALSE(whole.text("interrupted"));
  for (std::size_t size = 2000; size < text.size() - 40; size += 7919) {
    folder.write("whole.csv", text.substr(0, size) + std::string(size % 2 * 100, '\0'));
    const Recording cut = read_spools(folder.path()).at(0).recording.value();
    CHECK(cut.text("interrupted"));
    CHECK(std::ranges::equal(
        cut.raw("flow_L_s").samples,
        Samples(whole.raw("flow_L_s").samples).first(cut.raw("flow_L_s").size())));
  }
}

TEST_CASE("Each worked rig can run the tests that its page names") {
  const auto [file, expected] = GENERATE(table<std::string, std::string>(
      {{"spirometer", "forced mvv slow walk"}, {"manual-helium", "forced helium mvv slow walk"}}));
  const Registry& plugins = Registry::installed();
  const DeviceInfo device = read_wiring(source_folder() / "docs/rigs" / (file + ".toml")).info;
  std::vector<std::string> possible;
  for (const auto& test : plugins.tests()) {
    if (const auto procedure = test->procedure(device, {});
        procedure && missing_for(*procedure, device).empty())
      possible.push_back(test->info().id);
  }
  std::ranges::sort(possible);
  CHECK(joined(possible, " ") == expected);
}

TEST_CASE("The example wiring is sound, and a mistake in one is named with its line") {
  const std::filesystem::path example = source_folder() / "docs/wiring.toml";
  const Registry& plugins = Registry::installed();
  const Wiring wiring = read_wiring(example);
  // The further tests have their lines in their own pages of the manual.
  for (const char* id : {"forced", "slow", "mvv", "plethysmography", "helium", "single-breath"})
    CHECK(missing_for(plugins.test(id).procedure(wiring.info, {}).value(), wiring.info).empty());
  const auto [from, to, message] = GENERATE(table<std::string, std::string, std::string>({
      {"mouth = {", "mouht = {", "mouht is not known here"},
      {"channel = 1,", "channel = 0,", "channel already carries flow"},
      {"\nco2 =", "\n#co2 =", "tap needs the inputs"},
      {"box_volume_L", "#box_volume_L", "box_volume_L is missing"},
      {"rate_Hz = 500", "rate_Hz = fast", "line "},
  }));
  std::string text = read_file(example);
  const Scratch folder;
  CHECK_THROWS_WITH(
      read_wiring(folder.write("wiring.toml", text.replace(text.find(from), from.size(), to))),
      Contains("wiring.toml: line") && Contains(message));
}

}  // namespace pftlab::testing
