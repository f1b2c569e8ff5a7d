#include "daq/backends/comedi/board.hpp"

#include <fmt/core.h>

#include <cerrno>
#include <filesystem>

namespace pftlab {

Board::Board(const BoardWiring& wiring)
    : path_(wiring.path), handle_(comedi_open(wiring.path.c_str()), comedi_close) {
  if (!handle_) {
    const int code = comedi_errno();
    throw error(code == ENOENT   ? "there is no such device; is the driver loaded?"
                : code == ENODEV ? "no board is attached to it"
                : code == EACCES ? "permission denied; join the group iocard"
                                 : phrase("cannot be opened: {}", comedi_strerror(code)));
  }
  if (!wiring.model.empty() && model() != wiring.model)
    throw error(phrase("is a {}, but the wiring expects a {}", model(), wiring.model));
}

int Board::checked(int result, const Phrase& doing) const {
  if (result < 0) throw error(phrase("cannot {}: {}", doing, comedi_strerror(comedi_errno())));
  return result;
}

std::optional<unsigned> Board::find_subdevice(int type, unsigned flags) const {
  for (int subdevice = 0; subdevice < comedi_get_n_subdevices(get()); ++subdevice) {
    if (comedi_get_subdevice_type(get(), subdevice) == type &&
        (static_cast<unsigned>(comedi_get_subdevice_flags(get(), subdevice)) & flags) == flags)
      return subdevice;
  }
  return std::nullopt;
}

unsigned Board::find_range(unsigned subdevice, unsigned channel, Range wanted) const {
  if (static_cast<int>(channel) >= comedi_get_n_channels(get(), subdevice))
    throw error(phrase("has no analog channel {}", channel));
  std::optional<unsigned> best;
  double narrowest = 0;
  for (int index = 0; index < comedi_get_n_ranges(get(), subdevice, channel); ++index) {
    const comedi_range* range = comedi_get_range(get(), subdevice, channel, index);
    // A range on an external reference is a multiple of a voltage that is not known.
    const bool spans = range != nullptr && RF_UNIT(range->unit) == UNIT_volt &&
                       (range->unit & RF_EXTERNAL) == 0 && range->min <= wanted.from &&
                       range->max >= wanted.to;
    if (!spans || (best && range->max - range->min >= narrowest)) continue;
    best = index;
    narrowest = range->max - range->min;
  }
  if (!best)
    throw error(phrase("channel {} has no range that spans {:g} to {:g} V", channel, wanted.from,
                       wanted.to));
  return *best;
}

comedi_polynomial_t Board::converter(unsigned subdevice, unsigned channel, unsigned range,
                                     comedi_conversion_direction direction) const {
  comedi_polynomial_t polynomial{};
  if ((comedi_get_subdevice_flags(get(), subdevice) & SDF_SOFT_CALIBRATED) == 0) {
    if (find_subdevice(COMEDI_SUBD_CALIB)) {
      const std::unique_ptr<char, void (*)(void*)> file(comedi_get_default_calibration_path(get()),
                                                        std::free);
      // What comedi_calibrate has found for this range must be put in the board each time.
      if (file && std::filesystem::exists(file.get()))
        checked(comedi_apply_calibration(get(), subdevice, channel, range, AREF_GROUND, file.get()),
                "apply its calibration file");
    }
    checked(comedi_get_hardcal_converter(get(), subdevice, channel, range, direction, &polynomial),
            "find its scale");
    return polynomial;
  }
  const std::unique_ptr<char, void (*)(void*)> path(comedi_get_default_calibration_path(get()),
                                                    std::free);
  const std::unique_ptr<comedi_calibration_t, void (*)(comedi_calibration_t*)> calibration(
      path ? comedi_parse_calibration_file(path.get()) : nullptr, comedi_cleanup_calibration);
  if (!calibration)
    throw error(
        phrase("needs its calibration file {}; run comedi_soft_calibrate", path ? path.get() : ""));
  checked(comedi_get_softcal_converter(subdevice, channel, range, direction, calibration.get(),
                                       &polynomial),
          "find this range in its calibration file");
  return polynomial;
}

}  // namespace pftlab
