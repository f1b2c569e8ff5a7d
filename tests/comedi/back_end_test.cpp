// Runs inside QEMU: /dev/comedi0 is comedi_parport, /dev/comedi1 has no board, /dev/comedi2 is
// comedi_test.

#include <sys/wait.h>
#include <unistd.h>

#include <csignal>

#include "daq/backends/comedi/board.hpp"
#include "daq/backends/comedi/comedi_device.hpp"
#include "daq/backends/comedi/output_lines.hpp"
#include "daq/device/acquisition.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/scratch.hpp"

namespace pftlab::testing {
namespace {

using namespace std::chrono_literals;

constexpr const char* kWiring = R"(rate_Hz = 300
[boards]
analog = { path = "/dev/comedi2", model = "comedi_test" }
lines = { path = "/dev/comedi0", model = "comedi_parport" }
[inputs]
flow = { board = "analog", channel = 0, range = [-5, 5] }
mouth = { board = "analog", channel = 1, gain = 2, inverted = true }
humidity = { board = "analog", channel = 3, gain = 1, offset = 40 }
[outputs]
shutter = { board = "lines", channel = 0 }
flush_valve = { board = "lines", channel = 1, inverted = true }
heartbeat = { board = "lines", channel = 2 }
blower = { board = "analog", channel = 0, on_volts = -2 }
[apparatus]
flow_L_s_per_V = 1
)";

struct Lab {
  explicit Lab(const std::string& from = "", const std::string& to = "") {
    std::string text = kWiring;
    device = comedi_device(
        read_wiring(folder.write("wiring.toml", text.replace(text.find(from), from.size(), to))));
  }
  std::vector<Scan> read(std::size_t count) const {
    std::vector<Scan> scans;
    while (scans.size() < count) device->read(scans);
    return scans;
  }
  Scratch folder;
  std::unique_ptr<Device> device;
};

bool line_is_high(unsigned channel) {
  unsigned bits = 0;
  comedi_dio_bitfield2(Board({"", "/dev/comedi0"}).get(), 0, 0, &bits, 0);
  return (bits >> channel & 1U) != 0;
}

bool comes_true(const std::function<bool()>& condition, int hundredths = 2000) {
  for (int tries = 0; tries < hundredths && !condition(); ++tries)
    std::this_thread::sleep_for(10ms);
  return condition();
}

[[noreturn]] void hold_the_shutter() {
  {
    const Lab lab;
    Acquisition acquisition(*lab.device, true);
    for (std::vector<Scan> scans; acquisition.take(scans);)
      acquisition.command({Output::shutter}, {});
  }
  _exit(0);
}

}  // namespace

TEST_CASE("It streams at the board's true period") {
  const Lab lab;
  lab.device->start();
  const double period_s = lab.device->info().period_s;
  CHECK(period_s == near(0.003333, 1e-12));
  CHECK(lab.device->info().delays_s[Input::mouth] < 0);

  // The sawtooth climbs 8 V in each 0.1 s, so its whole climb tells the time that really passed.
  const std::vector<Scan> scans = lab.read(900);
  double climb_V = 0;
  for (std::size_t i = 1; i < scans.size(); ++i)
    climb_V += std::fmod(scans[i][Input::flow] - scans[i - 1][Input::flow] + 8, 8);
  CHECK(climb_V / 80 / (scans.size() - 1) == near(period_s, 0, 3e-5));
  CHECK(std::abs(scans[5][Input::mouth]) == near(8, 0.01));
  CHECK(scans[5][Input::humidity] == near(40, 0.01));
}

TEST_CASE("Digital and analog outputs follow their polarity, and end off") {
  const Lab lab;
  lab.device->start();
  CHECK((!line_is_high(0) && line_is_high(1)));
  lab.device->write({Output::shutter, Output::flush_valve, Output::blower});
  CHECK((line_is_high(0) && !line_is_high(1)));
  const Board analog({"", "/dev/comedi2"});
  const auto blower_volts = [&] {
    lsampl_t code = 0;
    comedi_data_read(analog.get(), 1, 0, 0, AREF_GROUND, &code);
    const comedi_polynomial_t to_volts =
        analog.converter(1, 0, analog.find_range(1, 0, {-2, 0}), COMEDI_TO_PHYSICAL);
    return comedi_to_physical(code, &to_volts);
  };
  CHECK(blower_volts() == near(-2, 0.001));
  lab.device->stop();
  CHECK((!line_is_high(0) && line_is_high(1)));
  CHECK(blower_volts() == near(0, 0.001));
}

TEST_CASE("A wave is played by the board, and ends at rest") {
  static const std::vector<double> square = [] {
    std::vector<double> wave(1000, 1);
    std::fill(wave.begin() + 500, wave.end(), -1);
    return wave;
  }();
  const Output speaker = output_named("speaker");
  add_output({.output = speaker, .name = "speaker", .waveform = square});
  const Lab lab("blower = {", "speaker = {");
  // Its single reads give back what the output holds, but only while it does not stream.
  const Board analog({"", "/dev/comedi2"});
  const comedi_polynomial_t to_volts = analog.converter(0, 0, 0, COMEDI_TO_PHYSICAL);
  const auto sign_of_wave = [&] {
    lsampl_t code = 0;
    comedi_data_read(analog.get(), 0, 0, 0, AREF_GROUND, &code);
    const double volts = comedi_to_physical(code, &to_volts);
    return std::abs(volts) < 0.01 ? 0 : volts < 0 ? -1 : 1;
  };

  OutputLines lines(read_wiring(lab.folder / "wiring.toml"));
  for (const int sign : {-1, 1, -1, 1})
    CHECK(comes_true([&] {
      lines.write({speaker, Output::shutter});
      return sign_of_wave() == sign;
    }));
  lines.write({});
  CHECK(sign_of_wave() == 0);
  CHECK_FALSE(line_is_high(0));
}

TEST_CASE("An overrun is reported, and a new stream works") {
  const Lab lab("rate_Hz = 300", "rate_Hz = 1000");
  lab.device->start();
  std::this_thread::sleep_for(3500ms);
  CHECK_THROWS_WITH(lab.read(100000), Contains("overran"));
  lab.device->start();
  CHECK(lab.read(100).size() >= 100);
}

TEST_CASE("Cancelling is harmless when repeated, and a second program is turned away") {
  const Lab lab;
  lab.device->start();
  CHECK_THROWS_WITH(Lab().device->start(), Contains("another program"));
  lab.device->stop();
  lab.device->stop();
  CHECK_THROWS_WITH(lab.read(1), Contains("cancelled"));
}

TEST_CASE("A missing or unfit board is named") {
  CHECK_THROWS_WITH(Lab("/dev/comedi2", "/dev/comedi9").device->start(),
                    Contains("/dev/comedi9: there is no such device"));
  CHECK_THROWS_WITH(Lab("/dev/comedi2", "/dev/comedi1").device->start(),
                    Contains("no board is attached"));
  CHECK_THROWS_WITH(Lab("\"comedi_test\"", "\"usbdux\"").device->start(),
                    Contains("expects a usbdux"));
  CHECK_THROWS_WITH(Lab("[-5, 5]", "[-5, 5], reference = 'differential'").device->start(),
                    Contains("no differential inputs"));
  CHECK_THROWS_WITH(Lab("[-5, 5]", "[-50, 50]").device->start(), Contains("no range"));
  CHECK_THAT(comedi_backend().find().back().description.text(),
             Contains("comedi_test, 8 analog inputs"));
}

TEST_CASE("The guard reopens the shutter when the program is killed or stalls") {
  const int signal = GENERATE(SIGKILL, SIGSTOP);
  const pid_t program = fork();
  if (program == 0) hold_the_shutter();
  REQUIRE(comes_true([] { return line_is_high(0); }));
  kill(program, signal);
  // The 0.45 s itself is asserted in virtual time. An emulated machine gets some more.
  CHECK(comes_true([] { return !line_is_high(0); }, 100));
  // Once it runs again it must end with an alarm, not shut the shutter anew.
  kill(program, SIGCONT);
  waitpid(program, nullptr, 0);
  CHECK_FALSE(line_is_high(0));
}

}  // namespace pftlab::testing
