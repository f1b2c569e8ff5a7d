#include "apps/services/study/analysis/merging.hpp"

#include <algorithm>

namespace pftlab {
namespace {

/// Sections come with the best method first, and that one's volumes are kept together.
void merge_volumes(Measurements& measured, const Section& section) {
  Values& values = measured.values;
  const Values& own = section.result.values;
  const VolumeMethod method = section.info().method.value_or(VolumeMethod::single_breath);
  const bool has_box_frc = values.has("FRC") && measured.method == VolumeMethod::plethysmography;
  if (has_box_frc && method == VolumeMethod::dilution && own.has("FRC") &&
      !values.has("trapped_gas")) {
    values.set("trapped_gas", std::max(0.0, values.at("FRC") - own.at("FRC")));
    measured.tracer = naming_of(section.info()).name;
  }
  const bool has_measured = values.has("FRC") || values.has("RV");
  const bool leads =
      !values.has("TLC") && (method == VolumeMethod::estimate
                                 ? own.has("TLC") && !has_measured
                                 : own.has("TLC") || (own.has("FRC") && !values.has("FRC")) ||
                                       (own.has("RV") && !has_measured));
  if (leads) {
    for (const char* index : {"FRC", "TGV", "RV"}) values.erase(index);
    if (own.has("TLC")) {
      for (const char* index : {"VC", "IC", "ERV"}) values.erase(index);
    }
    measured.method = method;
    measured.method_name = naming_of(section.info()).name;
    measured.is_lower_bound = !section.result.lower_bounds.empty();
  }
  for (const auto& [index, value] : own) {
    const bool is_volume = index == "FRC" || index == "TLC" || index == "RV" || index == "VC" ||
                           index == "IC" || index == "ERV" || index.ends_with("_TLC");
    if (leads || (!is_volume && !values.has(index))) values.set(index, value);
  }
  if (const auto grade = section.result.grades.find(own.has("TLC") ? "TLC" : "FRC");
      grade != section.result.grades.end() && (leads || !values.has("FRC"))) {
    for (const char* index : {"FRC", "TLC"}) measured.grades.erase(index);
    measured.grades.insert(*grade);
  }
}

/// A test may give a VT or an IVC in passing, which is not the study's.
bool is_reported_by(const TestInfo& test, const SectionInfo& shown, const std::string& index) {
  return test.role == TestInfo::Role::forced || test.role == TestInfo::Role::slow ||
         std::ranges::count(shown.rows, index, &RowInfo::index) > 0 ||
         std::ranges::count(shown.exported, index) > 0;
}

bool ended_early(const TestResult& result) {
  const auto fvc_L = result.values.find("FVC");
  return fvc_L && std::ranges::any_of(result.trials, [&](const Trial& trial) {
           return trial.values.find("FVC") == fvc_L &&
                  (trial.finding("early_end") != nullptr || trial.finding("no_plateau") != nullptr);
         });
}

}  // namespace

void merge(Measurements& measured, const Section& section) {
  const TestResult& result = section.result;
  const TestInfo& test = section.info();
  if (test.role == TestInfo::Role::volumes) {
    merge_volumes(measured, section);
  } else {
    const SectionInfo shown = section_of(test);
    for (const auto& [index, value] : result.values) {
      if (!measured.values.has(index) && is_reported_by(test, shown, index))
        measured.values.set(index, value);
    }
    measured.grades.insert(result.grades.begin(), result.grades.end());
  }
  if (test.role == TestInfo::Role::forced) measured.ended_early = ended_early(result);
  measured.largest_slow_vc_L = std::max(measured.largest_slow_vc_L, result.values.find("VC"));
  if (const auto fev1_L = measured.values.find("FEV1");
      fev1_L && measured.largest_slow_vc_L >= *fev1_L)
    measured.values.set("FEV1_VC", *fev1_L / *measured.largest_slow_vc_L);
}

}  // namespace pftlab
