#include "modules/api/plugin.hpp"
#include "modules/feno/exhaled_no.hpp"

int pftlab_plugin_interface() { return pftlab::kPluginInterface; }

void pftlab_plugin_offer(pftlab::Plugin& plugin) {
  using namespace pftlab;
  using namespace pftlab::feno;
  plugin.tests = {feno_test()};
  // The analysers read up to 300 or 500 ppb.
  plugin.indices = {
      IndexInfo{"FeNO", "FeNO", "ppb", 0, "96269-6", "FeNO50", Abnormal::high, {}, Range{1, 500}}
          .answering("How much of a gas that shows inflammation is in your breath?")};
  plugin.equations = {ats_2011()};
  plugin.statements = {{"feno", feno_statement}};
  plugin.instruments = {virtual_feno()};
}
