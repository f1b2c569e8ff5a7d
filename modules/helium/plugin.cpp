#include "modules/api/plugin.hpp"

#include "modules/helium/helium_test.hpp"

int pftlab_plugin_interface() { return pftlab::kPluginInterface; }

void pftlab_plugin_offer(pftlab::Plugin& plugin) { plugin.tests = {pftlab::helium::helium_test()}; }
