#include "daq/backends/comedi/analog_stream.hpp"
#include "daq/backends/comedi/output_lines.hpp"
#include "stand_ins.hpp"
#include "tests/support/checks.hpp"

namespace pftlab::testing {
namespace {

const std::vector<InputWiring> kWithGaps{
    {input_named("box"), 0, 9, {-2, 2}}, {Input::flow, 0, 1}, {Input::mouth, 0, 4}};

Wiring with_lines(const std::string& lines) {
  return parse_wiring("wiring.toml",
                      "[boards]\nonly = { path = 'ni_pci-6503', model = 'ni_pci-6503' "
                      "}\n[inputs]\nhumidity = { channel = 0, gain = 1 }\n[outputs]\n" +
                          lines);
}

}  // namespace

TEST_CASE("Each board streams channels that have gaps and different ranges") {
  const std::string driver = GENERATE("cb_pcidas", "adv_pci1710", "usbduxsigma");
  INFO(driver);
  AnalogStream stream({"", driver, driver}, kWithGaps, 0.002);
  CHECK(stream.period_s() == near(0.002, 1e-8));
  std::vector<Scan> scans;
  stream.read(scans, 0);
  REQUIRE(scans.size() == 5);
  for (const InputWiring& wired : kWithGaps)
    CHECK(scans.back()[wired.input] == near(0.1 * wired.channel, 0.001));
  // This one converts its nine channels one after another, all through the period.
  CHECK(stream.skew_s(input_named("box")) ==
        near(driver == "adv_pci1710" ? 0.002 * 8 / 9 : 0, 1e-8));
}

TEST_CASE("A USB-DUXsigma is refused at a rate that it would pass and then not keep") {
  std::vector<InputWiring> nine;
  for (unsigned channel = 0; channel < 9; ++channel)
    nine.push_back({static_cast<Input>(channel), 0, channel});
  CHECK_THROWS_WITH(AnalogStream({"", "usbduxsigma"}, nine, 1.0 / 400),
                    Contains("whole milliseconds"));
  CHECK(AnalogStream({"", "usbduxsigma"}, kWithGaps, 1.0 / 400).period_s() == near(0.0025, 1e-9));
}

TEST_CASE("A line is found by its subdevice and its channel") {
  digital_lines() = {};
  OutputLines(with_lines("shutter = { subdevice = 2, channel = 3 }\nvent = { channel = 3 }"))
      .write({Output::shutter});
  CHECK(digital_lines().levels == std::array{0U, 0U, 8U});
  CHECK_THROWS_WITH(OutputLines(with_lines("shutter = { subdevice = 0, channel = 3 }")),
                    Contains("no digital outputs"));
}

TEST_CASE("A line that does not read back as off is an error, and the others still go off") {
  digital_lines() = {};
  OutputLines lines(with_lines("shutter = { channel = 0 }\nvent = { channel = 1 }"));
  lines.write({Output::shutter, output_named("vent")});
  digital_lines().stuck_high = 1;
  CHECK_THROWS_WITH(lines.write({output_named("vent")}), Contains("shutter does not go off"));
  CHECK_THROWS_WITH(lines.write({}), Contains("shutter does not go off"));
  CHECK(digital_lines().levels[1] == 0);
}

TEST_CASE("An analog output is off at its lowest code, or is refused") {
  const Wiring wiring = with_lines("shutter = { channel = 0, on_volts = 5 }");
  analog_output() = {.volts_at_code_0 = 0.01};
  OutputLines(wiring).write({});
  CHECK(analog_output().written == std::pair(1U, 0U));
  analog_output() = {.volts_at_code_0 = 1};
  CHECK_THROWS_WITH(OutputLines(wiring), Contains("cannot give the 0 V"));
}

}  // namespace pftlab::testing
