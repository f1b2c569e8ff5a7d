#include "models/catalogue.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "models/words.hpp"

namespace pftlab {
namespace {

// LOINC codes are those without a method or a bronchodilator phase. LOINC is copyright Regenstrief
// Institute, Inc. and the LOINC Committee, and is available at no cost under the licence at
// loinc.org/license.
constexpr auto kCatalogue = std::to_array<IndexInfo>({
    {"FVC", "FVC", "L", 2, "19868-9"},
    {"FEV0.5", "FEV0.5", "L", 2},
    {"FEV0.75", "FEV0.75", "L", 2},
    {"FEV1", "FEV1", "L", 2, "20150-9"},
    {"FEV3", "FEV3", "L", 2},
    {"FEV6", "FEV6", "L", 2, "65655-3"},
    {"FEV1_FVC", "FEV1/FVC", "", 2, "19926-5"},
    {"FEV1_FEV6", "FEV1/FEV6", "", 2},
    {"FEV1_VC", "FEV1/VC", "", 2},
    {"FEV0.75_FVC", "FEV0.75/FVC", "", 2},
    {"PEF", "PEF", "L/s", 2, "33452-4", "PEFR"},
    {"FEF25_75", "FEF25-75", "L/s", 2, "19927-3", "MMEF"},
    {"FEF25", "FEF25 (MEF75)", "L/s", 2, "", "MEF75"},
    {"FEF50", "FEF50 (MEF50)", "L/s", 2, "", "MEF50"},
    {"FEF75", "FEF75 (MEF25)", "L/s", 2, "", "MEF25"},
    {"BEV", "BEV", "L", 3},
    {"FET", "FET", "s", 1},
    {"rise_time", "Rise time", "s", 3},
    {"hesitation_time", "Hesitation", "s", 2},
    {"MTT", "Mean transit time", "s", 2},
    {"FIVC", "FIVC", "L", 2},
    {"FIV0.5", "FIV0.5", "L", 2},
    {"FIV1", "FIV1", "L", 2},
    {"PIF", "PIF", "L/s", 2, "", "PIFR"},
    {"FIF50", "FIF50", "L/s", 2, "", "MIF50"},
    {"FEF50_FIF50", "FEF50/FIF50", "", 2},
    {"FIF50_FEF50", "FIF50/FEF50", "", 2},
    {"FEV1_PEF", "FEV1/PEF", "mL/(L/min)", 1},
    {"FEV1_FEV0.5", "FEV1/FEV0.5", "", 2},
    {"VC", "VC", "L", 2, "19866-3", "SVC"},
    {"IVC", "IVC", "L", 2},
    {"EVC", "EVC", "L", 2},
    {"VC_two_stage", "Two-stage VC", "L", 2},
    {"IC", "IC", "L", 2, "19852-3"},
    {"ERV", "ERV", "L", 2, "19924-0"},
    {"IRV", "IRV", "L", 2},
    {"VT", "VT", "L", 2, "", "TV"},
    {"rate", "Rate", "1/min", 0},
    {"MVV", "MVV", "L/min", 0},
    {"TGV", "TGV", "L", 2, "", "ITGV"},
    {"FRC", "FRC", "L", 2, "19843-2"},
    {"TLC", "TLC", "L", 2, "19862-2"},
    {"RV", "RV", "L", 2, "20146-7"},
    {"RV_TLC", "RV/TLC", "", 2},
    {"FRC_TLC", "FRC/TLC", "", 2},
    {"trapped_gas", "Trapped gas", "L", 2},
    {"equilibration_time", "Equilibration time", "s", 0},
    {"VO2", "O2 uptake (STPD)", "L/min", 3},
    {"O2_imbalance", "O2 imbalance", "L/min", 3},
    {"pant_frequency", "Panting", "Hz", 2},
    {"TGV_r2", "Fit r²", "", 3},
    {"sRaw", "sRaw", "kPa·s", 2, "91980-3", "sReff"},
    {"sRtot", "sRtot", "kPa·s", 2},
    {"sR0.5", "sR0.5", "kPa·s", 2},
    {"Raw", "Raw", "kPa·s/L", 2, "75946-4"},
    {"Gaw", "Gaw", "L/(kPa·s)", 2},
    {"sGaw", "sGaw", "1/(kPa·s)", 2},
});

}  // namespace

std::span<const IndexInfo> index_catalogue() { return kCatalogue; }

const IndexInfo* find_index(std::string_view name) {
  const std::string wanted = folded(name);
  if (wanted.empty()) return nullptr;
  const auto* found = std::ranges::find_if(kCatalogue, [&](const IndexInfo& index) {
    return folded(index.id) == wanted || folded(index.label) == wanted ||
           folded(index.alias) == wanted;
  });
  return found == kCatalogue.end() ? nullptr : found;
}

IndexInfo index_info(std::string_view id) {
  const auto* found = std::ranges::find(kCatalogue, id, &IndexInfo::id);
  return found == kCatalogue.end() ? IndexInfo{id, id, "", 3} : *found;
}

std::string format_value(std::string_view id, double value) {
  return fmt::format("{:.{}f}", value, index_info(id).decimals);
}

std::string format_with_unit(std::string_view id, double value) {
  const std::string_view unit = index_info(id).unit;
  return fmt::format("{}{}{}", format_value(id, value), unit.empty() ? "" : " ", unit);
}

}  // namespace pftlab
