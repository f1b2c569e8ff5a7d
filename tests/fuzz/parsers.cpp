// Feeds one input to the parser that PFTLAB_FUZZ names. An InputError is the only way to refuse.
#include <cstdlib>
#include <fstream>
#include <map>

#include "apps/services/exchange/hl7/frames.hpp"
#include "apps/services/exchange/hl7/mllp.hpp"
#include "apps/services/exchange/imports/result_messages.hpp"
#include "apps/services/exchange/orders/incoming_order.hpp"
#include "apps/services/tables/equation_file.hpp"
#include "apps/services/tables/person_row.hpp"
#include "calibration/calibration_file.hpp"
#include "daq/device/wiring.hpp"
#include "daq/recording/formats/readers.hpp"
#include "daq/recording/spool.hpp"
#include "models/words/parse.hpp"
#include "modules/host/run_test.hpp"
#include "modules/serial/frames.hpp"

namespace pftlab {
namespace {

/// For a parser that opens the file itself.
std::filesystem::path as_file(const std::string& bytes, const char* name) {
  std::filesystem::path file = std::filesystem::path(std::getenv("PFTLAB_HOME")) / name;
  std::ofstream(file, std::ios::binary) << bytes;
  return file;
}

void recording(const std::string& bytes) {
  // Given a profile, the installed ones need not be read for every input.
  static const std::array profiles{find_profile("lfx"), find_profile("bodystik"),
                                   find_profile("sensor-row")};
  ReadOptions options;
  if (bytes.starts_with('!'))
    options = {{{"rate_Hz", "100"}}, profiles.at(bytes.size() % profiles.size())};
  for (const Recording& one : read_recordings(TextLines::from_text("", bytes), options)) {
    one.date(fact::kBirthDate);
    for (const Channel& channel : one.channels) {
      if (channel.signal.size() != one.channels.front().signal.size()) std::abort();
    }
  }
}

void people(const std::string& bytes) {
  TableReader reader = open_people(TextLines::from_text("", bytes), {});
  const TableLayout layout(reader, {});
  for (PersonRow row(layout, {}); reader.next_row();) row.read(reader.cells());
}

void words(const std::string& bytes) {
  parse_number(bytes);
  if (bytes.find('=') != std::string::npos)
    parse_overrule(bytes);
  else if (!parse_date(bytes, static_cast<DateOrder>(bytes.size() % 3)).ok())
    std::abort();
}

/// The same messages must be found wherever the bytes are split.
void listener(const std::string& bytes) {
  constexpr std::size_t most_bytes = 2000;
  const std::vector<MllpFrame> at_once = MllpFrames(most_bytes).take(bytes);
  MllpFrames frames(most_bytes);
  std::vector<MllpFrame> in_parts = frames.take(bytes.substr(0, bytes.size() / 3));
  std::ranges::move(frames.take(bytes.substr(bytes.size() / 3)), std::back_inserter(in_parts));
  if (!std::ranges::equal(at_once, in_parts, {}, &MllpFrame::bytes, &MllpFrame::bytes))
    std::abort();
  for (const MllpFrame& frame : at_once) {
    if (frame.bytes.size() > most_bytes) std::abort();
    for (const Hl7Message& message : parse_hl7(frame.bytes, "")) {
      if (message[0].encoded(10).find_first_of("|\r") != std::string::npos) std::abort();
      orders_in(message, "", {.facility = "GENERAL"});
    }
  }
}

void results(const std::string& bytes) {
  const Findings unheard{[](const FoundVisit&) {}, [](const Phrase&) {}};
  for (const Hl7Message& message : parse_hl7(bytes, "")) read_oru(message, "", {}, unheard);
}

/// A description, and after a tilde what such a device sends.
void device(const std::string& bytes) {
  const std::size_t stream = std::min(bytes.find('~'), bytes.size());
  const serial::Description described =
      serial::parse_description(TomlTable::parse("", bytes.substr(0, stream)));
  for (const serial::Frame& frame : serial::FrameReader(described).take(bytes.substr(stream))) {
    if (frame.values.size() != described.fields.size()) std::abort();
  }
}

const std::map<std::string, void (*)(const std::string&)> kParsers{
    {"recording", recording},
    {"people", people},
    {"words", words},
    {"spool",
     [](const std::string& bytes) { read_spools(as_file(bytes, "spool.csv").parent_path()); }},
    {"profile", [](const std::string& bytes) { find_profile(as_file(bytes, "profile.toml")); }},
    {"equations",
     [](const std::string& bytes) { read_equation_file(as_file(bytes, "equations.toml")); }},
    {"calibration",
     [](const std::string& bytes) { read_calibration_file(as_file(bytes, "flow.toml")); }},
    {"wiring", [](const std::string& bytes) { parse_wiring("", bytes); }},
    {"orders", [](const std::string& bytes) { parse_orders(bytes, ""); }},
    {"listener", listener},
    {"results", results},
    {"device", device},
    {"acknowledgement", [](const std::string& bytes) { AcknowledgementWatch("1").take(bytes); }},
};

}  // namespace
}  // namespace pftlab

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  static const auto parser = pftlab::kParsers.at(std::getenv("PFTLAB_FUZZ"));
  try {
    parser({data, size});
  } catch (const pftlab::InputError& refusal) {
    if (*refusal.what() == 0) std::abort();
  }
  return 0;
}
