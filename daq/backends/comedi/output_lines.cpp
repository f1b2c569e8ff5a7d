#include "daq/backends/comedi/output_lines.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace pftlab {

OutputLines::OutputLines(const Wiring& wiring) : board_wirings_(wiring.boards) {
  for (const OutputWiring& output : wiring.outputs) {
    const Board& board =
        boards_.try_emplace(output.board, wiring.boards.at(output.board)).first->second;
    lines_.push_back(output.on_volts ? analog_line(output, board) : digital_line(output, board));
  }
  // The level comes before the direction, since some boards switch a whole group of lines at once.
  for (const Line& line : lines_) set(line, false);
  for (const Line& line : lines_) {
    if (comedi_get_subdevice_type(line.board->get(), line.subdevice) != COMEDI_SUBD_DIO) continue;
    line.board->checked(
        comedi_dio_config(line.board->get(), line.subdevice, line.wiring.channel, COMEDI_OUTPUT),
        "make a line an output");
  }
  write({});
}

OutputLines::Line OutputLines::digital_line(const OutputWiring& output, const Board& board) {
  auto subdevice = output.subdevice;
  if (subdevice) {
    const int type = comedi_get_subdevice_type(board.get(), *subdevice);
    if (type != COMEDI_SUBD_DIO && type != COMEDI_SUBD_DO)
      throw board.error(phrase("subdevice {} has no digital outputs", *subdevice));
  }
  if (!subdevice) subdevice = board.find_subdevice(COMEDI_SUBD_DIO);
  if (!subdevice) subdevice = board.find_subdevice(COMEDI_SUBD_DO);
  if (!subdevice ||
      static_cast<int>(output.channel) >= comedi_get_n_channels(board.get(), *subdevice))
    throw board.error(phrase("has no digital output {}", output.channel));
  return {output, &board, *subdevice, 0, output.active_low ? 0U : 1U, output.active_low ? 1U : 0U};
}

OutputLines::Line OutputLines::analog_line(const OutputWiring& output, const Board& board) {
  const auto subdevice = output.subdevice ? output.subdevice : board.find_subdevice(COMEDI_SUBD_AO);
  if (!subdevice || comedi_get_subdevice_type(board.get(), *subdevice) != COMEDI_SUBD_AO)
    throw board.error("has no analog outputs");
  const double other_volts = waveform_of(output.output).empty()
                                 ? output.off_volts
                                 : 2 * output.off_volts - *output.on_volts;
  const auto [low, high] = std::minmax(*output.on_volts, other_volts);
  const unsigned range = board.find_range(*subdevice, output.channel, {low, high});
  const comedi_polynomial_t to_code =
      board.converter(*subdevice, output.channel, range, COMEDI_FROM_PHYSICAL);
  constexpr double kLargestShortfall = 0.005;  // Of the range, after its calibration.
  const auto code = [&](double volts) {
    // comedi_from_physical would turn a negative code into the largest.
    double exact = 0;
    for (unsigned power = 0; power <= to_code.order; ++power)
      exact += to_code.coefficients[power] * std::pow(volts - to_code.expansion_origin, power);
    const double top = comedi_get_maxdata(board.get(), *subdevice, output.channel);
    if (!Range{-kLargestShortfall * top, (1 + kLargestShortfall) * top}.holds(exact))
      throw board.error(
          phrase("cannot give the {:g} V that the {} needs", volts, name_of(output.output)));
    return static_cast<unsigned>(std::lround(std::clamp(exact, 0.0, top)));
  };
  return {output, &board, *subdevice, range, code(*output.on_volts), code(output.off_volts)};
}

void OutputLines::set(const Line& line, bool on) {
  unsigned code = on ? line.on_code : line.off_code;
  comedi_t* const handle = line.board->get();
  const int result =
      line.wiring.on_volts
          ? comedi_data_write(handle, line.subdevice, line.wiring.channel, line.range, AREF_GROUND,
                              code)
          : comedi_dio_bitfield2(handle, line.subdevice, 1, &code, line.wiring.channel);
  line.board->checked(result, phrase("set the {}", name_of(line.wiring.output)));
}

void OutputLines::require_off(const Line& line) {
  comedi_t* const handle = line.board->get();
  const unsigned channel = line.wiring.channel;
  unsigned code = 0;
  if (line.wiring.on_volts) {
    // Not every analog output can be read.
    if (comedi_data_read(handle, line.subdevice, channel, line.range, AREF_GROUND, &code) < 0)
      return;
  } else {
    line.board->checked(comedi_dio_bitfield2(handle, line.subdevice, 0, &code, channel),
                        "read its lines");
    code &= 1U;
  }
  if (code != line.off_code)
    throw line.board->error(phrase("the {} does not go off", name_of(line.wiring.output)));
}

void OutputLines::follow(Line& line, Outputs outputs) {
  const bool on = outputs.has(line.wiring.output);
  const auto waveform = waveform_of(line.wiring.output);
  // A subdevice that plays a wave takes no other order.
  const bool is_busy = std::ranges::any_of(lines_, [&](const Line& other) {
    return other.wave && other.board == line.board && other.subdevice == line.subdevice;
  });
  if (is_busy && on == line.was_on) return;

  if (on && !waveform.empty())
    line.wave = std::make_unique<WaveStream>(board_wirings_.at(line.wiring.board), line.subdevice,
                                             CR_PACK(line.wiring.channel, line.range, AREF_GROUND),
                                             waveform, line.off_code, line.on_code);
  else
    set(line, on);
  if (!on && (outputs.empty() || line.was_on)) require_off(line);
  line.was_on = on && line.wiring.output != Output::heartbeat;
}

void OutputLines::write(Outputs outputs) {
  for (Line& line : lines_) {
    if (!outputs.has(line.wiring.output)) line.wave.reset();
  }
  std::exception_ptr failure;
  for (Line& line : lines_) {
    try {
      follow(line, outputs);
    } catch (const DeviceError&) {
      failure = std::current_exception();
    }
  }
  if (failure) std::rethrow_exception(failure);
  feed_waves();
}

void OutputLines::feed_waves() {
  for (const Line& line : lines_) {
    if (line.wave) line.wave->feed();
  }
}

}  // namespace pftlab
