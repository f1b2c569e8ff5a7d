#include "modules/api/plugin.hpp"

#include "modules/nitrogen/analyser_checks.hpp"
#include "modules/nitrogen/gli_2024.hpp"
#include "modules/nitrogen/nitrogen_tests.hpp"
#include "modules/nitrogen/signals.hpp"
#include "modules/nitrogen/virtual_washout.hpp"

int pftlab_plugin_interface() { return pftlab::kPluginInterface; }

void pftlab_plugin_offer(pftlab::Plugin& plugin) {
  using namespace pftlab::nitrogen;
  constexpr pftlab::Abnormal high = pftlab::Abnormal::high;
  plugin.tests = {washout_test(), single_breath_test()};
  plugin.indices = {
      pftlab::IndexInfo{"LCI", "LCI", "turnovers", 2, "", "LCI2.5", high}.followed(0.20),
      {"CEV", "CEV", "L", 1, "", "", {}, {}, pftlab::Range{0.1, 1000}},
      {"washout_time", "Washout", "s", 0},
      {"Scond", "Scond", "1/L", 3, "", "", high, {}, pftlab::Range{-1, 2}},
      {"Sacin", "Sacin", "1/L", 3, "", "", high, {}, pftlab::Range{-1, 5}},
      {"phase3_slope", "Slope III", "%/L", 2, "", "", high},
      {"CV", "CV", "L", 2, "", "closing_volume", high, {}, pftlab::Range{0, 15}},
      {"CC", "CC", "L", 2, "", "closing_capacity", high},
      {"CV_VC", "CV/VC", "", 2, "", "", high, {}, pftlab::Range{0, 1}, {"CV", "VC"}},
      {"CC_TLC", "CC/TLC", "", 2, "", "", high, {}, {}, {"CC", "TLC"}}};
  plugin.equations = gli_2024();
  plugin.statements = {{"ventilation_inhomogeneity", ventilation_inhomogeneity}};
  plugin.inputs = {{.input = mouth_nitrogen(),
                    .name = "mouth_nitrogen",
                    .channel = "n2_pct",
                    .label = "nitrogen at the mouth",
                    .unit = "%",
                    .plausible = {-4, 105},
                    .stuck_s = 10,
                    .follows_breathing = true}};
  plugin.outputs = {{washout_valve(), "washout_oxygen_valve"}};
  plugin.cues = {{apply_nitrogen(), "apply_nitrogen"},
                 {pump_syringe(), "pump_part_of_syringe", "", true}};
  plugin.limits = {
      {.id = "longest-washout",
       .output = washout_valve(),
       .longest_s = 17 * 60,
       .alarm = "The oxygen was on for longer than any washout takes."},
      {.id = "nitrogen-for-oxygen",
       .input = mouth_nitrogen(),
       .allowed = {-5, 88},
       .output = washout_valve(),
       .longest_s = 0.5,
       .alarm =
           "The supply gives more nitrogen than air holds. Check which cylinder is connected."}};
  plugin.checks = analyser_checks();
  plugin.instruments = {virtual_washout()};
}
