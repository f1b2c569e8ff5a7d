#pragma once

#include "daq/device/device.hpp"

namespace pftlab::plethysmography {

inline Input box_input() { return input_named("box"); }
/// Off, the box is vented. So this closes the vent.
inline Output vent_output() { return output_named("vent"); }
inline Output pump_output() { return output_named("pump"); }
inline Cue pant_cue() { return cue_named("pant"); }
inline Cue squeeze_flask() { return cue_named("squeeze_flask"); }
inline Cue shake_box() { return cue_named("shake_box"); }

inline ApparatusSize box_volume() {
  return {"box_volume_L", {50, 3000}, 800, {box_input()}, {box_input()}};
}
inline ApparatusSize pump_stroke() {
  return {"pump_stroke_L", {0.005, 0.5}, 0, {box_input()}, {}, {pump_output()}};
}

}  // namespace pftlab::plethysmography
