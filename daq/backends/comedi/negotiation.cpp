#include "daq/backends/comedi/negotiation.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>

namespace pftlab {
namespace {

using ChannelList = std::vector<unsigned>;

constexpr int kNegotiations = 5;
constexpr int kBadChannelList = 5;  // What comedi_command_test then returns.
constexpr double kLargestPeriodError = 0.05;
// Long enough for a multiplexer to settle, short enough to keep the channels nearly in step.
constexpr unsigned kConversion_ns = 20000;
constexpr unsigned kMicroframe_ns = 125000;  // Of USB.

/// With `shared`, every channel gets the range that spans it.
ChannelList list_of(const Board& board, unsigned subdevice, const std::vector<InputWiring>& inputs,
                    std::optional<Range> shared) {
  const auto flags = static_cast<unsigned>(comedi_get_subdevice_flags(board.get(), subdevice));
  ChannelList list;
  for (const InputWiring& input : inputs) {
    const auto [reference, flag] = input.reference == "ground" ? std::pair(AREF_GROUND, SDF_GROUND)
                                   : input.reference == "common"
                                       ? std::pair(AREF_COMMON, SDF_COMMON)
                                       : std::pair(AREF_DIFF, SDF_DIFF);
    // The driver would ignore it in silence.
    if ((flags & flag) == 0) throw board.error(phrase("has no {} inputs", input.reference));
    const unsigned range = board.find_range(subdevice, input.channel, shared.value_or(input.volts));
    list.push_back(CR_PACK(input.channel, range, reference));
  }
  return list;
}

ChannelList without_gaps(const ChannelList& list) {
  ChannelList filled{list.front()};
  for (const unsigned next : list) {
    while (CR_CHAN(filled.back()) + 1 < CR_CHAN(next)) filled.push_back(filled.back() + 1);
    if (next != filled.back()) filled.push_back(next);
  }
  return filled;
}

Range span_of(const std::vector<InputWiring>& inputs) {
  Range span = inputs.front().volts;
  for (const InputWiring& input : inputs)
    span = {std::min(span.from, input.volts.from), std::max(span.to, input.volts.to)};
  return span;
}

/// The last verdict of the driver; 0 once `agreed` holds a command that it accepts.
int try_pacings(const Board& board, unsigned subdevice, double period_s, AgreedCommand& agreed) {
  comedi_cmd offered{};
  board.checked(comedi_get_cmd_src_mask(board.get(), subdevice, &offered), "ask for its triggers");
  const auto count = static_cast<unsigned>(agreed.channels.size());
  const auto period_ns = static_cast<unsigned>(std::lround(period_s * 1e9));
  int worst = -1;
  for (const auto& [scan, convert] : {std::pair<unsigned, unsigned>(TRIG_TIMER, TRIG_TIMER),
                                      {TRIG_TIMER, TRIG_NOW},
                                      {TRIG_FOLLOW, TRIG_TIMER}}) {
    if ((offered.scan_begin_src & scan) == 0 || (offered.convert_src & convert) == 0) continue;
    comedi_cmd& command = agreed.command = {};
    command.subdev = subdevice;
    command.flags = TRIG_WAKE_EOS;
    command.start_src = (offered.start_src & TRIG_NOW) != 0 ? TRIG_NOW : TRIG_INT;
    command.scan_begin_src = scan;
    command.scan_begin_arg = scan == TRIG_TIMER ? period_ns : 0;
    command.convert_src = convert;
    command.convert_arg = convert == TRIG_NOW  ? 0
                          : scan == TRIG_TIMER ? std::min(kConversion_ns, period_ns / count)
                                               : period_ns / count;
    command.scan_end_src = TRIG_COUNT;
    command.scan_end_arg = count;
    command.stop_src = TRIG_NONE;
    command.chanlist = agreed.channels.data();
    command.chanlist_len = count;
    int verdict = -1;
    for (int attempt = 0; attempt < kNegotiations && verdict != 0; ++attempt)
      verdict = board.checked(comedi_command_test(board.get(), &command), "test the command");
    agreed.period_s =
        1e-9 * (scan == TRIG_TIMER ? command.scan_begin_arg : 1.0 * command.convert_arg * count);
    if (verdict == 0) return 0;
    worst = std::max(worst, verdict);
  }
  return worst;
}

/// The USB-DUX drivers count whole slots, and run faster than they state at any other period.
unsigned slot_ns(std::string_view driver, std::size_t channels) {
  if (driver == "usbdux") return 8 * kMicroframe_ns;
  if (driver != "usbduxsigma") return 1;
  return (channels <= 2 ? 2 : channels <= 8 ? 4 : 8) * kMicroframe_ns;
}

}  // namespace

AgreedCommand negotiate(const Board& board, unsigned subdevice,
                        const std::vector<InputWiring>& inputs, double period_s) {
  AgreedCommand agreed{.channels = list_of(board, subdevice, inputs, {})};
  int verdict = try_pacings(board, subdevice, period_s, agreed);
  // Some boards scan only consecutive channels, and some of those only in one range.
  for (const auto& shared : {std::optional<Range>(), std::optional(span_of(inputs))}) {
    if (verdict != kBadChannelList) break;
    agreed.channels = without_gaps(list_of(board, subdevice, inputs, shared));
    verdict = try_pacings(board, subdevice, period_s, agreed);
  }
  if (verdict != 0)
    throw board.error(verdict == kBadChannelList
                          ? "refuses this list of channels and ranges"
                          : "accepts no command that streams at a fixed rate");
  if (std::abs(agreed.period_s / period_s - 1) > kLargestPeriodError)
    throw board.error(
        phrase("offers {:.4g} Hz for the {:.4g} Hz asked", 1 / agreed.period_s, 1 / period_s));
  if (agreed.command.scan_begin_arg %
          slot_ns(comedi_get_driver_name(board.get()), agreed.channels.size()) !=
      0)
    throw board.error(
        "keeps time only at whole milliseconds; set rate_Hz to 1000, 500, 250 or 200");
  return agreed;
}

}  // namespace pftlab
