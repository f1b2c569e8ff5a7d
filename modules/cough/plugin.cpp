#include "modules/api/plugin.hpp"
#include "modules/cough/cough_test.hpp"
#include "modules/cough/coughs.hpp"

int pftlab_plugin_interface() { return pftlab::kPluginInterface; }

void pftlab_plugin_offer(pftlab::Plugin& plugin) {
  using namespace pftlab;
  using namespace pftlab::cough;
  plugin.tests = {cough_test()};
  // The share is our own.
  const IndexInfo flow =
      IndexInfo{kPeakFlow, "PCF", "L/s", 2, "", "CPF", Abnormal::low, {}, Range{0.1, 20}}
          .followed(0.25)
          .answering("How strong is your cough?");
  plugin.indices = {flow, flow.seen_as({.id = "PCF_L_min",
                                        .label = flow.label,
                                        .unit = "L/min",
                                        .decimals = 0,
                                        .factor = 60,
                                        .units = kCoughUnits})};
  plugin.equations = {cough_limits()};
  plugin.statements = {{"cough", cough_statement}};
  plugin.cues = {{cough_cue(), "cough", "Cough, as hard as you can", false, pftlab::Motion::blast}};
  plugin.instruments = {virtual_cough()};
}
