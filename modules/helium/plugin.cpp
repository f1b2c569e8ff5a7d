#include "modules/api/plugin.hpp"

#include "modules/helium/helium_checks.hpp"
#include "modules/helium/helium_test.hpp"
#include "modules/helium/signals.hpp"
#include "modules/helium/virtual_meter.hpp"

namespace {

bool can_correct_oxygen(const pftlab::DeviceInfo& device) {
  return device.inputs.has_all({pftlab::helium::meter_input(), pftlab::Input::o2});
}

}  // namespace

int pftlab_plugin_interface() { return pftlab::kPluginInterface; }

void pftlab_plugin_offer(pftlab::Plugin& plugin) {
  using namespace pftlab::helium;
  plugin.tests = {helium_test()};
  plugin.inputs = {{.input = meter_input(),
                    .name = "helium",
                    .channel = "helium_pct",
                    .label = "helium",
                    .unit = "%",
                    .plausible = {-1.5, 25},
                    .stuck_s = 10,
                    .usual = {{0, 10}},
                    .spellings = "helium he",
                    .is_tracer = true,
                    .gives_frc = true,
                    .oxygen_error = per_oxygen().name}};
  plugin.outputs = {{.output = helium_valve(), .name = "helium_valve", .doses_tracer = true}};
  plugin.cues = {{add_helium(), "add_helium"}};
  plugin.sizes = {per_oxygen(), kMeterDivision, kCorrectsUptake};
  plugin.notices = {
      {[](const pftlab::DeviceInfo& device) {
         return device.knows(meter_input()) && !can_correct_oxygen(device);
       },
       "The helium meter's answer to oxygen is not corrected, which adds about 50 mL to FRC. That "
       "takes a channel for the meter, and an O2 analyser."},
      {[](const pftlab::DeviceInfo& device) {
         return can_correct_oxygen(device) && device.apparatus[per_oxygen()] == 0;
       },
       "The helium meter's answer to oxygen is not corrected, which adds about 50 mL to FRC.",
       "helium_per_oxygen",
       "What does one point of O2 read as on the helium meter? It is 0.013 for a meter that senses "
       "heat conduction, and 0 for one that oxygen does not affect.",
       {-0.05, 0.05}}};
  plugin.checks = helium_checks();
  plugin.instruments = {virtual_meter()};
}
