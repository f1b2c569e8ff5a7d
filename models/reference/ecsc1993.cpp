#include <algorithm>
#include <array>

#include "models/reference/published.hpp"

namespace pftlab {
namespace {

constexpr std::string_view kEcscTitle = "ECSC 1993";
constexpr Range kEcscAges{18, 70};
constexpr double kYoungestAge = 25;  // Lung function is taken as level from 18 to 25.

/// height H + age A + constant, with H in metres; ratios in per cent.
struct Regression {
  double height;
  double age;
  double constant;
  double residual_sd;
  double margin;  ///< 1.64 RSD, as printed.
};

struct EcscRow {
  std::string_view index;
  Regression male;
  Regression female;
};

// Table 6.
constexpr auto kEcscRows = std::to_array<EcscRow>({
    {"IVC", {6.1, -0.028, -4.65, 0.56, 0.92}, {4.66, -0.026, -3.28, 0.42, 0.69}},
    {"FVC", {5.76, -0.026, -4.34, 0.61, 1}, {4.43, -0.026, -2.89, 0.43, 0.71}},
    {"TLC", {7.99, 0, -7.08, 0.7, 1.15}, {6.6, 0, -5.79, 0.6, 0.99}},
    {"RV", {1.31, 0.022, -1.23, 0.41, 0.67}, {1.81, 0.016, -2, 0.35, 0.58}},
    {"FRC", {2.34, 0.009, -1.09, 0.6, 0.99}, {2.24, 0.001, -1, 0.5, 0.82}},
    {"RV_TLC", {0, 0.39, 13.96, 5.46, 9}, {0, 0.34, 18.96, 5.83, 9.6}},
    {"FRC_TLC", {0, 0.21, 43.8, 6.74, 11.1}, {0, 0.16, 45.1, 5.93, 9.8}},
    {"FEV1", {4.3, -0.029, -2.49, 0.51, 0.84}, {3.95, -0.025, -2.6, 0.38, 0.62}},
    {"FEV1_VC", {0, -0.18, 87.21, 7.17, 11.8}, {0, -0.19, 89.1, 6.51, 10.7}},
    {"FEF25_75", {1.94, -0.043, 2.7, 1.04, 1.71}, {1.25, -0.034, 2.92, 0.85, 1.4}},
    {"PEF", {6.14, -0.043, 0.15, 1.21, 1.99}, {5.5, -0.03, -1.11, 0.9, 1.48}},
    {"FEF25", {5.46, -0.029, -0.47, 1.71, 2.81}, {3.22, -0.025, 1.6, 1.35, 2.22}},
    {"FEF50", {3.79, -0.031, -0.35, 1.32, 2.17}, {2.45, -0.025, 1.16, 1.1, 1.81}},
    {"FEF75", {2.61, -0.026, -1.34, 0.78, 1.28}, {1.05, -0.025, 1.11, 0.69, 1.13}},
});

struct EthnicFactor {
  std::string_view group;
  std::optional<double> fev1;
  std::optional<double> fvc;
};

// Table 7. It scales the limits with the predicted value, and only these two indices.
constexpr auto kEthnicFactors = std::to_array<EthnicFactor>({
    {"", 1, 1},
    {"caucasian", 1, 1},
    {"hongkongchinese", 1, 1},
    {"japaneseamerican", 0.89, {}},
    {"polynesian", 0.9, 0.9},
    {"northindian", 0.9, 0.9},
    {"pakistani", 0.9, 0.9},
    {"southindian", 0.87, 0.87},
    {"africanamerican", 0.87, 0.87},
});

class EcscEquation : public Equation {
 public:
  explicit EcscEquation(const EcscRow& row) : row_(row), in_percent_(row.male.height == 0) {}

  Predicted predict(const Subject& subject) const override {
    const bool male = subject.sex == Sex::male;
    const Range heights = male ? Range{155, 195} : Range{145, 180};
    if (!kEcscAges.holds(*subject.age_y))
      return outside_range("age", *subject.age_y, kEcscAges, kEcscTitle);
    if (!heights.holds(*subject.height_cm))
      return outside_range("height", *subject.height_cm, heights, kEcscTitle);
    const auto factor = ethnic_factor(subject.group);
    if (!factor)
      return "ECSC 1993 has no factor for this group; leave it empty for European values";

    const Regression& line = male ? row_.male : row_.female;
    const double scale = *factor * (in_percent_ ? 0.01 : 1);
    const double predicted =
        scale * (line.height * *subject.height_cm / 100 +
                 line.age * std::max(*subject.age_y, kYoungestAge) + line.constant);
    return Prediction{predicted, scale * line.residual_sd / predicted, 1,
                      predicted - scale * line.margin, predicted + scale * line.margin};
  }

 private:
  std::optional<double> ethnic_factor(std::string_view group) const {
    if (row_.index != "FEV1" && row_.index != "FVC") return 1;
    const auto* found = std::ranges::find(kEthnicFactors, group, &EthnicFactor::group);
    if (found == kEthnicFactors.end()) return std::nullopt;
    return row_.index == "FEV1" ? found->fev1 : found->fvc;
  }

  EcscRow row_;
  bool in_percent_;
};

}  // namespace

const EquationSet& ecsc_1993() {
  static const EquationSet set = [] {
    EquationSet made{"ecsc-1993", std::string(kEcscTitle),
                     "Quanjer et al., Eur Respir J 1993;6 Suppl 16:5"};
    for (const EcscRow& row : kEcscRows)
      made.equations.emplace(row.index, std::make_shared<EcscEquation>(row));
    made.equations["VC"] = made.equations.at("IVC");
    made.equations["FEV1_FVC"] = made.equations.at("FEV1_VC");
    return made;
  }();
  return set;
}

}  // namespace pftlab
