#include "modules/api/plugin.hpp"

int pftlab_plugin_interface() { return pftlab::kPluginInterface; }

void pftlab_plugin_offer(pftlab::Plugin& /*plugin*/) {
  throw std::runtime_error("its licence file is missing");
}
