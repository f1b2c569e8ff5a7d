#include "daq/device/corrections.hpp"

namespace pftlab {

namespace {

/// The wiring's, or else what the first calibration was told.
double oxygen_error_of(const InputInfo& info, const DeviceInfo& device, const Values& settings) {
  const double wired = device.apparatus.added.find(info.oxygen_error).value_or(0);
  return wired != 0 ? wired : settings.find(info.oxygen_error).value_or(0);
}

}  // namespace

Corrections::Corrections(const DeviceInfo& device, const Values& settings)
    : scales_(device.scales) {
  for (const InputInfo& info : known_inputs()) {
    // The flow sensor has a curve of its own, which needs the raw volts.
    if (info.input == Input::flow || !(device.inputs | device.read_by_eye).has(info.input))
      continue;
    each_[info.input] = Correction::of(settings, info.name);
    if (device.inputs.has_all({info.input, Input::o2}))
      per_oxygen_[info.input] = oxygen_error_of(info, device, settings);
    if (!each_[info.input].is_none() || per_oxygen_[info.input] != 0)
      corrected_.push_back(info.input);
  }
}

void Corrections::apply(Scan& scan) const {
  // O2 comes before the plugins' inputs, which need its true value (ECSC 1993, B.2).
  for (const Input input : corrected_)
    scan.values[input] = each_[input](scan[input] - oxygen_error(scan, input));
}

double Corrections::volts(const Scan& scan, Input input) const {
  const double reading = each_[input].reading_of(scan[input]) + oxygen_error(scan, input);
  return (reading - scales_[input].offset) / scales_[input].gain;
}

}  // namespace pftlab
