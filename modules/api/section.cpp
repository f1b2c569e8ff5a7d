#include "modules/api/section.hpp"

#include "models/study/catalogue.hpp"
#include "modules/api/test.hpp"

namespace pftlab {

SectionInfo volume_section(std::string id, std::string title, int place) {
  SectionInfo section{std::move(id), std::move(title),
                      place,         {{"TLC"}, {"FRC"}, {"RV"}},
                      {"TLC"},       {"VC", "IC", "ERV", "FRC", "TLC", "RV", "RV_TLC"}};
  for (const char* index : {"RV_TLC", "VC", "IC", "ERV"})
    section.rows.push_back({index, "", RowInfo::Shown::if_method_leads});
  return section;
}

SectionInfo section_of(const TestInfo& test) {
  SectionInfo section = test.section;
  if (section.id.empty() && test.role == TestInfo::Role::volumes) {
    section = volume_section(test.id, test.title, kFurtherTestsPlace - 1);
  } else if (section.id.empty()) {
    section = {test.id, test.title,
               test.role == TestInfo::Role::other ? kFurtherTestsPlace : kVolumesPlace - 1};
    for (const std::string& index : test.main_indices) section.rows.push_back({index});
  }
  if (section.exported.empty()) {
    for (const RowInfo& row : section.rows) section.exported.push_back(row.index);
  }
  return section;
}

MethodInfo naming_of(const TestInfo& test) {
  if (!test.naming.name.empty() || test.role != TestInfo::Role::volumes) return test.naming;
  return {test.id, {{"FRC", ""}, {"TLC", ""}}};
}

std::vector<std::string> shown_indices(const TestInfo& test, const TestResult& result) {
  std::vector<std::string> shown = test.main_indices;
  for (std::string& index : shown) index = shown_as(index, result.units);
  return shown;
}

}  // namespace pftlab
