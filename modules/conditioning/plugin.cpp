#include "modules/api/plugin.hpp"

#include "modules/conditioning/conditioner.hpp"

int pftlab_plugin_interface() { return pftlab::kPluginInterface; }

void pftlab_plugin_offer(pftlab::Plugin& plugin) {
  plugin.controllers = {pftlab::conditioning::make_conditioner};
}
