#include "modules/blood_gas/gas_reading.hpp"

#include "modules/blood_gas/gas_test.hpp"
#include "modules/toolkit/readings.hpp"

namespace pftlab::blood_gas {

namespace {

constexpr Range kUsualPh{7.35, 7.45};
constexpr Range kUsualCo2_kPa{4.6, 6};
constexpr Range kUsualBicarbonate{22, 28};
constexpr double kFailure_kPa = 8;
// These are our own.
constexpr Range kSafePh{7.3, 7.55};
constexpr double kUrgentOxygen_kPa = 7.3;

// ERS task force, Eur Respir J 2004;24:861: 80 and 15 mmHg, and from 65 years 70 and 20.
double lowest_oxygen_kPa(const Subject& subject) {
  return (subject.age_y >= 65 ? 70 : 80) / kMmHgPerKPa;
}
double widest_gradient_kPa(const Subject& subject) {
  return (subject.age_y >= 65 ? 20 : 15) / kMmHgPerKPa;
}

struct GasFinding {
  Phrase words;
  Gravity gravity = Gravity::none;
};

GasFinding of_oxygen(const TestResult& result, const Subject& subject) {
  const Values& values = result.values;
  const auto oxygen_kPa = values.find("PaO2");
  if (!oxygen_kPa) return {};
  if (*oxygen_kPa < kFailure_kPa)
    return {values.find("PaCO2") > kUsualCo2_kPa.to ? "hypercapnic respiratory failure"
                                                    : "hypoxaemic respiratory failure",
            Gravity::severe};
  if (*oxygen_kPa < lowest_oxygen_kPa(subject)) return {"hypoxaemia", Gravity::mild};
  // On oxygen the gradient widens even in health. Half of the inspired pressure still arrives.
  const auto gradient_kPa = values.find("Aa_gradient");
  const double widest_kPa = is_on_air(values) ? widest_gradient_kPa(subject) : *oxygen_kPa;
  if (!(gradient_kPa > widest_kPa)) return {};
  // With a normal PaO2, a gradient just beyond its limit is common in health, and heads no report.
  return {"a wide alveolar-arterial gradient",
          gradient_kPa > widest_kPa + 1 ? Gravity::mild : Gravity::none};
}

/// Where the failure's own name has told of the CO2.
GasFinding of_acid_base_in_failure(const Values& values) {
  const auto ph = values.find("pH");
  if (!ph) return {};
  if (kUsualPh.holds(*ph)) return {"a normal pH"};
  if (*ph > kUsualPh.to) return {"metabolic alkalosis"};
  return {values.find("HCO3").value_or(24) < kUsualBicarbonate.from ? "a mixed acidosis"
                                                                    : "respiratory acidosis"};
}

GasFinding of_acid_base(const Values& values) {
  const auto ph = values.find("pH");
  const auto co2_kPa = values.find("PaCO2");
  const bool retains = co2_kPa > kUsualCo2_kPa.to;
  if (retains && values.find("PaO2").value_or(kFailure_kPa) < kFailure_kPa)
    return of_acid_base_in_failure(values);
  const bool blows_off = co2_kPa && *co2_kPa < kUsualCo2_kPa.from;
  const Gravity gravity = ph && !kSafePh.holds(*ph) ? Gravity::severe : Gravity::marked;
  if (ph && *ph < kUsualPh.from)
    return {!co2_kPa   ? "acidaemia"
            : !retains ? "metabolic acidosis"
            : values.find("HCO3").value_or(24) < kUsualBicarbonate.from
                ? "hypercapnia with a mixed acidosis"
                : "hypercapnia with respiratory acidosis",
            gravity};
  if (ph > kUsualPh.to)
    return {!co2_kPa    ? "alkalaemia"
            : blows_off ? "respiratory alkalosis"
            : retains   ? "hypercapnia with metabolic alkalosis"
                        : "metabolic alkalosis",
            gravity == Gravity::severe ? gravity : Gravity::mild};
  if (retains) return {ph ? "hypercapnia with a normal pH" : "hypercapnia", Gravity::marked};
  if (blows_off) return {"hypocapnia", Gravity::mild};
  return kUsualBicarbonate.holds(values.find("HCO3").value_or(24))
             ? GasFinding()
             : GasFinding{"an abnormal bicarbonate", Gravity::mild};
}

Phrase cause_of_hypoxaemia(const Values& values, const Subject& subject) {
  const auto gradient_kPa = values.find("Aa_gradient");
  if (!gradient_kPa || !is_on_air(values) || values.at("PaO2") >= lowest_oxygen_kPa(subject))
    return {};
  if (*gradient_kPa > widest_gradient_kPa(subject))
    return "The gradient is wide, so gas exchange in the lungs is impaired.";
  return values.find("PaCO2") > kUsualCo2_kPa.to
             ? "The gradient is normal, so hypoventilation explains the low PaO2."
             : Phrase();
}

Phrase urgency_of(const TestResult& result) {
  const Values& values = result.values;
  const auto ph = values.find("pH");
  if (ph &&
      (!kSafePh.holds(*ph) || (*ph < kUsualPh.from && values.find("PaCO2") > kUsualCo2_kPa.to)))
    return phrase("the blood has {}", named_value(result, "pH"));
  return values.find("PaO2").value_or(kFailure_kPa) < kUrgentOxygen_kPa
             ? phrase("the blood has {}", named_value(result, "PaO2"))
             : Phrase();
}

}  // namespace

EquationSet usual_gas_limits() {
  const auto between = [](Range usual) {
    return equation_of(
        [usual](const Subject&) { return Prediction::without_spread(0, usual.from, usual.to); });
  };
  return {"usual-blood-gases",
          "Usual limits, on air at sea level",
          "ERS task force, Eur Respir J 2004;24:861, and convention",
          {{"pH", between(kUsualPh)},
           {"PaCO2", between(kUsualCo2_kPa)},
           {"HCO3", between(kUsualBicarbonate)},
           {"PaO2", equation_of([](const Subject& subject) {
              return Prediction::without_spread(0, lowest_oxygen_kPa(subject), 0);
            })},
           {"Aa_gradient", equation_of([](const Subject& subject) {
              return Prediction::without_spread(0, 0, widest_gradient_kPa(subject));
            })}}};
}

std::optional<Statement> gas_statement(const StudyResults& study) {
  Statement said;
  std::vector<Phrase> sentences;
  said.gravity = Gravity::none;
  for (const TestResult* result : results_of(study, "blood-gas")) {
    const Values& values = result->values;
    std::vector<Phrase> numbers;
    for (const char* index : {"pH", "PaO2", "PaCO2", "HCO3", "Aa_gradient"}) {
      if (values.has(index)) numbers.push_back(named_value(*result, index));
    }
    if (numbers.empty()) continue;

    std::vector<Phrase> found;
    Gravity gravity = Gravity::none;
    for (const GasFinding& one : {of_oxygen(*result, study.subject), of_acid_base(values)}) {
      if (!one.words.empty()) found.push_back(one.words);
      gravity = std::max(gravity, one.gravity);
    }
    const Phrase title =
        in_stage(is_on_air(values) ? Phrase("Blood gases")
                                   : phrase("Blood gases on {:g} % oxygen", values.at("FiO2")),
                 result->stage);
    sentences.push_back(phrase("{}: {} ({}).", title,
                               found.empty() ? "within the usual limits" : in_turn(found, "; "),
                               in_turn(numbers, ", ")));
    sentences.push_back(cause_of_hypoxaemia(values, study.subject));
    if (said.values.empty()) said.values = values;
    if (gravity > said.gravity) {
      said.gravity = gravity;
      said.in_headline = phrase("the blood gases show {}", listed(found));
    }
    if (said.urgent.empty()) said.urgent = urgency_of(*result);
  }
  if (sentences.empty()) return std::nullopt;
  said.text = in_turn(sentences);
  said.reasons = {
      phrase("PaO2 under {:g} kPa is respiratory failure, and PaCO2 over {:g} kPa is hypercapnia",
             kFailure_kPa, kUsualCo2_kPa.to)};
  return said;
}

}  // namespace pftlab::blood_gas
