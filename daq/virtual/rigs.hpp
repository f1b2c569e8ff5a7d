#pragma once

#include <span>

#include "daq/device/device.hpp"

namespace pftlab::virtual_lab {

/// Which parts of the virtual lab are wired. The virtual technician works the rest by hand.
struct RigPlan {
  std::string_view id = "automatic";
  Inputs unwired;
  Outputs by_hand;
  Inputs read_by_eye;
  /// Physics that an ideal lab is free of, or `all` of it. The rig's wiring states each.
  std::string_view effects;

  bool has_effect(std::string_view name) const { return effects == name || effects == "all"; }
};

/// A spirometer with its thermometer and these `further` inputs, worked by hand.
inline RigPlan manual_rig(std::string_view id, Inputs further, Inputs read_by_eye = {}) {
  return {
      id,
      Inputs::all_but(
          (Inputs{Input::volume, Input::spirometer_temperature} | further).without(read_by_eye)),
      Outputs::all_but({}), read_by_eye};
}

std::vector<RigPlan> all_rigs();
std::vector<std::string> rig_names();
/// Throws InputError, naming those that there are.
RigPlan find_rig(std::string_view id);

}  // namespace pftlab::virtual_lab
