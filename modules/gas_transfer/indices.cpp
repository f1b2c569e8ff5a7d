#include "modules/gas_transfer/indices.hpp"

#include "modules/gas_transfer/formulas.hpp"

namespace pftlab::gas_transfer {

std::vector<IndexInfo> transfer_indices() {
  constexpr Abnormal kLow = Abnormal::low;
  constexpr Abnormal kEither = Abnormal::either;
  // The codes are in the value sets of the Medizininformatik-Initiative's guide for lung function,
  // but for KCO's before and after a drug, which are in a public FHIR profile of KCO.
  const IndexInfo tlco = IndexInfo{
      "TLCO",         "TLCO", "mmol/min/kPa", 2,
      "19911-7",      "",     kEither,        {"19910-9", "98091-2", "98092-0"},
      Range{0.01, 25}}.answering("How well does oxygen pass from your lungs into your blood?");
  const IndexInfo kco{"KCO",     "KCO",    "mmol/min/kPa/L", 2,
                      "19916-6", "KCO_SI", kEither,          {"", "82619-8", "82620-6"}};
  const IndexInfo tlco_hb{"TLCO_Hb", "TLCO Hb", tlco.unit};
  const IndexInfo kco_hb{"KCO_Hb", "KCO Hb", kco.unit};
  const IndexInfo tlco_raw{"TLCO_unadjusted", "TLCO raw", tlco.unit};
  const IndexInfo kco_raw{"KCO_unadjusted", "KCO raw", kco.unit};
  const IndexInfo tlco_whole{"TLCO_whole", "TLCO est.", tlco.unit};
  const auto traditional = [&](const IndexInfo& si, std::string_view id, std::string_view label,
                               std::string_view alias = {}) {
    const bool is_per_litre = si.unit == kco.unit;
    return si.seen_as({.id = id,
                       .label = label,
                       .unit = is_per_litre ? "mL/min/mmHg/L" : "mL/min/mmHg",
                       .decimals = is_per_litre ? 2 : 1,
                       .alias = alias,
                       .factor = kTraditionalPerSi,
                       .units = kTraditional});
  };
  // ATS/ERS 2005, interpretation; ATS/ERS/JRS/ALAT 2022, table 4.
  return {tlco.followed(0.10, 10),
          traditional(tlco, "DLCO", "DLCO"),
          kco,
          traditional(kco, "KCO_trad", "KCO", "DLCO/VA"),
          tlco_hb,
          traditional(tlco_hb, "DLCO_Hb", "DLCO Hb"),
          kco_hb,
          traditional(kco_hb, "KCO_trad_Hb", "KCO Hb"),
          tlco_raw,
          traditional(tlco_raw, "DLCO_unadjusted", "DLCO raw"),
          kco_raw,
          traditional(kco_raw, "KCO_trad_unadjusted", "KCO raw"),
          tlco_whole,
          traditional(tlco_whole, "DLCO_whole", "DLCO est."),
          {"exhaled_CO", "Exhaled CO", "ppm", 0, "", "", Abnormal::high, {}, Range{0, 500}},
          {"COHb", "COHb, from the breath", "%", 1, "", "", Abnormal::high, {}, Range{0, 90}},
          {"VA", "VA", "L", 2, "", "", kLow},
          {"VA_TLC", "VA/TLC", "", 2, "", "", kLow, {}, Range{0.01, 2}, {"VA", "TLC"}},
          {"TLC_sb", "Single-breath TLC", "L"},
          {"VI", "VI", "L", 2, "", "", kLow},
          {"VI_VC", "VI/VC", "", 2, "", "", kLow, {}, Range{0.01, 2}, {"VI", "VC"}},
          {"transfer_hold", "Hold", "s", 1}};
}

}  // namespace pftlab::gas_transfer
