#include <algorithm>
#include <array>
#include <vector>

#include "models/reference/published.hpp"

namespace pftlab {
namespace {

constexpr std::string_view kTitle = "NHANES III";
constexpr std::string_view kCaucasian = "caucasian";
constexpr std::string_view kAfrican = "africanamerican";
constexpr std::string_view kMexican = "mexicanamerican";
constexpr Range kAges{8, 80};

/// constant + age A + age_squared A² + height_squared H², with H in metres; ratios in per cent.
struct Row {
  std::string_view index;
  Sex sex;
  std::string_view group;
  double from_age;
  double constant;
  double lln_constant;
  double age;
  double age_squared;
  double height_squared;
  double lln_height_squared;
};

// Hankinson et al., tables 4 to 6. The row for the young comes before the adults'.
constexpr auto kRows = std::to_array<Row>({
    {"FEF25_75", Sex::female, kAfrican, 8, -2.5379, -2.5379, 0.43755, -0.012154, 0.8572, 0.338},
    {"FEF25_75", Sex::female, kAfrican, 18, 2.0828, 2.0828, -0.03793, 0, 0.8572, 0.338},
    {"FEF25_75", Sex::male, kAfrican, 8, -1.1627, -1.1627, 0.12314, 0, 1.0461, 0.4819},
    {"FEF25_75", Sex::male, kAfrican, 20, 2.1477, 2.1477, -0.04238, 0, 1.0461, 0.4819},
    {"FEF25_75", Sex::female, kCaucasian, 8, -2.5284, -2.5284, 0.5249, -0.015309, 0.6982, 0.2302},
    {"FEF25_75", Sex::female, kCaucasian, 18, 2.367, 2.367, -0.01904, -0.0002, 0.6982, 0.2302},
    {"FEF25_75", Sex::male, kCaucasian, 8, -1.0863, -1.0863, 0.13939, 0, 1.0345, 0.5294},
    {"FEF25_75", Sex::male, kCaucasian, 20, 2.7006, 2.7006, -0.04995, 0, 1.0345, 0.5294},
    {"FEF25_75", Sex::female, kMexican, 8, -2.1825, -2.1825, 0.42451, -0.012415, 0.961, 0.4594},
    {"FEF25_75", Sex::female, kMexican, 18, 1.7456, 1.7456, -0.01195, -0.000291, 0.961, 0.4594},
    {"FEF25_75", Sex::male, kMexican, 8, -1.3592, -1.3592, 0.10529, 0, 1.4473, 0.902},
    {"FEF25_75", Sex::male, kMexican, 20, 1.7503, 1.7503, -0.05018, 0, 1.4473, 0.902},
    {"FEV1", Sex::female, kAfrican, 8, -0.963, -0.963, 0.05799, 0, 1.0846, 0.8546},
    {"FEV1", Sex::female, kAfrican, 18, 0.3433, 0.3433, -0.01283, -0.000097, 1.0846, 0.8546},
    {"FEV1", Sex::male, kAfrican, 8, -0.7048, -0.7048, -0.05711, 0.004316, 1.3194, 1.0561},
    {"FEV1", Sex::male, kAfrican, 20, 0.3411, 0.3411, -0.02309, 0, 1.3194, 1.0561},
    {"FEV1", Sex::female, kCaucasian, 8, -0.871, -0.871, 0.06537, 0, 1.1496, 0.9283},
    {"FEV1", Sex::female, kCaucasian, 18, 0.4333, 0.4333, -0.00361, -0.000194, 1.1496, 0.9283},
    {"FEV1", Sex::male, kCaucasian, 8, -0.7453, -0.7453, -0.04106, 0.004477, 1.4098, 1.1607},
    {"FEV1", Sex::male, kCaucasian, 20, 0.5536, 0.5536, -0.01303, -0.000172, 1.4098, 1.1607},
    {"FEV1", Sex::female, kMexican, 8, -0.9641, -0.9641, 0.0649, 0, 1.2154, 0.989},
    {"FEV1", Sex::female, kMexican, 18, 0.4529, 0.4529, -0.01178, -0.000113, 1.2154, 0.989},
    {"FEV1", Sex::male, kMexican, 8, -0.8218, -0.8218, -0.04248, 0.004291, 1.5104, 1.267},
    {"FEV1", Sex::male, kMexican, 20, 0.6306, 0.6306, -0.02928, 0, 1.5104, 1.267},
    {"FEV1_FEV6", Sex::female, kAfrican, 8, 91.229, 81.396, -0.1558, 0, 0, 0},
    {"FEV1_FEV6", Sex::male, kAfrican, 8, 88.841, 78.979, -0.1305, 0, 0, 0},
    {"FEV1_FEV6", Sex::female, kCaucasian, 8, 90.107, 81.307, -0.1563, 0, 0, 0},
    {"FEV1_FEV6", Sex::male, kCaucasian, 8, 87.34, 78.372, -0.1382, 0, 0, 0},
    {"FEV1_FEV6", Sex::female, kMexican, 8, 91.664, 83.034, -0.167, 0, 0, 0},
    {"FEV1_FEV6", Sex::male, kMexican, 8, 89.388, 80.81, -0.1534, 0, 0, 0},
    {"FEV1_FVC", Sex::female, kAfrican, 8, 91.655, 80.978, -0.2039, 0, 0, 0},
    {"FEV1_FVC", Sex::male, kAfrican, 8, 89.239, 78.822, -0.1828, 0, 0, 0},
    {"FEV1_FVC", Sex::female, kCaucasian, 8, 90.809, 81.015, -0.2125, 0, 0, 0},
    {"FEV1_FVC", Sex::male, kCaucasian, 8, 88.066, 78.388, -0.2066, 0, 0, 0},
    {"FEV1_FVC", Sex::female, kMexican, 8, 92.36, 83.044, -0.2248, 0, 0, 0},
    {"FEV1_FVC", Sex::male, kMexican, 8, 90.024, 80.925, -0.2186, 0, 0, 0},
    {"FEV6", Sex::female, kAfrican, 8, -0.637, -0.637, -0.04243, 0.003508, 1.3497, 1.0848},
    {"FEV6", Sex::female, kAfrican, 18, -0.1981, -0.1981, 0.00047, -0.00023, 1.3497, 1.0848},
    {"FEV6", Sex::male, kAfrican, 8, -0.5525, -0.5525, -0.14107, 0.007241, 1.6429, 1.3499},
    {"FEV6", Sex::male, kAfrican, 20, -0.0547, -0.0547, -0.02114, 0, 1.6429, 1.3499},
    {"FEV6", Sex::female, kCaucasian, 8, -1.1925, -1.1925, 0.06544, 0, 1.4395, 1.1827},
    {"FEV6", Sex::female, kCaucasian, 18, -0.1373, -0.1373, 0.01317, -0.000352, 1.4395, 1.1827},
    {"FEV6", Sex::male, kCaucasian, 8, -0.3119, -0.3119, -0.18612, 0.009717, 1.8188, 1.5323},
    {"FEV6", Sex::male, kCaucasian, 20, 0.1102, 0.1102, -0.00842, -0.000223, 1.8188, 1.5323},
    {"FEV6", Sex::female, kMexican, 8, -1.241, -1.241, 0.07625, 0, 1.4106, 1.148},
    {"FEV6", Sex::female, kMexican, 18, 0.2033, 0.2033, 0.0002, -0.000232, 1.4106, 1.148},
    {"FEV6", Sex::male, kMexican, 8, -0.6646, -0.6646, -0.1127, 0.007306, 1.784, 1.5029},
    {"FEV6", Sex::male, kMexican, 20, 0.5757, 0.5757, -0.0286, 0, 1.784, 1.5029},
    {"FVC", Sex::female, kAfrican, 8, -0.6166, -0.6166, -0.04687, 0.003602, 1.3606, 1.0916},
    {"FVC", Sex::female, kAfrican, 18, -0.3039, -0.3039, 0.00536, -0.000265, 1.3606, 1.0916},
    {"FVC", Sex::male, kAfrican, 8, -0.4971, -0.4971, -0.15497, 0.007701, 1.6643, 1.367},
    {"FVC", Sex::male, kAfrican, 20, -0.1517, -0.1517, -0.01821, 0, 1.6643, 1.367},
    {"FVC", Sex::female, kCaucasian, 8, -1.2082, -1.2082, 0.05916, 0, 1.4815, 1.2198},
    {"FVC", Sex::female, kCaucasian, 18, -0.356, -0.356, 0.0187, -0.000382, 1.4815, 1.2198},
    {"FVC", Sex::male, kCaucasian, 8, -0.2584, -0.2584, -0.20415, 0.010133, 1.8642, 1.5695},
    {"FVC", Sex::male, kCaucasian, 20, -0.1933, -0.1933, 0.00064, -0.000269, 1.8642, 1.5695},
    {"FVC", Sex::female, kMexican, 8, -1.2507, -1.2507, 0.07501, 0, 1.4246, 1.157},
    {"FVC", Sex::female, kMexican, 18, 0.121, 0.121, 0.00307, -0.000237, 1.4246, 1.157},
    {"FVC", Sex::male, kMexican, 8, -0.7571, -0.7571, -0.0952, 0.006619, 1.7823, 1.4947},
    {"FVC", Sex::male, kMexican, 20, 0.2376, 0.2376, -0.00891, -0.000182, 1.7823, 1.4947},
    {"PEF", Sex::female, kAfrican, 8, -1.2398, -1.2398, 0.16375, 0, 1.9746, 1.216},
    {"PEF", Sex::female, kAfrican, 18, 1.3597, 1.3597, 0.03458, -0.000847, 1.9746, 1.216},
    {"PEF", Sex::male, kAfrican, 8, -0.2684, -0.2684, -0.28016, 0.018202, 2.7333, 1.8938},
    {"PEF", Sex::male, kAfrican, 20, 2.2257, 2.2257, -0.04082, 0, 2.7333, 1.8938},
    {"PEF", Sex::female, kCaucasian, 8, -3.6181, -3.6181, 0.60644, -0.016846, 1.8623, 1.2148},
    {"PEF", Sex::female, kCaucasian, 18, 0.9267, 0.9267, 0.06929, -0.001031, 1.8623, 1.2148},
    {"PEF", Sex::male, kCaucasian, 8, -0.5962, -0.5962, -0.12357, 0.013135, 2.4962, 1.7635},
    {"PEF", Sex::male, kCaucasian, 20, 1.0523, 1.0523, 0.08272, -0.001301, 2.4962, 1.7635},
    {"PEF", Sex::female, kMexican, 8, -3.2549, -3.2549, 0.47495, -0.013193, 2.2203, 1.4611},
    {"PEF", Sex::female, kMexican, 18, 0.2401, 0.2401, 0.06174, -0.001023, 2.2203, 1.4611},
    {"PEF", Sex::male, kMexican, 8, -0.9537, -0.9537, -0.19602, 0.014497, 3.0243, 2.1833},
    {"PEF", Sex::male, kMexican, 20, 0.087, 0.087, 0.0658, -0.001195, 3.0243, 2.1833},
});

Range heights_cm(Sex sex, double age_y) {
  if (sex == Sex::male) return age_y < 20 ? Range{120, 194} : Range{156, 196};
  return age_y < 18 ? Range{114, 184} : Range{136, 180};
}

class Nhanes3Equation : public Equation {
 public:
  explicit Nhanes3Equation(std::string_view index) : in_percent_(index.starts_with("FEV1_")) {
    std::ranges::copy_if(kRows, std::back_inserter(rows_),
                         [&](const Row& row) { return row.index == index; });
  }

  Predicted predict(const Subject& subject) const override {
    const double age = *subject.age_y;
    if (!kAges.holds(age)) return outside_range("age", age, kAges, kTitle);
    if (const Range heights = heights_cm(*subject.sex, age); !heights.holds(*subject.height_cm))
      return outside_range("height", *subject.height_cm, heights, kTitle);
    const Row* chosen = nullptr;
    for (const Row& row : rows_) {
      if (row.sex == *subject.sex && row.from_age <= age && row.group == subject.group)
        chosen = &row;
    }
    if (chosen == nullptr)
      return "NHANES III needs a group: caucasian, african_american or mexican_american";
    const double by_age = (chosen->age + chosen->age_squared * age) * age;
    const double height_squared = *subject.height_cm * *subject.height_cm / 1e4;
    const double scale = in_percent_ ? 0.01 : 1;
    const double predicted =
        scale * (chosen->constant + by_age + chosen->height_squared * height_squared);
    const double lln =
        scale * (chosen->lln_constant + by_age + chosen->lln_height_squared * height_squared);
    if (predicted <= 0) return "NHANES III predicts no positive value at this age and height";
    return Prediction::from_normal(predicted, (predicted - lln) / kLimitZ);
  }

 private:
  bool in_percent_;
  std::vector<Row> rows_;
};

}  // namespace

const EquationSet& nhanes3() {
  static const EquationSet set = [] {
    EquationSet made{"nhanes3", std::string(kTitle),
                     "Hankinson et al., Am J Respir Crit Care Med 1999;159:179"};
    for (const Row& row : kRows) {
      if (made.find(row.index) == nullptr)
        made.equations.emplace(row.index, std::make_shared<Nhanes3Equation>(row.index));
    }
    return made;
  }();
  return set;
}

}  // namespace pftlab
