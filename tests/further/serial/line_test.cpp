#include <thread>
#include "daq/backends/wired_rig.hpp"
#include "daq/device/wiring_edit.hpp"
#include "models/signal/filters.hpp"
#include "models/words/text.hpp"
#include "modules/host/procedure_run.hpp"
#include "modules/host/registry.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/serial_line.hpp"
#include "tests/support/shared_data.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {

namespace {

/// A board of the plain protocol on a pseudo-terminal. Its clock may run fast.
struct PlainBoard {
  Curve volts = [](double) { return 0; };
  double speed = 1;
  std::function<bool(std::size_t)> loses = [](std::size_t) { return false; };
  SerialLine line{plain_frame(0, {})};
  std::size_t count = 1;

  void run_until(double time_s) {
    std::string bytes;
    for (; count / (500 * speed) <= time_s; ++count)
      bytes += loses(count)
                   ? ""
                   : plain_frame(count, {volts(count / (500 * speed)) + 1e-4 * (count % 2)});
    line.send(std::string_view(bytes).substr(0, bytes.size() / 3));
    line.send(std::string_view(bytes).substr(bytes.size() / 3));
  }
};

/// The real back end under a clock that stands still until the boards' frames have arrived.
class InStep : public Device {
 public:
  explicit InStep(const std::string& lines) {
    Registry::installed();
    const std::string text = fmt::format(
        "[boards]\none = {{ kind = 'serial', path = '{}', model = 'plain-board' }}\ntwo = {{ kind "
        "= 'serial', path = '{}', model = 'plain-board' }}\n"
        "[ambient]\nbarometer = 101.3\nroom_temperature = 37\nhumidity = "
        "100\n[apparatus]\nflow_L_s_per_V = 2\n[inputs]\nflow = {{ board = 'one', channel = 'a0' "
        "}}\n{}",
        one.line.path(), two.line.path(), lines);
    wired_ = wired_device(parse_wiring("wiring.toml", text), [this] { return time_s_; });
    info_ = wired_->info();
    info_.keeps_time = false;
  }

  const DeviceInfo& info() const override { return info_; }
  void start() override { wired_->start(); }
  void stop() override { wired_->stop(); }
  void write(Outputs outputs) override { wired_->write(outputs); }
  double now_s() const override { return time_s_; }
  std::vector<BoardState> boards() const override { return wired_->boards(); }

  void read(std::vector<Scan>& scans) override {
    time_s_ += 0.05;
    for (PlainBoard* board : {&one, &two}) {
      if (board == &one || info_.inputs.has(Input::mouth)) board->run_until(time_s_);
    }
    const double wanted =
        is_whole ? (time_s_ - 0.015) / info_.period_s - 0.03 * std::min(time_s_, 3.0) * 500
                 : HUGE_VAL;
    for (int looks = 0;
         looks < 2 || (taken_ + scans.size() < wanted && looks < (is_whole ? 3000 : 20)); ++looks)
      wired_->read(scans);
    taken_ += scans.size();
  }

  PlainBoard one;
  PlainBoard two;
  bool is_whole = true;  ///< No board falls silent.

 private:
  double time_s_ = 0;
  std::size_t taken_ = 0;
  std::unique_ptr<Device> wired_;
  DeviceInfo info_;
};

constexpr const char* kTwoBoards = "mouth = { board = 'two', channel = 'a0' }\n";

RunOutcome record_for(Device& device, double seconds, Inputs inputs, Outputs outputs = {}) {
  return ProcedureRun(
             device,
             {.steps = {{.longest_s = seconds, .outputs = outputs, .starts_recording = true}},
              .needs = inputs,
              .recorded = inputs,
              .keys = {{"test", "forced"}}},
             {})
      .finish();
}

}  // namespace

TEST_CASE("A whole spirometry on a board with a fast clock gives the standard waveforms' values") {
  NEEDS_SHARED_DATA();
  for (const Row& row : shared_rows("recordings/ats26/expected.csv")) {
    INFO(row.at("file"));
    const Recording standard = shared_recording("recordings/ats26/" + row.at("file"));
    InStep rig("");
    rig.one.speed = 1.02;
    std::optional<double> began_s;
    rig.one.volts = [&](double time_s) {
      return began_s && time_s > *began_s &&
                     time_s - *began_s < standard.raw("flow_L_s").duration_s()
                 ? standard.raw("flow_L_s").at(time_s - *began_s) / 2
                 : 0;
    };
    // The steps of a blow wait for a breath in, which a pump does not take.
    Procedure procedure = Registry::installed().test("forced").procedure(rig.info(), {}).value();
    std::erase_if(procedure.steps,
                  [](const Step& step) { return step.prompt.cue != Cue::off_mouthpiece; });
    procedure.keys = {{"conditions", "BTPS"}};
    procedure.steps.push_back({.phase = "blow",
                               .longest_s = standard.raw("flow_L_s").duration_s() + 2.5,
                               .starts_recording = true});

    ProcedureRun run(rig, procedure, {});
    while (run.step()) {
      if (!began_s && run.current().phase == "blow") began_s = rig.now_s() + 1;
    }
    const RunOutcome outcome = run.finish();
    REQUIRE(outcome.failure.text().empty());
    const Values values = analysed_one("forced", *outcome.recording).values;
    CHECK(values.at("PEF") == near(row.number("pef_l_s"), 0, 0.01));
    CHECK(values.at("FEV1") ==
          near(analysed_one("forced", standard).values.at("FEV1"), 0.01, 0.005));
  }
}

TEST_CASE("Two boards whose clocks drift apart are measured and aligned") {
  InStep rig(kTwoBoards);
  rig.one.speed = 0.985;
  rig.two.speed = 1.02;
  rig.one.volts = rig.two.volts = [](double time_s) { return std::sin(3 * time_s); };
  const Recording recording = record_for(rig, 40, {Input::flow, Input::mouth}).recording.value();
  CHECK(*rig.boards()[0].rate_Hz == near(492.5, 0.1));
  CHECK(*rig.boards()[1].rate_Hz == near(510, 0.1));
  // The slope is 3 V/s at most, so this is 2 ms.
  for (int second = 5; second < 40; ++second)
    CHECK(recording.raw("flow_V").at(second) == near(recording.raw("mouth_kPa").at(second), 0.006));
}

TEST_CASE("A lost frame is counted and told, and a long gap stops the trial") {
  InStep rig("");
  rig.one.loses = [](std::size_t count) { return count == 300 || count == 301 || count == 700; };
  const Recording recording = record_for(rig, 2, {Input::flow}).recording.value();
  CHECK(recording.text("lost_frames") == "3");
  CHECK_THAT(findings(analysed_one("forced", recording)), Contains("lost_frames"));

  InStep worse("");
  worse.is_whole = false;
  worse.one.loses = [](std::size_t count) { return count > 300 && count < 330; };
  CHECK_THAT(record_for(worse, 2, {Input::flow}).failure.text(), Contains("were lost"));
}

TEST_CASE("A board at the wrong rate is refused") {
  InStep rig("");
  rig.is_whole = false;
  rig.one.speed = 0.8;
  CHECK_THAT(record_for(rig, 20, {Input::flow}).failure.text(),
             Contains("Hz, and should at 500 Hz"));
}

TEST_CASE("A silent board stops only the tests that use it") {
  const bool is_used = GENERATE(true, false);
  InStep rig(kTwoBoards);
  rig.is_whole = false;
  rig.two.loses = [](std::size_t count) { return count > 250; };
  CHECK(record_for(rig, 1.5, is_used ? Inputs{Input::flow, Input::mouth} : Inputs{Input::flow})
            .alarm.has_value() == is_used);
}

TEST_CASE("Silence opens the shutter, and unplugging in mid-blow keeps the recording") {
  const bool is_unplugged = GENERATE(false, true);
  InStep rig("[outputs]\nshutter = { board = 'one', channel = 'd0' }");
  rig.is_whole = false;
  rig.one.volts = [](double time_s) { return Blow{.lead_in_s = 0.5}.flow(time_s) / 2; };
  rig.one.loses = [&](std::size_t count) {
    if (count == 400 && is_unplugged) rig.one.line.unplug();
    return count >= 400;
  };
  const RunOutcome outcome = record_for(rig, 5, {Input::flow}, {Output::shutter});
  CHECK_THAT(outcome.failure.text(), Contains(is_unplugged ? "unplugged" : "stopped sending"));
  CHECK(outcome.airway_is_open);
  CHECK(outcome.recording.value().raw("flow_L_s").duration_s() > 0.6);
  CHECK(analysed_one("forced", *outcome.recording).status("FVC") != Status::acceptable);
  for (int looks = 0; looks < 3000 && !is_unplugged && !rig.one.line.heard().ends_with("STOP\n");
       ++looks)
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  CHECK_THAT(rig.one.line.heard(), Contains("ON 0"));
  if (!is_unplugged) CHECK(rig.one.line.heard().ends_with("OFF 0\nSTOP\n"));
}

TEST_CASE(
    "Only a device that falls safe may shut the airway, and a slow one may not carry the flow") {
  Registry::installed();
  const Scratch folder;
  std::filesystem::create_directory(folder / "devices");
  folder.write("devices/relay.toml",
               "title = 'Relay'\nbaud = 9600\nrate_Hz = 1\nfields.t = { at = 0 }\noutputs.one = { "
               "on = 'A', off = 'B' }");
  const auto wired = [&](const std::vector<WiredChannel>& channels) {
    return parse_wiring(folder / "wiring.toml",
                        with_board("", {"", "/dev/none", "relay", "serial"}, channels));
  };
  CHECK_THROWS_WITH(wired({{"t", "humidity"}, {"one", "shutter", true}}),
                    Contains("does not fall safe"));
  CHECK_THROWS_WITH(wired({{"t", "flow"}}), Contains("10 Hz or more"));
  CHECK_THROWS_WITH(wired({{"x", "humidity"}}), Contains("use t"));
  CHECK_THROWS_WITH(wired_device(wired({{"t", "humidity"}, {"one", "blower", true}}))->start(),
                    Contains("/dev/none"));
}

TEST_CASE("An oximeter that is not plugged in stops nothing") {
  Registry::installed();
  const auto device = wired_device(
      parse_wiring("wiring.toml",
                   with_board("", {"", "/dev/none", "nonin-text", "serial"}, {{"spo2", "spo2"}})));
  device->start();
  std::vector<Scan> scans;
  while (scans.empty()) device->read(scans);
  CHECK(scans[0].absent.has(input_named("spo2")));
  CHECK_FALSE(Interlocks(device->info(), true).check(scans[0]));
}

TEST_CASE("A device joins a wiring without a word of it being lost") {
  Registry::installed();
  const std::string before = read_file(source_folder() / "docs/wiring.toml");
  const std::string after = with_board(before, {"", "/dev/ttyUSB0", "nonin-text", "serial"},
                                       {{"spo2", "spo2"}, {"pulse", "pulse"}});
  CHECK(parse_wiring("wiring.toml", after).inputs.size() ==
        parse_wiring("wiring.toml", before).inputs.size() + 2);
  for (const std::string& line : split(before, "\n")) CHECK_THAT(after, Contains(line));
  CHECK(with_board(after, {"", "/dev/ttyUSB0", "nonin-text", "serial"}, {{"spo2", "spo2"}}) ==
        after);
}

}  // namespace pftlab::testing
