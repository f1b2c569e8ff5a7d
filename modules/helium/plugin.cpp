#include "modules/api/plugin.hpp"

#include "modules/helium/helium_checks.hpp"
#include "modules/helium/helium_test.hpp"
#include "modules/helium/signals.hpp"
#include "modules/helium/virtual_meter.hpp"

namespace {

bool ignores_oxygen(const pftlab::DeviceInfo& device) {
  using namespace pftlab::helium;
  return device.knows(meter_input()) &&
         (device.apparatus[per_oxygen()] == 0 ||
          !device.inputs.has_all({meter_input(), pftlab::Input::o2}));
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
  plugin.notices = {{ignores_oxygen,
                     "The helium meter's answer to oxygen is not corrected, which adds about 50 mL "
                     "to FRC. That takes an O2 analyser and helium_per_oxygen."}};
  plugin.checks = helium_checks();
  plugin.instruments = {virtual_meter()};
}
