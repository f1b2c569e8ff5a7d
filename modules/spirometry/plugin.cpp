#include "modules/api/plugin.hpp"

#include "modules/spirometry/signals.hpp"
#include "modules/spirometry/spirometry_tests.hpp"
#include "modules/spirometry/supine_fall.hpp"
#include "modules/spirometry/virtual_blow.hpp"

int pftlab_plugin_interface() { return pftlab::kPluginInterface; }

void pftlab_plugin_offer(pftlab::Plugin& plugin) {
  using namespace pftlab::spirometry;
  plugin.tests = {forced_test(), slow_test(), mvv_test()};
  plugin.cues = {{blast_out(), "blast_out", "Blast out!", false, pftlab::Motion::blast},
                 {keep_blowing(), "keep_blowing", "Keep blowing", false, pftlab::Motion::empty},
                 {breathe_hard(), "breathe_hard", "Fast and deep", true}};
  plugin.instruments = {virtual_blower()};
  plugin.statements = {{"supine_fall", supine_fall}};
}
