#include "modules/api/plugin.hpp"
#include "modules/serial/serial_device.hpp"

int pftlab_plugin_interface() { return pftlab::kPluginInterface; }

void pftlab_plugin_offer(pftlab::Plugin& plugin) {
  plugin.backends = {pftlab::serial::serial_backend()};
}
