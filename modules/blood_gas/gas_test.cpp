#include "modules/blood_gas/gas_test.hpp"

#include <cmath>
#include "models/study/facts.hpp"
#include "modules/toolkit/typed_test.hpp"

namespace pftlab::blood_gas {

namespace {

constexpr ChoiceFact kGasUnits{"blood_gas_units", "Unit of the blood gases", Scope::lab,
                               Use::counts, "kPa mmHg"};

constexpr double kSeaLevel_kPa = 101.3;
constexpr double kVapour_kPa = 6.27;
constexpr double kExchangeRatio = 0.8;
// Someone who overbreathes during the puncture has a ratio of up to 1.2, and the analyser errs too.
constexpr double kHighestRatio = 1.2;
constexpr double kAnalyserError_kPa = 1;
// Venous blood of a chemistry panel, and a standard bicarbonate, differ by a few mmol/L.
constexpr double kLargestPhGap = 0.2;

void check_acid_base(const Values& values, const Recording& recording) {
  if (!values.has("pH") || !values.has("PaCO2") || !values.has("HCO3")) return;
  // Henderson and Hasselbalch.
  const double implied = 6.1 + std::log10(values.at("HCO3") / (0.23 * values.at("PaCO2")));
  if (std::abs(implied - values.at("pH")) > kLargestPhGap)
    throw recording.error(phrase(
        "that PaCO2 and HCO3 mean a pH of {:.2f}, and not {:.2f}: check all three, and their units",
        implied, values.at("pH")));
}

void add_gradient(TestResult& result, const Recording& recording) {
  Values& values = result.values;
  if (!values.has("PaO2")) return;
  const auto stated_kPa = recording.number(fact::kPressure);
  const double barometer_kPa = stated_kPa.value_or(kSeaLevel_kPa);
  const double inspired_kPa =
      values.find("FiO2").value_or(20.95) / 100 * (barometer_kPa - kVapour_kPa);

  if (values.at("PaO2") >
      inspired_kPa - values.find("PaCO2").value_or(0) / kHighestRatio + kAnalyserError_kPa) {
    if (values.has("FiO2") || values.at("PaO2") > 40)
      throw recording.error(phrase(
          "a PaO2 of {:.3g} kPa cannot be reached on {:g} % oxygen: check its unit, and the FiO2",
          values.at("PaO2"), values.find("FiO2").value_or(kAir_pct)));
    values.erase("Aa_gradient");
    return result.withhold(
        {"Aa_gradient"},
        "The gradient needs the FiO2, since that PaO2 cannot be reached on room air.");
  }
  if (!values.has("FiO2"))
    result.remarks.emplace_back("No FiO2 was given, so room air is assumed.");
  if (!values.has("PaCO2") || values.has("Aa_gradient")) return;
  values.set("Aa_gradient", inspired_kPa - values.at("PaCO2") / kExchangeRatio - values.at("PaO2"));
  if (!stated_kPa)
    result.remarks.push_back(phrase(
        "The gradient is for a barometer of {:g} kPa, and reads high at altitude.", kSeaLevel_kPa));
}

class BloodGasTest : public TypedTest {
 public:
  BloodGasTest()
      : TypedTest({.id = "blood-gas",
                   .title = "Arterial blood gases",
                   .standards = {{"alveolar-gas-equation", "Alveolar gas equation"}},
                   .main_indices = {"pH", "PaO2", "PaCO2", "HCO3", "FiO2", "Aa_gradient"},
                   .facts = {&kGasUnits, &fact::kPressure},
                   .short_title = "Blood gases",
                   .section = {"blood-gas",
                               "Arterial blood gases",
                               kFurtherTestsPlace + 80,
                               {{"pH"}, {"PaO2"}, {"PaCO2"}, {"HCO3"}, {"Aa_gradient"}, {"FiO2"}},
                               {"PaO2", "PaCO2"},
                               {},
                               false,
                               {"pH", "PaO2", "PaCO2", "HCO3", "Aa_gradient", "FiO2"}}}) {}

  void complete_typed(TestResult& result, const Recording& recording,
                      const Request& /*request*/) const override {
    result.units = recording.choice(kGasUnits) == 1U ? "mmHg" : "";
    check_acid_base(result.values, recording);
    add_gradient(result, recording);
  }
};

}  // namespace

std::shared_ptr<const Test> blood_gas_test() { return std::make_shared<BloodGasTest>(); }

}  // namespace pftlab::blood_gas
