#include "daq/backends/comedi/wave_stream.hpp"

#include <fcntl.h>
#include <unistd.h>
#include <cmath>

namespace pftlab {

namespace {

constexpr double kQueuedWave_s = 0.5;  // Longer than any stall that the interlocks let pass.

}  // namespace

WaveStream::WaveStream(const BoardWiring& board, unsigned subdevice, unsigned packed_channel,
                       std::span<const double> waveform, lsampl_t middle, lsampl_t top)
    : board_(board), subdevice_(subdevice), channel_(packed_channel) {
  comedi_t* const handle = board_.get();
  const auto flags = static_cast<unsigned>(comedi_get_subdevice_flags(handle, subdevice));
  if ((flags & SDF_CMD_WRITE) == 0)
    throw board_.error("cannot pace its analog outputs, so it cannot play a wave");
  if (comedi_get_write_subdevice(handle) != static_cast<int>(subdevice))
    board_.checked(comedi_set_write_subdevice(handle, subdevice), "write to its analog outputs");

  if ((flags & SDF_LSAMPL) != 0) sample_bytes_ = sizeof(lsampl_t);
  for (const double height : waveform) {
    const auto wide = static_cast<lsampl_t>(
        std::lround(std::lerp(1.0 * middle, 1.0 * top, std::clamp(height, -1.0, 1.0))));
    const auto narrow = static_cast<sampl_t>(wide);
    second_.append(sample_bytes_ == sizeof wide ? reinterpret_cast<const char*>(&wide)
                                                : reinterpret_cast<const char*>(&narrow),
                   sample_bytes_);
  }

  const auto period_ns = static_cast<unsigned>(1e9 / waveform.size());
  comedi_cmd command{.subdev = subdevice,
                     .flags = CMDF_WRITE,
                     .start_src = TRIG_INT,
                     .scan_begin_src = TRIG_TIMER,
                     .scan_begin_arg = period_ns,
                     .convert_src = TRIG_NOW,
                     .scan_end_src = TRIG_COUNT,
                     .scan_end_arg = 1,
                     .stop_src = TRIG_NONE,
                     .chanlist = &channel_,
                     .chanlist_len = 1};
  comedi_command_test(handle, &command);  // The first test may only round what was asked.
  if (comedi_command_test(handle, &command) != 0 ||
      std::abs(1.0 * command.scan_begin_arg / period_ns - 1) > 1e-3)
    throw board_.error(phrase("cannot play a wave at {} samples a second", waveform.size()));

  fcntl(comedi_fileno(handle), F_SETFL, O_NONBLOCK);
  fcntl(comedi_fileno(handle), F_SETFD, FD_CLOEXEC);
  board_.checked(comedi_command(handle, &command), "start its wave");
  feed();
  board_.checked(comedi_internal_trigger(handle, subdevice, 0), "trigger its wave");
}

WaveStream::~WaveStream() { comedi_cancel(board_.get(), subdevice_); }

void WaveStream::feed() {
  const int queued =
      board_.checked(comedi_get_buffer_contents(board_.get(), subdevice_), "go on with its wave");
  for (double wanted = kQueuedWave_s * second_.size() - queued; wanted >= sample_bytes_;) {
    const std::size_t whole = static_cast<std::size_t>(wanted) / sample_bytes_ * sample_bytes_;
    const ssize_t written = write(comedi_fileno(board_.get()), &second_[next_],
                                  std::min(whole, second_.size() - next_));
    if (written < 0 && (errno == EAGAIN || errno == EINTR)) return;
    if (written <= 0) throw board_.error("its wave has broken off");
    next_ = (next_ + written) % second_.size();
    wanted -= written;
  }
}

}  // namespace pftlab
