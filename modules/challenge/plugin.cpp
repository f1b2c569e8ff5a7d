#include "modules/api/plugin.hpp"

#include "modules/challenge/agent_challenge.hpp"

int pftlab_plugin_interface() { return pftlab::kPluginInterface; }

void pftlab_plugin_offer(pftlab::Plugin& plugin) {
  using namespace pftlab;
  for (const auto agent :
       {challenge::Agent::methacholine, challenge::Agent::mannitol, challenge::Agent::exercise})
    plugin.dosings.push_back(challenge::challenge_with(agent));
  plugin.indices = {{"PD20_ug", "PD20", "µg", 1, "", "", Abnormal::low},
                    {"PC20_mg_mL", "PC20", "mg/mL", 2, "", "", Abnormal::low},
                    {"PD15_mg", "PD15", "mg", 1, "", "", Abnormal::low},
                    {"greatest_fall_pct", "Greatest fall of FEV1", "%", 1, "", "", Abnormal::high}};
}
