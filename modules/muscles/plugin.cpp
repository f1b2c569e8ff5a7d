#include "modules/api/plugin.hpp"

#include "models/physiology/gas.hpp"
#include "modules/muscles/evans_2009.hpp"
#include "modules/muscles/pressure_check.hpp"
#include "modules/muscles/pressure_test.hpp"
#include "modules/muscles/signals.hpp"
#include "modules/muscles/strength_statement.hpp"
#include "modules/muscles/virtual_muscles.hpp"

int pftlab_plugin_interface() { return pftlab::kPluginInterface; }

void pftlab_plugin_offer(pftlab::Plugin& plugin) {
  using namespace pftlab::muscles;
  constexpr auto kLow = pftlab::Abnormal::low;
  plugin.tests = {pressure_test(kMip), pressure_test(kMep), pressure_test(kSnip)};
  const pftlab::Range any_kPa{0.05, 45};
  plugin.indices = {{"MIP", "MIP", "kPa", 2, "", "PImax", kLow, {}, any_kPa},
                    {"MEP", "MEP", "kPa", 2, "", "PEmax", kLow, {}, any_kPa},
                    {"SNIP", "SNIP", "kPa", 2, "", "", kLow, {}, any_kPa}};
  // Our own share. An effort repeats far less well than a volume.
  for (pftlab::IndexInfo& index : plugin.indices) index = index.followed(0.30);
  plugin.indices[0].plain_question = "How strong are the muscles that breathe in?";
  for (std::size_t k = 0; const char* id : {"MIP_cmH2O", "MEP_cmH2O", "SNIP_cmH2O"}) {
    const pftlab::IndexInfo in_kPa = plugin.indices[k++];
    plugin.indices.push_back(in_kPa.seen_as({.id = id,
                                             .label = in_kPa.label,
                                             .unit = "cmH2O",
                                             .decimals = 0,
                                             .factor = pftlab::kCmH2OPerKPa,
                                             .units = "cmH2O"}));
  }
  plugin.indices.push_back({"effort_time", "Lasted", "s", 2});
  plugin.equations = {evans_2009()};
  plugin.statements = {{"muscle_strength", strength_statement}};
  plugin.inputs = {{pressure_sensor(),
                    "muscle_pressure",
                    "mouth_kPa",
                    "muscle pressure",
                    "kPa",
                    {-45, 45},
                    5,
                    true}};
  plugin.outputs = {{effort_valve(), "muscle_valve", true}};
  plugin.cues = {
      {pull_cue(), "pull_against_valve", "Suck in as hard as you can", false, pftlab::Motion::fill},
      {push_cue(), "push_against_valve", "Blow as hard as you can", false, pftlab::Motion::blast},
      {sniff_cue(), "sniff", "Sniff, short and sharp", false, pftlab::Motion::fill},
      {manometer_cue(), "apply_muscle_pressure", ""}};
  plugin.limits = {{.id = "one-effort",
                    .output = effort_valve(),
                    .longest_s = 8,
                    .alarm = "The valve was shut for longer than one effort takes."}};
  plugin.checks = {pressure_check()};
  plugin.instruments = {virtual_muscles()};
}
