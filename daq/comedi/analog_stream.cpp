#include "daq/comedi/analog_stream.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstring>

namespace pftlab {
namespace {

constexpr int kNegotiations = 5;
constexpr double kLargestPeriodError = 0.05;
constexpr double kBuffered_s = 2;
// Long enough for a multiplexer to settle, short enough to keep the channels nearly in step.
constexpr unsigned kConversion_ns = 20000;

}  // namespace

AnalogStream::AnalogStream(const BoardWiring& board, std::vector<InputWiring> inputs,
                           double wanted_period_s)
    : board_(board), inputs_(std::move(inputs)) {
  const auto subdevice = board_.find_subdevice(COMEDI_SUBD_AI, SDF_CMD_READ);
  if (!subdevice) throw board_.error("has no analog inputs that can stream");
  subdevice_ = *subdevice;
  board_.checked(comedi_lock(board_.get(), subdevice_),
                 "take its analog inputs; is another program using them");
  if (comedi_get_read_subdevice(board_.get()) != static_cast<int>(subdevice_))
    board_.checked(comedi_set_read_subdevice(board_.get(), subdevice_),
                   "read from its analog inputs");
  list_channels();
  negotiate(wanted_period_s);

  // The size belongs to the subdevice, so whoever used it last may have left any.
  const auto wanted_bytes =
      static_cast<int>(kBuffered_s / period_s_ * sample_bytes_ * inputs_.size());
  board_.checked(comedi_set_buffer_size(
                     board_.get(), subdevice_,
                     std::min(wanted_bytes, comedi_get_max_buffer_size(board_.get(), subdevice_))),
                 "size its buffer");
  fcntl(comedi_fileno(board_.get()), F_SETFL, O_NONBLOCK);
  fcntl(comedi_fileno(board_.get()), F_SETFD, FD_CLOEXEC);
  board_.checked(comedi_command(board_.get(), &command_), "start streaming");
  if (command_.start_src == TRIG_INT)
    board_.checked(comedi_internal_trigger(board_.get(), subdevice_, 0), "trigger the stream");
}

AnalogStream::~AnalogStream() { comedi_cancel(board_.get(), subdevice_); }

void AnalogStream::list_channels() {
  // Some boards choose channels by a bit mask, and so deliver them in rising order.
  std::ranges::sort(inputs_, {}, &InputWiring::channel);
  const auto flags = static_cast<unsigned>(comedi_get_subdevice_flags(board_.get(), subdevice_));
  if ((flags & SDF_LSAMPL) != 0) sample_bytes_ = sizeof(lsampl_t);
  for (const InputWiring& input : inputs_) {
    const auto [reference, flag] = input.reference == "ground" ? std::pair(AREF_GROUND, SDF_GROUND)
                                   : input.reference == "common"
                                       ? std::pair(AREF_COMMON, SDF_COMMON)
                                       : std::pair(AREF_DIFF, SDF_DIFF);
    // The driver would ignore it in silence.
    if ((flags & flag) == 0) throw board_.error("has no " + input.reference + " inputs");
    const unsigned range = board_.find_range(subdevice_, input.channel, input.volts);
    channel_list_.push_back(CR_PACK(input.channel, range, reference));
    scales_.push_back({board_.converter(subdevice_, input.channel, range, COMEDI_TO_PHYSICAL),
                       comedi_get_maxdata(board_.get(), subdevice_, input.channel)});
  }
}

void AnalogStream::negotiate(double wanted_period_s) {
  comedi_cmd offered{};
  board_.checked(comedi_get_cmd_src_mask(board_.get(), subdevice_, &offered),
                 "ask for its triggers");
  const auto count = static_cast<unsigned>(inputs_.size());
  const auto period_ns = static_cast<unsigned>(std::lround(wanted_period_s * 1e9));
  const bool scan_timer = (offered.scan_begin_src & TRIG_TIMER) != 0;
  const bool conversion_timer = (offered.convert_src & TRIG_TIMER) != 0;
  command_.subdev = subdevice_;
  command_.flags = TRIG_WAKE_EOS;
  command_.start_src = (offered.start_src & TRIG_NOW) != 0 ? TRIG_NOW : TRIG_INT;
  command_.scan_begin_src = scan_timer ? TRIG_TIMER : TRIG_FOLLOW;
  command_.scan_begin_arg = scan_timer ? period_ns : 0;
  command_.convert_src = conversion_timer ? TRIG_TIMER : TRIG_NOW;
  command_.convert_arg = !conversion_timer ? 0
                         : scan_timer      ? std::min(kConversion_ns, period_ns / count)
                                           : period_ns / count;
  command_.scan_end_src = TRIG_COUNT;
  command_.scan_end_arg = count;
  command_.stop_src = TRIG_NONE;
  command_.chanlist = channel_list_.data();
  command_.chanlist_len = count;

  int verdict = -1;
  for (int attempt = 0; attempt < kNegotiations && verdict != 0; ++attempt)
    verdict = board_.checked(comedi_command_test(board_.get(), &command_), "test the command");
  if (verdict != 0)
    throw board_.error(verdict == 5 ? "refuses this list of channels and ranges"
                                    : "accepts no command that streams at a fixed rate");
  period_s_ = (command_.scan_begin_src == TRIG_TIMER ? command_.scan_begin_arg
                                                     : 1.0 * command_.convert_arg * count) *
              1e-9;
  if (std::abs(period_s_ / wanted_period_s - 1) > kLargestPeriodError)
    throw board_.error(fmt::format("offers {:.4g} Hz for the {:.4g} Hz asked", 1 / period_s_,
                                   1 / wanted_period_s));
  // These accept other periods, but then run faster than they state.
  if (std::string_view(comedi_get_driver_name(board_.get())) == "usbdux" &&
      command_.scan_begin_arg % 1000000 != 0)
    throw board_.error(
        "keeps time only at whole milliseconds; set rate_Hz to 1000, 500, 250 or 200");
}

double AnalogStream::skew_s(Input input) const {
  const auto place = std::ranges::find(inputs_, input, &InputWiring::input) - inputs_.begin();
  return command_.convert_src == TRIG_TIMER ? 1e-9 * command_.convert_arg * place : 0;
}

void AnalogStream::decode(std::vector<Scan>& scans) {
  const std::size_t scan_bytes = sample_bytes_ * inputs_.size();
  std::size_t at = 0;
  while (bytes_.size() - at >= scan_bytes) {
    Scan& scan = scans.emplace_back();
    for (std::size_t k = 0; k < inputs_.size(); ++k, at += sample_bytes_) {
      lsampl_t code = 0;
      sampl_t narrow = 0;
      if (sample_bytes_ == sizeof code)
        std::memcpy(&code, &bytes_[at], sizeof code);
      else
        std::memcpy(&narrow, &bytes_[at], sizeof narrow);
      code |= narrow;
      scan.values[inputs_[k].input] =
          inputs_[k].offset + inputs_[k].gain * comedi_to_physical(code, &scales_[k].to_volts);
      scan.clipped.set(inputs_[k].input, code == 0 || code >= scales_[k].highest_code);
    }
  }
  bytes_.erase(0, at);
}

void AnalogStream::read(std::vector<Scan>& scans, int wait_ms) {
  pollfd wait{comedi_fileno(board_.get()), POLLIN, 0};
  if (poll(&wait, 1, wait_ms) <= 0) return;
  std::array<char, 16384> buffer{};
  const ssize_t count = ::read(wait.fd, buffer.data(), buffer.size());
  if (count < 0 && (errno == EAGAIN || errno == EINTR)) return;
  const auto overrun = [] {
    return DeviceError(DeviceError::Kind::overrun,
                       "The board's buffer overran, or its driver failed, so samples were lost.");
  };
  if (count < 0 && errno == EPIPE) throw overrun();
  if (count <= 0) throw board_.error("the stream has ended; was the board unplugged?");
  bytes_.append(buffer.data(), count);
  decode(scans);
}

}  // namespace pftlab
