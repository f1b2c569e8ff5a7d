#include "modules/api/plugin.hpp"

#include "modules/single_breath/signals.hpp"
#include "modules/single_breath/single_breath_procedure.hpp"
#include "modules/single_breath/single_breath_test.hpp"
#include "modules/single_breath/virtual_analyser.hpp"

int pftlab_plugin_interface() { return pftlab::kPluginInterface; }

void pftlab_plugin_offer(pftlab::Plugin& plugin) {
  using namespace pftlab::single_breath;
  plugin.tests = {single_breath_test()};
  plugin.indices = {{"breath_hold_time", "Held", "s", 1}};
  plugin.inputs = {{mouth_helium(),
                    "mouth_helium",
                    "helium_pct",
                    "helium at the mouth",
                    "%",
                    {-1.5, 25},
                    10,
                    true}};
  plugin.outputs = {{helium_mixture_valve(), "helium_mixture_valve"}};
  plugin.cues = {
      {hold_test_gas(), "hold_test_gas", "Hold your breath", false, pftlab::Motion::hold}};
  plugin.limits = {{.id = "one-breath-of-helium-mixture",
                    .output = helium_mixture_valve(),
                    .longest_s = 10,
                    .alarm = "The test gas was on for longer than one breath takes."}};
  plugin.checks = {mouth_helium_check().with(pftlab::tool::kTestGas)};
  plugin.instruments = {virtual_analyser()};
}
