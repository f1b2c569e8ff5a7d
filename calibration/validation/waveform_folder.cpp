#include <algorithm>
#include <cmath>
#include <set>

#include "calibration/validation/waveforms.hpp"
#include "daq/recording/formats/readers.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

namespace fs = std::filesystem;

void take_answer(Values& answers, std::string_view name, std::string_view text) {
  const std::string word = folded(name);
  const auto is = [&](std::string_view bare, std::string_view unit) {
    return word == bare || word == std::string(bare).append(unit);
  };
  const char* index = is("fvc", "l")                          ? "FVC"
                      : is("fev1", "l")                       ? "FEV1"
                      : is("fev6", "l")                       ? "FEV6"
                      : is("fef2575", "ls")                   ? "FEF25_75"
                      : is("pef", "ls") || is("fefmax", "ls") ? "PEF"
                                                              : nullptr;
  if (const auto value = parse_number(text); index != nullptr && value > 0)
    answers.set(index, value);
}

Values listed_answers(const fs::path& file) {
  Values answers;
  const fs::path list = file.parent_path() / "expected.csv";
  if (!fs::exists(list)) return answers;
  TableReader table(
      TextLines::open(list), [](std::string_view cell) { return same_name(cell, "file"); },
      "the column file");
  while (table.next_row()) {
    if (table.cell(*table.find_column("file")) != file.filename()) continue;
    for (std::size_t k = 0; k < table.columns().size(); ++k)
      take_answer(answers, table.columns()[k], table.cell(k));
  }
  return answers;
}

Waveform read_one(const fs::path& file, const fs::path& folder) {
  Waveform waveform{file.lexically_relative(folder), read_recordings(file).front(),
                    listed_answers(file)};
  Values stated;
  double zoom = 1;
  TextLines lines = TextLines::open(file);
  while (lines.next() && !same_name(lines.line(), "data")) {
    const std::vector<std::string> sides = split(lines.line(), "=");
    if (sides.size() != 2) continue;
    take_answer(stated, sides[0], sides[1]);
    if (same_name(sides[0], "Group")) waveform.from_ats_1987 = same_name(sides[1], "ATS24");
    if (same_name(sides[0], "fZoom")) zoom = parse_number(sides[1]).value_or(1);
  }
  // Some zoomed files state the peak before the zoom, which is that of their samples.
  const Signal& signal = waveform.recording.channels.front().signal;
  if (const auto pef = stated.find("PEF");
      pef && std::abs(*std::ranges::max_element(signal.samples) / zoom - *pef) < 0.01)
    stated.set("PEF", *pef * zoom);
  if (waveform.expected.empty()) waveform.expected = stated;
  if (waveform.expected.empty())
    throw InputError(file, 0,
                     "has no answers, neither in an expected.csv beside it nor under [Parameters]");
  return waveform;
}

}  // namespace

std::vector<Waveform> waveforms_in(const fs::path& folder) {
  if (!fs::is_directory(folder)) throw InputError(folder, 0, "is not a folder");
  std::vector<Waveform> waveforms;
  for (const fs::path& file : std::set<fs::path>(
           fs::recursive_directory_iterator(folder, fs::directory_options::skip_permission_denied),
           {})) {
    if (same_name(file.extension().string(), "wf")) waveforms.push_back(read_one(file, folder));
  }
  if (waveforms.empty()) throw InputError(folder, 0, "holds no .wf file");
  return waveforms;
}

}  // namespace pftlab
