#include "modules/serial/frames.hpp"

#include <boost/crc.hpp>
#include <cmath>
#include <numeric>
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab::serial {

namespace {

using Checksum = Description::Checksum;

constexpr std::size_t kLongestLine = 1024;
constexpr unsigned kEighthBit = 0x80;

std::size_t bytes_of(Checksum kind) {
  return kind == Checksum::none ? 0 : kind == Checksum::crc16 ? 2 : 1;
}

std::uint32_t checksum_of(std::string_view bytes, Checksum kind) {
  if (kind == Checksum::crc16) {
    boost::crc_ccitt_type crc;
    crc.process_bytes(bytes.data(), bytes.size());
    return crc.checksum();
  }
  std::uint8_t sum = 0;
  for (const unsigned char byte : bytes) sum = kind == Checksum::sum ? sum + byte : sum ^ byte;
  return sum;
}

std::uint32_t number_in(std::string_view bytes, bool is_big_endian, unsigned bits) {
  std::uint32_t number = 0;
  for (std::size_t k = 0; k < bytes.size(); ++k)
    number = number << bits |
             (static_cast<unsigned char>(bytes[is_big_endian ? k : bytes.size() - 1 - k]) &
              ((1U << bits) - 1));
  return number;
}

/// Without the star and the hexadecimal checksum that end it. Nothing if that is wrong.
std::optional<std::string_view> checked_line(std::string_view line, Checksum kind) {
  if (kind == Checksum::none) return line;
  const std::size_t star = line.rfind('*');
  if (star == std::string_view::npos) return std::nullopt;
  const std::string expected =
      fmt::format("{:0{}x}", checksum_of(line.substr(0, star), kind), 2 * bytes_of(kind));
  const auto is_same = [](char ours, unsigned char theirs) { return ours == std::tolower(theirs); };
  return std::ranges::equal(expected, line.substr(star + 1), is_same)
             ? std::optional(line.substr(0, star))
             : std::nullopt;
}

}  // namespace

std::vector<Frame> FrameReader::take(std::string_view bytes) {
  unread_ += bytes;
  std::vector<Frame> frames;
  if (device_.is_binary)
    take_binary(frames);
  else
    take_lines(frames);
  return frames;
}

bool FrameReader::add_frame(const std::function<Reading(const Field&)>& read,
                            std::vector<Frame>& frames) {
  Frame frame{{}, static_cast<std::size_t>(std::ceil(spoilt_ - 1e-9))};
  for (const Field& field : device_.fields) {
    const Reading reading = read(field);
    if (!reading.is_sound) return false;
    frame.values.push_back(reading.number
                               ? std::optional(field.offset + field.scale * *reading.number)
                               : std::nullopt);
  }
  if (device_.counter) {
    const auto count = read(*device_.counter).number;
    const std::uint64_t wrap = device_.counter_wraps_at;
    if (!count || *count < 0 || *count >= wrap) return false;
    const std::uint64_t before = std::exchange(last_count_, static_cast<std::uint64_t>(*count));
    if (has_begun_ && last_count_ == before) return true;  // It was sent twice.
    frame.lost_before = (last_count_ + wrap - before - 1) % wrap;
  }
  // A port may be opened in the middle of a frame.
  if (!std::exchange(has_begun_, true)) frame.lost_before = 0;
  spoilt_ = 0;
  frames.push_back(std::move(frame));
  return true;
}

void FrameReader::take_lines(std::vector<Frame>& frames) {
  std::size_t first = 0;
  for (std::size_t end = 0; (end = unread_.find_first_of("\r\n", first)) != std::string::npos;
       first = end + 1) {
    if (end == first) continue;
    const auto line =
        checked_line(std::string_view(unread_).substr(first, end - first), device_.checksum);
    const std::vector<std::string> cells = line && line->starts_with(device_.begins_with)
                                               ? split(*line, device_.separators)
                                               : std::vector<std::string>();
    const auto read = [&](const Field& field) -> Reading {
      if (field.at >= cells.size()) return {};
      if (cells[field.at] == field.missing) return {true};
      const auto number = parse_number(cells[field.at]);
      return {number.has_value(), number};
    };
    if (cells.empty() || cells.size() != device_.cells.value_or(cells.size()) ||
        !add_frame(read, frames))
      ++spoilt_;
  }
  unread_.erase(0, unread_.size() - first > kLongestLine ? unread_.size() : first);
}

bool FrameReader::is_frame(std::string_view bytes) const {
  const auto is_marked = [](unsigned char byte) { return (byte & kEighthBit) != 0; };
  if (!bytes.starts_with(device_.begins_with) ||
      (device_.has_seven_bit_bytes &&
       (!is_marked(bytes[0]) || std::ranges::any_of(bytes.substr(1), is_marked))))
    return false;
  const std::size_t body = bytes.size() - bytes_of(device_.checksum);
  return device_.checksum == Checksum::none ||
         checksum_of(bytes.substr(0, body), device_.checksum) ==
             number_in(bytes.substr(body), device_.is_big_endian, 8);
}

void FrameReader::take_binary(std::vector<Frame>& frames) {
  const unsigned bits = device_.has_seven_bit_bytes ? 7 : 8;
  std::string_view rest = unread_;
  while (rest.size() >= device_.length) {
    const std::string_view bytes = rest.substr(0, device_.length);
    const auto read = [&](const Field& field) -> Reading {
      const std::uint32_t code =
          number_in(bytes.substr(field.at, field.bytes), device_.is_big_endian, bits) & field.mask;
      const double span = std::ldexp(1, static_cast<int>(bits * field.bytes));
      const double number = field.is_signed && code >= span / 2 ? code - span : code;
      const bool is_missing = (field.missing && parse_number(*field.missing) == number) ||
                              (static_cast<unsigned char>(bytes[0]) & field.bad_status) != 0;
      return {true, is_missing ? std::nullopt : std::optional(number)};
    };
    const bool is_sound = is_frame(bytes) && add_frame(read, frames);
    spoilt_ += is_sound ? 0 : 1.0 / device_.length;
    rest.remove_prefix(is_sound ? device_.length : 1);
  }
  unread_.erase(0, unread_.size() - rest.size());
}

}  // namespace pftlab::serial
