#pragma once

#include <string>
#include <utility>
#include <vector>

namespace pftlab {

/// One line of a section.
struct RowInfo {
  enum class Shown {
    always,
    under_7_years,
    without_tlc,      ///< Only while no test has given a TLC, whose section would repeat it.
    if_method_leads,  ///< Only if the study's TLC is this test's.
    if_telling,       ///< Only if it is among the result's `telling_estimates`.
  };

  std::string index;
  std::string label;  ///< The index's own if empty.
  Shown shown = Shown::always;
  bool from_all_tests = false;  ///< It is derived from several, as trapped gas is.
};

/// A test's part of the report, the reading screen, the trends and the exports.
struct SectionInfo {
  std::string id;  ///< Tests that give the same id share one table.
  std::string title;
  /// The order of the tables, and that in which the tests are analysed.
  int place = 0;
  std::vector<RowInfo> rows;
  std::vector<std::string> trends;    ///< The indices that are followed from visit to visit.
  std::vector<std::string> exported;  ///< The indices that go to the hospital; `rows` if empty.
  bool shows_curve = false;           ///< The last plot of its best trial stands beside its table.
  std::vector<std::string> in_brief;  ///< Its rows in a short report; `trends` if empty.
};

constexpr int kSpirometryPlace = 100;
constexpr int kVolumesPlace = 200;
constexpr int kFurtherTestsPlace = 300;

/// The usual rows, trend and exports of a test of static volumes.
SectionInfo volume_section(std::string id, std::string title, int place);

/// What tells this test's values from another method's, where both measure the same index.
struct MethodInfo {
  std::string name;  ///< One word, such as `box`.
  /// The indices that are also exported under that name, each with its LOINC code or none.
  std::vector<std::pair<std::string, std::string>> codes;
  std::string spellings;  ///< Other words for it in a table's header, with blanks between.
};

}  // namespace pftlab
