#include "daq/backends/comedi/analog_stream.hpp"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>

#include "daq/backends/comedi/negotiation.hpp"

namespace pftlab {
namespace {

constexpr double kBuffered_s = 2;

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
  // Some boards choose channels by a bit mask, and so deliver them in rising order.
  std::ranges::sort(inputs_, {}, &InputWiring::channel);
  agreed_ =
      std::make_unique<AgreedCommand>(negotiate(board_, subdevice_, inputs_, wanted_period_s));
  agreed_->command.chanlist = agreed_->channels.data();
  find_scales();

  // The size belongs to the subdevice, so whoever used it last may have left any.
  const auto wanted_bytes =
      static_cast<int>(kBuffered_s / period_s() * sample_bytes_ * agreed_->channels.size());
  board_.checked(comedi_set_buffer_size(
                     board_.get(), subdevice_,
                     std::min(wanted_bytes, comedi_get_max_buffer_size(board_.get(), subdevice_))),
                 "size its buffer");
  fcntl(comedi_fileno(board_.get()), F_SETFL, O_NONBLOCK);
  fcntl(comedi_fileno(board_.get()), F_SETFD, FD_CLOEXEC);
  board_.checked(comedi_command(board_.get(), &agreed_->command), "start streaming");
  if (agreed_->command.start_src == TRIG_INT)
    board_.checked(comedi_internal_trigger(board_.get(), subdevice_, 0), "trigger the stream");
}

AnalogStream::~AnalogStream() { comedi_cancel(board_.get(), subdevice_); }

void AnalogStream::find_scales() {
  const auto flags = static_cast<unsigned>(comedi_get_subdevice_flags(board_.get(), subdevice_));
  if ((flags & SDF_LSAMPL) != 0) sample_bytes_ = sizeof(lsampl_t);
  for (const InputWiring& input : inputs_) {
    const auto listed = std::ranges::find(agreed_->channels, input.channel,
                                          [](unsigned packed) { return CR_CHAN(packed); });
    scales_.push_back(
        {board_.converter(subdevice_, input.channel, CR_RANGE(*listed), COMEDI_TO_PHYSICAL),
         comedi_get_maxdata(board_.get(), subdevice_, input.channel),
         static_cast<std::size_t>(listed - agreed_->channels.begin())});
  }
}

double AnalogStream::period_s() const { return agreed_->period_s; }

double AnalogStream::skew_s(Input input) const {
  const std::size_t place =
      scales_.at(std::ranges::find(inputs_, input, &InputWiring::input) - inputs_.begin()).place;
  return agreed_->command.convert_src == TRIG_TIMER ? 1e-9 * agreed_->command.convert_arg * place
                                                    : 0;
}

void AnalogStream::decode(std::vector<Scan>& scans) {
  const std::size_t scan_bytes = sample_bytes_ * agreed_->channels.size();
  std::size_t at = 0;
  for (; bytes_.size() - at >= scan_bytes; at += scan_bytes) {
    Scan& scan = scans.emplace_back();
    for (std::size_t k = 0; k < inputs_.size(); ++k) {
      lsampl_t code = 0;
      sampl_t narrow = 0;
      if (sample_bytes_ == sizeof code)
        std::memcpy(&code, &bytes_[at + scales_[k].place * sample_bytes_], sizeof code);
      else
        std::memcpy(&narrow, &bytes_[at + scales_[k].place * sample_bytes_], sizeof narrow);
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
