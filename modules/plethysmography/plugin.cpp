#include "modules/api/plugin.hpp"

#include "modules/plethysmography/box_checks.hpp"
#include "modules/plethysmography/box_test.hpp"
#include "modules/plethysmography/signals.hpp"
#include "modules/plethysmography/virtual_box.hpp"

int pftlab_plugin_interface() { return pftlab::kPluginInterface; }

void pftlab_plugin_offer(pftlab::Plugin& plugin) {
  using namespace pftlab::plethysmography;
  plugin.tests = {box_test()};
  plugin.inputs = {{.input = box_input(),
                    .name = "box",
                    .channel = "box_kPa",
                    .label = "box pressure",
                    .unit = "kPa",
                    .plausible = {-2, 2},
                    .stuck_s = 2,
                    .follows_breathing = true,
                    .usual = {{-0.01, 0.01}},
                    .spellings = "box boxpressure",
                    .gives_frc = true}};
  plugin.outputs = {{vent_output(), "vent"}, {pump_output(), "pump"}};
  plugin.cues = {{pant_cue(), "pant", "Pant gently", true},
                 {squeeze_flask(), "squeeze_flask", "", true},
                 {shake_box(), "shake_box"}};
  plugin.sizes = {
      box_volume(), pump_stroke(), {"box_dead_space_L", {0, 1}, 0.1, {box_input()}, {box_input()}}};
  plugin.notices = {
      {[](const pftlab::DeviceInfo& device) {
         return device.inputs.has(box_input()) && device.apparatus.resistance_kPa_s_L == 0;
       },
       "Raw includes the filter and the flow head, since the wiring gives no resistance_kPa_s_L.",
       "apparatus_resistance_kPa_s_L",
       "What is the resistance of the filter, the flow head and the shutter together, in kPa·s/L? "
       "Their data sheets give it.",
       {0.005, 1}}};
  plugin.checks = box_checks();
  plugin.instruments = {virtual_box()};
}
