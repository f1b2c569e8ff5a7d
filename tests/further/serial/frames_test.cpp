#include "modules/serial/frames.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/serial_line.hpp"

namespace pftlab::testing {

namespace {

serial::FrameReader reader_of(const std::string& model) {
  return serial::FrameReader(serial::description_of({.model = model}));
}

constexpr const char* kBinary = R"(title = "Binary"
baud = 115200
rate_Hz = 500
format = "binary"
begins_with = "A5 5A"
length = 7
byte_order = "big"
checksum = "crc16"
counter = { at = 2, wraps_at = 256 }
fields.flow = { at = 3, bytes = 2, signed = true, scale = 0.001 }
)";

/// CRC-16/CCITT-FALSE, bit by bit.
std::string binary_frame(unsigned count, unsigned code) {
  std::string bytes{'\xA5', '\x5A', static_cast<char>(count), static_cast<char>(code >> 8U),
                    static_cast<char>(code)};
  unsigned crc = 0xFFFF;
  for (const unsigned char byte : bytes) {
    crc ^= byte << 8U;
    for (int bit = 0; bit < 8; ++bit)
      crc = (crc & 0x8000U) != 0 ? (crc << 1U) ^ 0x1021U : crc << 1U;
  }
  return bytes + static_cast<char>(crc >> 8U) + static_cast<char>(crc);
}

}  // namespace

TEST_CASE("However frames are split, dropped or spoilt, each is right or is counted as lost") {
  const bool is_binary = GENERATE(false, true);
  serial::FrameReader reader =
      is_binary
          ? serial::FrameReader(serial::parse_description(TomlTable::parse("binary.toml", kBinary)))
          : reader_of("plain-board");
  std::mt19937 random(4);
  std::string bytes;
  std::size_t harmed = 0;
  for (int count = 0; count < 3000; ++count) {
    std::string frame = is_binary ? binary_frame(count, count - 1500)
                                  : plain_frame(count, {(count - 1500) / 1000.0});
    const auto fate = count == 0 || count == 2999 ? 99 : random() % 60;
    if (fate == 0) frame.clear();
    if (fate == 1) frame[random() % 7] ^= 4;
    if (fate == 2) frame.erase(random() % 7, 1);
    harmed += fate < 3 ? 1 : 0;
    bytes += frame;
  }

  std::size_t next = 0;
  std::size_t lost = 0;
  for (std::size_t at = 0, count = 0; at < bytes.size(); at += count) {
    count = 1 + random() % 40;
    for (const serial::Frame& frame : reader.take(std::string_view(bytes).substr(at, count))) {
      lost += frame.lost_before;
      next += frame.lost_before;
      REQUIRE(*frame.values[0] == near((next++ - 1500.0) / 1000, 1e-9));
    }
  }
  CHECK(next == 3000);
  CHECK(lost == harmed);
}

TEST_CASE("The shipped descriptions read their makers' examples") {
  const auto text = reader_of("nonin-text").take("R= 70\r\nSPO2= 97 HR= 72\r\nSPO2=--- HR=---\r\n");
  CHECK(text.at(0).values == std::vector<std::optional<double>>{97, 72});
  CHECK_FALSE(text.at(1).values[0]);

  const auto binary =
      reader_of("nonin-xpod").take("\x60\x81\x04\x5F\x90\x48\x61\xA0\x48\x50\x83\x7F\x7F");
  CHECK(binary.at(0).values == std::vector<std::optional<double>>{95, 132});
  CHECK(binary.at(1).values[0] == 97);  // Low perfusion is still a reading.
  CHECK((!binary.at(2).values[0] && !binary.at(3).values[1]));

  const auto flow = reader_of("alicat-meter")
                        .take(
                            "+13.542 +24.57 +16.667 +15.444 N2\r+13.542 +24.57 +99.9 +99.9 N2 "
                            "VOV\r+13.542 +24.57 -60.0 -55.0 N2\r");
  CHECK(*flow.at(0).values[1] == near(93.37, 0.01));
  CHECK(*flow.at(1).values[0] == near(-1, 1e-6));
  CHECK(flow.at(1).lost_before == 1);
}

TEST_CASE("A fault in a description is named") {
  const auto [from, to, cause] = GENERATE(table<std::string, std::string, std::string>(
      {{"at = 3", "at = 6", "beyond the end"},
       {"A5 5A", "sync", "hexadecimal"},
       {"115200", "9600", "too low"},
       {"crc16", "md5", "must be one of"},
       {"length", "size", "is not known"},
       {"baud", "falls_safe_s = 5\nbaud", "outside 0.1 to 0.5"}}));
  std::string text = kBinary;
  CHECK_THROWS_WITH(serial::parse_description(TomlTable::parse(
                        "binary.toml", text.replace(text.find(from), from.size(), to))),
                    Contains(cause));
}

}  // namespace pftlab::testing
