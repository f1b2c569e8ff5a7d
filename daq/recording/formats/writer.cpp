#include "daq/recording/formats/writer.hpp"

#include <fmt/compile.h>

#include <algorithm>

namespace pftlab {

std::string text_key(const Key& key) {
  std::string line = fmt::format("# {}: {}", key.name, key.value);
  std::ranges::replace_if(
      line, [](char c) { return c == '\n' || c == '\r'; }, ' ');
  return line + '\n';
}

std::string text_header(const Recording& recording) {
  std::string text;
  for (const Key& key : recording.keys) text += text_key(key);
  text += "time_s";
  for (const Channel& channel : recording.channels) text += ',' + channel.name;
  return text + '\n';
}

void append_text_row(std::string& text, double time_s, Samples samples) {
  fmt::format_to(std::back_inserter(text), FMT_COMPILE("{:.6f}"), time_s);
  for (const double sample : samples)
    fmt::format_to(std::back_inserter(text), FMT_COMPILE(",{:.7g}"), sample);
  text += '\n';
}

std::string to_exact_text(const Recording& recording) {
  if (recording.has(kTypedChannel)) {
    std::string text;
    for (const Key& key : recording.keys) text += text_key(key);
    return text;
  }
  std::string text = text_header(recording);
  const Signal& first = recording.channels.at(0).signal;
  for (std::size_t i = 0; i < first.size(); ++i) {
    fmt::format_to(std::back_inserter(text), FMT_COMPILE("{:.9f}"),
                   recording.start_s + first.time_of(i));
    for (const Channel& channel : recording.channels)
      fmt::format_to(std::back_inserter(text), FMT_COMPILE(",{}"), channel.signal[i]);
    text += '\n';
  }
  return text;
}

std::string to_text(const Recording& recording) {
  std::string text = text_header(recording);
  if (recording.channels.empty()) return text;
  const Signal& first = recording.channels.front().signal;
  std::vector<double> row(recording.channels.size());
  for (std::size_t i = 0; i < first.size(); ++i) {
    for (std::size_t k = 0; k < row.size(); ++k) row[k] = recording.channels[k].signal[i];
    append_text_row(text, recording.start_s + first.time_of(i), row);
  }
  return text;
}

}  // namespace pftlab
