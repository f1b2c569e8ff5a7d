#include "modules/toolkit/posture.hpp"

#include <algorithm>
#include <cmath>

namespace pftlab {
namespace {

bool is_upright_for(const TestResult& other, const TestResult& lying) {
  Stage sitting = lying.stage;
  sitting.posture = {};
  return lying.stage.supine() && other.stage == sitting;
}

std::optional<double> upright_by_same_test_L(const StudyResults& study, const TestResult& lying,
                                             const char* index) {
  std::optional<double> largest_L;
  for (const TestResult* other : study.results) {
    if (other->test == lying.test && is_upright_for(*other, lying))
      largest_L = std::max(largest_L, other->values.find(index));
  }
  return largest_L;
}

std::optional<double> upright_by_any_test_L(const StudyResults& study, const TestResult& lying) {
  std::optional<double> largest_L;
  for (const TestResult* other : study.results) {
    if (is_upright_for(*other, lying))
      largest_L = std::max({largest_L, other->values.find("VC"), other->values.find("FVC")});
  }
  return largest_L;
}

}  // namespace

double SupineFall::percent() const { return std::round(100 * share()); }

std::optional<SupineFall> supine_fall_in(const StudyResults& study) {
  constexpr double kDiaphragm_pct = 25;
  constexpr double kDiaphragmInObstruction_pct = 35;
  const bool is_obstructed = study.interpretation.lows.ratio == true;
  const double diaphragm_pct = is_obstructed ? kDiaphragmInObstruction_pct : kDiaphragm_pct;
  for (const char* index : {"VC", "FVC"}) {
    for (const TestResult* lying : study.results) {
      if (const auto upright_L = upright_by_same_test_L(study, *lying, index);
          upright_L && lying->values.has(index))
        return SupineFall{index, *upright_L, lying->values.at(index), diaphragm_pct};
    }
  }
  for (const char* index : {"VC", "FVC"}) {
    // In obstruction a forced VC is the smaller anyway, and would pass for a fall.
    if (is_obstructed && index == std::string_view("FVC")) continue;
    for (const TestResult* lying : study.results) {
      if (const auto upright_L = upright_by_any_test_L(study, *lying);
          upright_L && lying->values.has(index))
        return SupineFall{"VC", *upright_L, lying->values.at(index), diaphragm_pct};
    }
  }
  return std::nullopt;
}

}  // namespace pftlab
