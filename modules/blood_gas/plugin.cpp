#include "modules/api/plugin.hpp"
#include "modules/blood_gas/gas_reading.hpp"
#include "modules/blood_gas/gas_test.hpp"
#include "modules/toolkit/readings.hpp"

namespace {

/// Invented, as the patients are: trapped gas and small lungs widen the gradient, and a vital
/// capacity near the tidal volume retains CO2, for which the kidneys have made up.
pftlab::Values virtual_gases(const pftlab::virtual_lab::Physiology& body) {
  const double co2_kPa = 5.2 + 7 * std::max(0.0, body.tidal_L / (body.tlc_L - body.frc_L) - 0.3);
  const double smallness = body.age_y < 18 ? 0 : std::max(0.0, 1 - body.frc_L / 2.6);
  const double gradient_kPa = 0.5 + 0.015 * body.age_y + 2 * body.trapped_L + 7 * smallness;
  const double ph = 7.41 - 0.02 * (co2_kPa - 5.2);
  return {{"pH", ph},
          {"PaO2", 19.9 - co2_kPa / 0.8 - gradient_kPa},
          {"PaCO2", co2_kPa},
          {"HCO3", 0.23 * co2_kPa * std::pow(10, ph - 6.1)},
          {"FiO2", 21}};
}

}  // namespace

int pftlab_plugin_interface() { return pftlab::kPluginInterface; }

void pftlab_plugin_offer(pftlab::Plugin& plugin) {
  using namespace pftlab;
  using namespace pftlab::blood_gas;
  plugin.tests = {blood_gas_test()};
  plugin.indices = {
      IndexInfo{"PaO2", "PaO2", "kPa", 1, "2703-7", "pO2", Abnormal::low, {}, Range{2, 90}}
          .answering("How much oxygen is in your blood?"),
      {"PaCO2", "PaCO2", "kPa", 1, "2019-8", "pCO2", Abnormal::either, {}, Range{1, 20}},
      {"Aa_gradient",
       "A-a gradient",
       "kPa",
       1,
       "19991-9",
       "AaDO2",
       Abnormal::high,
       {},
       Range{-4, 90}}};
  for (std::size_t k = 0; const char* id : {"PaO2_mmHg", "PaCO2_mmHg", "Aa_gradient_mmHg"}) {
    const IndexInfo in_kPa = plugin.indices[k++];
    plugin.indices.push_back(in_kPa.seen_as({.id = id,
                                             .label = in_kPa.label,
                                             .unit = "mmHg",
                                             .decimals = 0,
                                             .factor = kMmHgPerKPa,
                                             .units = "mmHg"}));
  }
  plugin.indices.insert(
      plugin.indices.end(),
      {{.id = "pH", .label = "pH", .loinc = "2744-1", .plausible = Range{6.6, 7.9}, .ucum = "[pH]"},
       {"HCO3", "HCO3", "mmol/L", 1, "1960-4", "bicarbonate", Abnormal::either, {}, Range{2, 70}},
       {"FiO2", "FiO2", "%", 0, "3150-0", "", Abnormal::either, {}, Range{14, 100}}});
  plugin.equations = {usual_gas_limits()};
  plugin.statements = {{"blood_gas", gas_statement}};
  plugin.instruments = {virtual_analyser("blood-gas", virtual_gases)};
}
