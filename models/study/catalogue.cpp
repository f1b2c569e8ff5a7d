#include "models/study/catalogue.hpp"

#include <fmt/core.h>
#include <cmath>

#include <algorithm>
#include <array>

#include "models/signal/growing_list.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

constexpr Abnormal kEither = Abnormal::either;
constexpr Abnormal kLow = Abnormal::low;
constexpr Abnormal kHigh = Abnormal::high;
constexpr Range kFromNothing_L{0, 15};

// The pattern chart, the published equations, tables of results and the first release's signed
// reports all use these without any plugin.
// A real change of FEV1 and FVC is that of ATS/ERS 2005, and the points are those of
// ATS/ERS/JRS/ALAT 2022, table 4. VC and TLC borrow the same share.
// The codes' variants are from the Medizininformatik-Initiative's guide for lung function. LOINC is
// copyright Regenstrief Institute, Inc. and the LOINC Committee, and is available at no cost under
// the licence at loinc.org/license.
constexpr auto kCatalogue = std::to_array<IndexInfo>({
    IndexInfo{"FVC", "FVC", "L", 2, "19868-9", "", kLow, {"19869-7", "19876-2", "19874-7"}}
        .followed(0.15, 5)
        .answering("How much air can you blow out?"),
    {"FEV0.5", "FEV0.5", "L", 2, "", "", kLow},
    {"FEV0.75", "FEV0.75", "L", 2, "", "", kLow},
    IndexInfo{"FEV1", "FEV1", "L", 2, "20150-9", "", kLow, {"20149-1", "20157-4", "20155-8"}}
        .followed(0.15)
        .answering("How much of it comes out in the first second?"),
    {"FEV3", "FEV3", "L", 2, "", "", kLow},
    {"FEV6", "FEV6", "L", 2, "65655-3", "", kLow, {"65656-1"}},
    IndexInfo{"FEV1_FVC",
              "FEV1/FVC",
              "",
              2,
              "19926-5",
              "",
              kLow,
              {"19925-7", "", "69970-2"},
              {},
              {"FEV1", "FVC"}}
        .answering("How freely does the air flow through your airways?"),
    {"FEV1_FEV6", "FEV1/FEV6", "", 2, "", "", kLow, {}, {}, {"FEV1", "FEV6"}},
    {"FEV1_VC", "FEV1/VC", "", 2, "", "", kLow, {}, {}, {"FEV1", "VC"}},
    {"FEV0.75_FVC", "FEV0.75/FVC", "", 2, "", "", kLow, {}, {}, {"FEV0.75", "FVC"}},
    {"PEF", "PEF", "L/s", 2, "33452-4", "PEFR", kLow, {"69974-4", "69975-1", "69976-9"}},
    {"FEF25_75", "FEF25-75", "L/s", 2, "19927-3", "MMEF", kLow, {"69971-0", "69972-8", "69973-6"}},
    {"FEF25", "FEF25 (MEF75)", "L/s", 2, "", "MEF75", kLow},
    {"FEF50", "FEF50 (MEF50)", "L/s", 2, "", "MEF50", kLow},
    {"FEF75", "FEF75 (MEF25)", "L/s", 2, "", "MEF25", kLow},
    {"BEV", "BEV", "L", 3, "", "", kLow, {}, kFromNothing_L},
    {"FET", "FET", "s", 1, "", "", kLow},
    {"rise_time", "Rise time", "s", 3, "", "", kLow},
    {"hesitation_time", "Hesitation", "s", 2, "", "", kLow},
    {"MTT", "Mean transit time", "s", 2, "", "", kLow},
    {"FIVC", "FIVC", "L", 2, "", "", kLow},
    {"FIV0.5", "FIV0.5", "L", 2, "", "", kLow},
    {"FIV1", "FIV1", "L", 2, "", "", kLow},
    {"PIF", "PIF", "L/s", 2, "", "PIFR", kLow},
    {"FIF50", "FIF50", "L/s", 2, "", "MIF50", kLow},
    {"FEF50_FIF50", "FEF50/FIF50", "", 2, "", "", kLow},
    {"FIF50_FEF50", "FIF50/FEF50", "", 2, "", "", kLow},
    {"FEV1_PEF", "FEV1/PEF", "mL/(L/min)", 1, "", "", kLow},
    {"FEV1_FEV0.5", "FEV1/FEV0.5", "", 2, "", "", kLow},
    IndexInfo{"VC", "VC", "L", 2, "19866-3", "SVC", kLow, {"19865-5", "82615-6", "82616-4"}}
        .followed(0.15),
    {"IVC", "IVC", "L", 2, "", "", kLow},
    {"EVC", "EVC", "L", 2, "", "", kLow},
    {"VC_two_stage", "Two-stage VC", "L", 2, "", "", kLow},
    {"IC", "IC", "L", 2, "19852-3", "", kLow, {"19851-5", "98089-6", "98090-4"}},
    {"ERV", "ERV", "L", 2, "19924-0", "", kLow, {"19923-2"}, kFromNothing_L},
    {"IRV", "IRV", "L", 2, "", "", kLow, {}, kFromNothing_L},
    {"VT", "VT", "L", 2, "", "TV", kLow},
    {"rate", "Rate", "1/min", 0, "", "", kLow},
    {"MVV", "MVV", "L/min", 0, "", "", kLow},
    {"TGV", "TGV", "L", 2, "", "ITGV", kEither},
    {"FRC", "FRC", "L", 2, "19843-2", "", kEither, {"19847-3", "81456-6", "81457-4"}},
    IndexInfo{"TLC", "TLC", "L", 2, "19862-2", "", kEither, {"19861-4", "81450-9", "81451-7"}}
        .followed(0.15)
        .answering("How much air do your lungs hold when they are full?"),
    {"RV", "RV", "L", 2, "20146-7", "", kEither, {"20145-9", "81452-5", "81453-3"}},
    {"RV_TLC",
     "RV/TLC",
     "",
     2,
     "",
     "",
     kEither,
     {"43252-6", "81454-1", "81455-8"},
     {},
     {"RV", "TLC"}},
    {"FRC_TLC", "FRC/TLC", "", 2, "", "", kEither, {}, {}, {"FRC", "TLC"}},
    {"trapped_gas", "Trapped gas", "L", 2, "", "", kHigh, {}, kFromNothing_L},
    {"FRC_whole", "FRC, estimate", "L", 2, "", "", kEither},
    {"TLC_whole", "TLC, estimate", "L", 2, "", "", kEither},
    {"equilibration_time", "Equilibration time", "s", 0, "", "", kLow},
    {"VO2", "O2 uptake (STPD)", "L/min", 3, "", "", kLow},
    {"O2_imbalance", "O2 imbalance", "L/min", 3, "", "", kLow, {}, Range{-5, 5}},
    {"pant_frequency", "Panting", "Hz", 2, "", "", kLow},
    {"TGV_r2", "Fit r²", "", 3, "", "", kLow},
    {"sRaw", "sRaw", "kPa·s", 2, "91980-3", "sReff", kHigh, {"", "98082-1", "98083-9"}},
    {"sRtot", "sRtot", "kPa·s", 2, "", "", kHigh},
    {"sR0.5", "sR0.5", "kPa·s", 2, "", "", kHigh},
    {"Raw", "Raw", "kPa·s/L", 2, "75946-4", "", kHigh, {"", "81443-4", "81442-6"}},
    {"Gaw", "Gaw", "L/(kPa·s)", 2, "", "", kLow},
    {"sGaw", "sGaw", "1/(kPa·s)", 2, "", "", kLow},
});

GrowingList<IndexInfo>& catalogue() {
  static GrowingList<IndexInfo> list(kCatalogue);
  return list;
}

}  // namespace

std::span<const IndexInfo> index_catalogue() { return catalogue().items(); }
std::span<const IndexInfo> common_indices() { return kCatalogue; }

void add_index(const IndexInfo& index) {
  static GrowingList<std::string> texts;
  IndexInfo kept = index;
  for (std::string_view* text :
       {&kept.id, &kept.label, &kept.unit, &kept.loinc, &kept.alias, &kept.variants.predicted,
        &kept.variants.before, &kept.variants.after, &kept.parts.front(), &kept.parts.back(),
        &kept.view_of, &kept.units, &kept.plain_question}) {
    const std::size_t place = texts.add(std::string(*text), std::identity());
    *text = texts.items()[place];
  }
  catalogue().add(kept, &IndexInfo::id);
}

const IndexInfo* find_index(std::string_view name) {
  const auto known = index_catalogue();
  if (const auto exact = std::ranges::find(known, name, &IndexInfo::id); exact != known.end())
    return &*exact;
  const std::string wanted = folded(name);
  if (wanted.empty()) return nullptr;
  const auto found = std::ranges::find_if(known, [&](const IndexInfo& index) {
    return folded(index.id) == wanted || folded(index.label) == wanted ||
           folded(index.alias) == wanted;
  });
  return found == known.end() ? nullptr : &*found;
}

IndexInfo index_info(std::string_view id) {
  const auto known = index_catalogue();
  const auto found = std::ranges::find(known, id, &IndexInfo::id);
  return found == known.end() ? IndexInfo{id, id, "", 3} : *found;
}

std::string format_value(std::string_view id, double value) {
  const int decimals = index_info(id).decimals;
  // What rounds to zero has no sign.
  return fmt::format("{:.{}f}", std::abs(value) * std::pow(10, decimals) < 0.5 ? 0 : value,
                     decimals);
}

std::string format_with_unit(std::string_view id, double value) {
  const std::string_view unit = index_info(id).unit;
  return fmt::format("{}{}{}", format_value(id, value), unit.empty() ? "" : " ", unit);
}

Phrase label_of_index(std::string_view id) { return index_info(id).label; }

Range IndexInfo::plausible_range() const {
  // Wide enough for any patient, and narrow enough to catch millilitres and litres a minute.
  return plausible       ? *plausible
         : is_share()    ? Range{1e-3, 1 + 1e-9}
         : unit == "L"   ? Range{0.01, 20}
         : unit == "L/s" ? Range{0.01, 30}
                         : Range{1e-4, 1e4};
}

IndexInfo IndexInfo::seen_as(const IndexInfo& view) const {
  IndexInfo seen = view;
  seen.loinc = loinc;
  seen.variants = variants;
  seen.abnormal = abnormal;
  seen.plausible = Range{view.factor * plausible_range().from, view.factor * plausible_range().to};
  seen.view_of = id;
  return seen;
}

const IndexInfo* in_other_unit(const IndexInfo& index) {
  for (const IndexInfo& other : index_catalogue()) {
    if (index.view_of.empty() ? other.view_of == index.id : other.id == index.view_of)
      return &other;
  }
  return nullptr;
}

std::string shown_as(std::string_view id, std::string_view units) {
  for (const IndexInfo& view : units.empty() ? std::span<const IndexInfo>() : index_catalogue()) {
    if (view.view_of == id && view.units == units) return std::string(view.id);
  }
  return std::string(id);
}

std::optional<double> value_of(const Values& values, std::string_view id) {
  if (const auto value = values.find(id)) return value;
  const IndexInfo view = index_info(id);
  const auto held = values.find(view.view_of);
  return held ? std::optional(view.factor * *held) : std::nullopt;
}

void set_value(Values& values, std::string_view id, std::optional<double> value) {
  const IndexInfo index = index_info(id);
  if (value) values.set(index.view_of.empty() ? id : index.view_of, *value / index.factor);
}

Values with_views(const Values& values) {
  std::vector<const IndexInfo*> views;
  for (const IndexInfo& index : index_catalogue()) {
    if (!index.view_of.empty() && values.has(index.view_of)) views.push_back(&index);
  }
  if (views.empty()) return values;
  Values all;
  for (const auto& [id, value] : values) {
    all.set(id, value);
    for (const IndexInfo* view : views) {
      if (view->view_of == id) all.set(view->id, view->factor * value);
    }
  }
  return all;
}

}  // namespace pftlab
