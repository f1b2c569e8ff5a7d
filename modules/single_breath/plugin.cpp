#include "modules/api/plugin.hpp"

#include "modules/single_breath/single_breath_test.hpp"

int pftlab_plugin_interface() { return pftlab::kPluginInterface; }

void pftlab_plugin_offer(pftlab::Plugin& plugin) {
  plugin.tests = {pftlab::single_breath::single_breath_test()};
}
