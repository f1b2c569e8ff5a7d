#include "db/store/samples/sample_codec.hpp"
#include <fmt/core.h>
#include <algorithm>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <unordered_map>
#include "daq/recording/text/limits.hpp"

namespace pftlab {
namespace {

constexpr std::string_view kCodecMark("\0pft1", 5);
constexpr std::int64_t kLeastDigits = 1'000'000;
constexpr std::int64_t kPerDecade = 9 * kLeastDigits;
constexpr int kLowestExponent = -400;
constexpr int kExactPowers = 22;  // A double holds every power of ten up to this one.

/// The numbers of seven digits, counted in their order from 0. Negative zero is -1.
std::int64_t ordinal_of(double value) {
  if (std::signbit(value)) return -1 - ordinal_of(-value);
  if (value == 0) return 0;
  std::string text = fmt::format("{:.6e}", value);
  text.erase(1, 1);
  return (std::stoi(text.substr(8)) - kLowestExponent) * kPerDecade + std::stoi(text) -
         kLeastDigits;
}

double value_at(std::int64_t ordinal) {
  static constexpr auto powers = [] {
    std::array<double, kExactPowers + 1> all{1};
    for (std::size_t k = 1; k < all.size(); ++k) all.at(k) = 10 * all.at(k - 1);
    return all;
  }();
  if (ordinal < 0) return -value_at(-1 - ordinal);
  if (ordinal == 0) return 0;
  const std::int64_t digits = kLeastDigits + ordinal % kPerDecade;
  const std::int64_t decimals = 6 - kLowestExponent - ordinal / kPerDecade;
  if (decimals >= 0 && decimals <= kExactPowers)
    return static_cast<double>(digits) / powers.at(decimals);
  const std::string text = fmt::format("{}e{}", digits, -decimals);
  double value = 0;
  std::from_chars(text.data(), text.data() + text.size(), value);
  return value;
}

/// Whole numbers take seven bits to the byte (LEB128), and a step has its sign in its lowest bit.
struct Encoder {
  void whole(std::uint64_t number) {
    for (; number >= 0x80; number >>= 7U) bytes += static_cast<char>(number | 0x80U);
    bytes += static_cast<char>(number);
  }
  void step(std::int64_t by) { whole(by < 0 ? -2 * by - 1 : 2 * by); }
  void real(double value) { whole(std::bit_cast<std::uint64_t>(value)); }
  void text(std::string_view words) {
    whole(words.size());
    bytes += words;
  }

  bool samples(const Signal& signal) {
    std::unordered_map<std::uint64_t, std::int64_t> places;
    std::vector<std::pair<std::int64_t, std::uint64_t>> values;
    for (const double sample : signal.samples) {
      const auto bits = std::bit_cast<std::uint64_t>(sample);
      if (!places.try_emplace(bits).second) continue;
      if (!std::isfinite(sample) ||
          value_at(values.emplace_back(ordinal_of(sample), bits).first) != sample)
        return false;
    }
    std::ranges::sort(values);
    whole(values.size());
    std::int64_t last = 0;
    for (std::int64_t place = 0; const auto& [ordinal, bits] : values) {
      step(ordinal - std::exchange(last, ordinal));
      places[bits] = place++;
    }
    whole(signal.size());
    last = 0;
    for (const double sample : signal.samples) {
      const std::int64_t place = places[std::bit_cast<std::uint64_t>(sample)];
      step(place - std::exchange(last, place));
    }
    return true;
  }

  std::string bytes{kCodecMark};
};

struct ByteReader {
  std::uint64_t whole() {
    if (next < bytes.size() && (bytes[next] & 0x80) == 0) return bytes[next++] & 0x7F;
    std::uint64_t number = 0;
    for (unsigned shift = 0; shift < 64; shift += 7) {
      const auto byte = static_cast<unsigned char>(bytes.at(next++));
      number |= std::uint64_t{byte & 0x7FU} << shift;
      if (byte < 0x80) break;
    }
    return number;
  }
  /// Of things that take at least a byte each.
  std::size_t count() {
    const std::uint64_t number = whole();
    if (number > std::min(bytes.size() - next, limits::kSamples)) throw std::out_of_range("count");
    return number;
  }
  std::int64_t step() {
    const std::uint64_t number = whole();
    const auto half = static_cast<std::int64_t>((number >> 1U) & 0xF'FFFF'FFFFU);
    return (number & 1U) != 0 ? -half - 1 : half;
  }
  double real() { return std::bit_cast<double>(whole()); }
  std::string text() {
    const std::size_t size = count();
    return std::string(bytes.substr(std::exchange(next, next + size), size));
  }

  std::vector<double> samples() {
    std::vector<double> values(count());
    std::int64_t last = 0;
    for (double& value : values) value = value_at(last += step());
    std::vector<double> all(count());
    last = 0;
    for (double& sample : all) sample = values.at(last += step());
    return all;
  }

  std::string_view bytes;
  std::size_t next = kCodecMark.size();
};

}  // namespace

std::optional<std::string> encode_samples(const Recording& recording) {
  Encoder out;
  out.real(recording.start_s);
  out.whole(recording.keys.size());
  for (const Key& key : recording.keys) {
    out.text(key.name);
    out.text(key.value);
  }
  out.whole(recording.channels.size());
  for (const Channel& channel : recording.channels) {
    out.text(channel.name);
    out.real(channel.signal.period_s);
    if (!out.samples(channel.signal)) return std::nullopt;
  }
  return std::move(out.bytes);
}

bool are_encoded_samples(std::string_view bytes) { return bytes.starts_with(kCodecMark); }

Recording decode_samples(std::string_view bytes) {
  ByteReader in{bytes};
  Recording recording{.start_s = in.real()};
  for (std::size_t left = in.count(); left > 0; --left)
    recording.keys.push_back({in.text(), in.text()});
  for (std::size_t left = in.count(); left > 0; --left) {
    Channel& channel = recording.channels.emplace_back(Channel{in.text()});
    channel.signal.period_s = in.real();
    channel.signal.samples = in.samples();
  }
  return recording;
}

}  // namespace pftlab
