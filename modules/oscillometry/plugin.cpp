#include "modules/api/plugin.hpp"
#include "modules/oscillometry/signals.hpp"
#include "modules/oscillometry/wave_equations.hpp"
#include "modules/oscillometry/wave_test.hpp"

int pftlab_plugin_interface() { return pftlab::kPluginInterface; }

void pftlab_plugin_offer(pftlab::Plugin& plugin) {
  using namespace pftlab;
  using namespace pftlab::oscillometry;
  plugin.tests = {oscillometry_test()};
  // A value in hPa or cmH2O is ten times as large. The share that is a real change is ERS 2020's
  // for a bronchodilator.
  const char* unit = "kPa·s/L";
  plugin.indices = {
      IndexInfo{"R5", "R5", unit, 2, "", "Rrs5", Abnormal::high, {}, Range{0.05, 2.5}}
          .followed(0.4)
          .answering("How hard is it for air to pass through your airways?"),
      {"X5", "X5", unit, 2, "", "Xrs5", Abnormal::low, {}, Range{-2.5, 0.15}},
      {"R19", "R19", unit, 2, "", "R20", Abnormal::high, {}, Range{0.05, 1.8}},
      {"R5_R19", "R5-R19", unit, 2, "", "R5-R20", Abnormal::high, {}, Range{-0.5, 1.5}},
      {"AX", "AX", "kPa/L", 2, "", "", Abnormal::high, {}, Range{0, 30}},
      {"Fres", "Fres", "Hz", 1, "", "", Abnormal::high, {}, Range{4, 60}},
      {"dX5", "dX5", unit, 2, "", "", Abnormal::high, {}, Range{-1.5, 3}},
      {"R5_CoV", "CoV of R5", "%", 0, "", "", Abnormal::high, {}, Range{0, 200}},
      {"clean_breaths", "Breaths", "", 0, "", "", Abnormal::low, {}, Range{0, 1000}}};
  plugin.equations = {oostveen_and_ducharme()};
  plugin.statements = {{"oscillometry", oscillometry_statement}};

  plugin.inputs = {{wave_sensor(),
                    "oscillation_pressure",
                    "mouth_kPa",
                    "oscillometer's pressure",
                    "kPa",
                    {-15, 15},
                    2,
                    true,
                    {{-0.2, 0.2}}}};
  plugin.outputs = {
      {.output = loudspeaker(), .name = "loudspeaker", .waveform = loudspeaker_wave()}};
  plugin.sizes = {filter_size()};
  plugin.cues = {
      {cheeks_cue(), "breathe_with_cheeks_held", "Hold your cheeks, and breathe normally"},
      {load_cue(), "fit_test_load", ""}};
  // The waves stay within 0.15 kPa either way, and a cough is over sooner than this.
  plugin.limits = {{.id = "loudspeaker-pressure",
                    .input = wave_sensor(),
                    .allowed = {-0.3, 0.3},
                    .output = loudspeaker(),
                    .longest_s = 0.4,
                    .alarm = "The loudspeaker's pressure is too high. Turn its amplifier down, and "
                             "do its check again.",
                    .forgiven_share = 0.1}};
  plugin.checks = {test_load_check()};
  plugin.instruments = {virtual_oscillometer()};
}
