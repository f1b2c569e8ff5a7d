#include "modules/spirometry/rules.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace pftlab::spirometry {
namespace {

using Basis = ResponseCriterion::Basis;

constexpr auto kRules = std::to_array<Rules>({
    // Graham et al., Am J Respir Crit Care Med 2019;200:e70.
    {.id = "ats-ers-2019",
     .title = "ATS/ERS 2019",
     .steepest_window_s = 0.08,
     .extrapolated_volume = {0.100, 0.05},  // table 7
     .plateau = {0.025, 1},                 // table 7: any one of these three ends a blow
     .long_enough_s = 15,
     .repeated_fvc_ends_a_blow = true,
     .judges_indices_apart = true,
     .fivc_excess = Tolerance{0.100, 0.05}},  // table 7

    // Miller et al., Eur Respir J 2005;26:319.
    {.id = "ats-ers-2005",
     .title = "ATS/ERS 2005",
     .steepest_window_s = 0.08,             // "Start of test criteria"
     .extrapolated_volume = {0.150, 0.05},  // table 5
     .plateau = {0.025, 1},                 // "End of test criteria"
     .shortest_s = 6,
     .shortest_under_10_years_s = 3,
     .repeatability = Tolerance{0.150},  // "Between-manoeuvre evaluation"
     .repeatability_to_1_litre_L = 0.100,
     .selects_from_usable = true,  // "Test result selection"
     .response = kResponse2005,
     .borrowed = "grades"},

    // Quanjer et al., Eur Respir J 1993;6 Suppl 16:5.
    {.id = "ecsc-1993",
     .title = "ECSC 1993",
     .steepest_window_s = 0.08,
     .extrapolated_volume = {0.100, 0.05},     // 3.4.8
     .plateau = {0.025, 0.5},                  // 3.4.8
     .repeatability = Tolerance{0.100, 0.05},  // 3.4.9
     .selects_from_first_three = true,         // 3.4.9
     .flows = FlowChoice::envelope,            // 3.4.9
     .response = kResponse1993,
     .borrowed = "the 80 ms of time zero, usable curves and grades"},

    // American Thoracic Society, Am Rev Respir Dis 1987;136:1285.
    {.id = "ats-1987",
     .title = "ATS 1987",
     .steepest_window_s = 0.07,             // "Start of test criteria"
     .extrapolated_volume = {0.100, 0.05},  // likewise
     .peak_smoothing_s = 0.08,              // appendix B
     .plateau = {0.040, 2},                 // "End of test criteria"
     .shortest_s = 6,
     .shortest_under_10_years_s = 6,
     .long_enough_s = 15,
     .repeatability = Tolerance{0.100, 0.05},  // "Reproducibility criteria"
     .borrowed = "usable curves, grades and the bronchodilator criterion"},

    {.id = "south-african",
     .title = "South African guideline",
     .steepest_window_s = 0.07,
     .extrapolated_volume = {0.100, 0.10},
     .latest_peak = 0.25,
     .plateau = {0.025, 0.5},
     .plateau_from_10_s = Plateau{0.040, 2},
     .shortest_s = 6,
     .shortest_under_10_years_s = 6,
     .repeatability = Tolerance{0.100, 0.05},
     .response = {"South African guideline", Basis::baseline, 0.15, 0.200, true, true},
     .response_in_children = ResponseCriterion{"South African guideline", Basis::mean, 0.07},
     .reports_whole_loop = true,
     .borrowed = "usable curves and grades"},

    {.id = "iso-26782",
     .title = "ISO 26782",
     .extrapolated_volume = {0.150, 0.05},
     .plateau = {0.025, 1},
     .judges_indices_apart = true,
     .borrowed =
         "the other faults, repeatability, selection, grades and the bronchodilator criterion"},
});

}  // namespace

std::span<const Rules> all_rules() { return kRules; }

const Rules& rules_named(std::string_view id) {
  const auto* found = std::ranges::find(kRules, id, &Rules::id);
  return found == kRules.end() ? kRules.front() : *found;
}

std::vector<StandardInfo> standards() {
  std::vector<StandardInfo> infos;
  infos.reserve(kRules.size());
  for (const Rules& rules : kRules)
    infos.push_back({std::string(rules.id), std::string(rules.title)});
  return infos;
}

void note_borrowed(TestResult& result, std::string_view what) {
  const Rules& rules = rules_named(result.standard);
  if (&rules != &kRules.front())
    result.notes.push_back(phrase("Taken from {} where {} is silent: {}.", kRules.front().title,
                                  rules.title, Phrase(what)));
}

}  // namespace pftlab::spirometry
