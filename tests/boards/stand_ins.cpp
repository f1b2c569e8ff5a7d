#include "stand_ins.hpp"

#include <unistd.h>

#include <span>
#include <vector>

namespace pftlab::testing {

DigitalLines& digital_lines() {
  static DigitalLines lines;
  return lines;
}

namespace {

std::array<comedi_range, 2> ranges{{{-10, 10, UNIT_volt}, {-2, 2, UNIT_volt}}};

bool is_sigma(const comedi_t* board) { return board->driver == "usbduxsigma"; }
lsampl_t top_code(const comedi_t* board) { return is_sigma(board) ? 0xFFFFFF : 0xFFFF; }

/// The step of the driver's test that refuses the list, or 0.
int judge_channels(const comedi_t* board, std::span<const unsigned> list) {
  for (std::size_t k = 1; k < list.size() && !is_sigma(board); ++k) {
    if (CR_CHAN(list[k]) != CR_CHAN(list[k - 1]) + 1) return 5;
    if (board->driver == "cb_pcidas" && CR_RANGE(list[k]) != CR_RANGE(list[0])) return 5;
  }
  return 0;
}

}  // namespace
}  // namespace pftlab::testing

using namespace pftlab::testing;

// NOLINTBEGIN(readability-named-parameter,readability-inconsistent-declaration-parameter-name)
comedi_t* comedi_open(const char* path) {
  auto* board = new comedi_t{path};
  return pipe(board->stream.data()) == 0 ? board : nullptr;
}
int comedi_close(comedi_t* board) {
  for (const int end : board->stream) close(end);
  delete board;
  return 0;
}
const char* comedi_get_board_name(comedi_t* board) { return board->driver.c_str(); }
const char* comedi_get_driver_name(comedi_t* board) { return board->driver.c_str(); }
int comedi_fileno(comedi_t* board) { return board->stream[0]; }
int comedi_get_n_subdevices(comedi_t*) { return 4; }
int comedi_get_subdevice_type(comedi_t*, unsigned subdevice) {
  return subdevice == 0   ? COMEDI_SUBD_AI
         : subdevice < 3  ? COMEDI_SUBD_DIO
         : subdevice == 3 ? COMEDI_SUBD_AO
                          : -1;
}
int comedi_get_subdevice_flags(comedi_t* board, unsigned) {
  return SDF_CMD_READ | SDF_GROUND | (is_sigma(board) ? SDF_LSAMPL : 0);
}
int comedi_get_n_channels(comedi_t*, unsigned subdevice) { return subdevice == 0 ? 16 : 8; }
int comedi_get_n_ranges(comedi_t*, unsigned, unsigned) { return 2; }
comedi_range* comedi_get_range(comedi_t*, unsigned subdevice, unsigned, unsigned range) {
  if (subdevice == 3) return &pftlab::testing::analog_output().ranges.at(range);
  return &ranges.at(range);
}
lsampl_t comedi_get_maxdata(comedi_t* board, unsigned, unsigned) { return top_code(board); }
int comedi_data_write(comedi_t*, unsigned, unsigned, unsigned range, unsigned, lsampl_t code) {
  pftlab::testing::analog_output().written = {range, code};
  return 1;
}
int comedi_data_read(comedi_t*, unsigned, unsigned, unsigned, unsigned, lsampl_t*) { return -1; }
int comedi_get_hardcal_converter(comedi_t* board, unsigned subdevice, unsigned, unsigned range,
                                 comedi_conversion_direction, comedi_polynomial_t* to_volts) {
  if (subdevice == 3) {
    const auto& output = pftlab::testing::analog_output();
    *to_volts = {{0, top_code(board) / output.ranges.at(range).max}, output.volts_at_code_0, 1};
    return 0;
  }
  *to_volts = {{ranges.at(range).min, 2 * ranges.at(range).max / top_code(board)}, 0, 1};
  return 0;
}
int comedi_lock(comedi_t*, unsigned) { return 0; }
int comedi_cancel(comedi_t*, unsigned) { return 0; }
int comedi_get_read_subdevice(comedi_t*) { return 0; }
int comedi_get_max_buffer_size(comedi_t*, unsigned) { return 1 << 20; }
int comedi_set_buffer_size(comedi_t*, unsigned, unsigned size) { return static_cast<int>(size); }

int comedi_get_cmd_src_mask(comedi_t* board, unsigned, comedi_cmd* offered) {
  const bool advantech = board->driver == "adv_pci1710";
  offered->start_src = TRIG_NOW;
  offered->scan_begin_src = is_sigma(board) ? TRIG_TIMER
                            : advantech     ? TRIG_FOLLOW
                                            : TRIG_FOLLOW | TRIG_TIMER;
  offered->convert_src = is_sigma(board) ? TRIG_NOW
                         : advantech     ? TRIG_TIMER
                                         : TRIG_TIMER | TRIG_NOW;
  return 0;
}

int comedi_command_test(comedi_t* board, comedi_cmd* command) {
  if ((command->scan_begin_src == TRIG_TIMER) == (command->convert_src == TRIG_TIMER)) return 2;
  if (const unsigned rest = command->scan_begin_arg % 125000; is_sigma(board) && rest != 0) {
    command->scan_begin_arg -= rest;
    return 4;
  }
  return judge_channels(board, {command->chanlist, command->chanlist_len});
}

int comedi_command(comedi_t* board, comedi_cmd* command) {
  if (comedi_command_test(board, command) != 0) return -1;
  for (int scan = 0; scan < 5; ++scan) {
    for (const unsigned listed : std::span(command->chanlist, command->chanlist_len)) {
      const comedi_range& range = ranges.at(CR_RANGE(listed));
      const auto code = static_cast<lsampl_t>((0.1 * CR_CHAN(listed) - range.min) /
                                              (2 * range.max) * top_code(board));
      if (write(board->stream[1], &code, is_sigma(board) ? sizeof(lsampl_t) : sizeof(sampl_t)) < 0)
        return -1;
    }
  }
  return 0;
}

int comedi_dio_config(comedi_t*, unsigned, unsigned, unsigned) { return 0; }
int comedi_dio_bitfield2(comedi_t*, unsigned subdevice, unsigned mask, unsigned* bits,
                         unsigned first) {
  unsigned& levels = digital_lines().levels.at(subdevice);
  levels = (levels & ~(mask << first)) | ((*bits & mask) << first);
  *bits = (levels | digital_lines().stuck_high) >> first;
  return 0;
}
// NOLINTEND(readability-named-parameter,readability-inconsistent-declaration-parameter-name)
