#include "modules/feno/exhaled_no.hpp"

#include "modules/toolkit/readings.hpp"
#include "modules/toolkit/typed_test.hpp"

namespace pftlab::feno {

namespace {

/// Low under it, and high over it (Dweik, AJRCCM 2011;184:602).
Range intermediate_ppb(std::optional<double> age_y) {
  return age_y && *age_y < 12 ? Range{20, 35} : Range{25, 50};
}

Phrase caution_before_feno(const Facts& visit) {
  const auto hours = visit.number(fact::kSinceCigarette);
  return hours && *hours < 24 ? "Smoking lowers FeNO." : Phrase();
}

}  // namespace

std::shared_ptr<const Test> feno_test() {
  return std::make_shared<TypedTest>(TestInfo{.id = "feno",
                                              .title = "Exhaled nitric oxide",
                                              .standards = {{"ats-2011", "ATS 2011"}},
                                              .main_indices = {"FeNO"},
                                              .short_title = "FeNO",
                                              .section = {"feno",
                                                          "Exhaled nitric oxide, at 50 mL/s",
                                                          kFurtherTestsPlace + 70,
                                                          {{"FeNO"}},
                                                          {"FeNO"}},
                                              .caution = caution_before_feno});
}

EquationSet ats_2011() {
  return {"ats-2011",
          "ATS 2011",
          "Dweik et al., AJRCCM 2011;184:602",
          {{"FeNO", equation_of([](const Subject& subject) {
              return Prediction::without_spread(0, 0, intermediate_ppb(subject.age_y).to);
            })}}};
}

std::optional<Statement> feno_statement(const StudyResults& study) {
  const TestResult* result = first_with_values(results_of(study, "feno"));
  if (result == nullptr) return std::nullopt;

  const double ppb = result->values.at("FeNO");
  const Range middle = intermediate_ppb(study.subject.age_y);
  Statement said = Statement::of(
      "",
      phrase(
          ppb > middle.to ? "FeNO is high ({:.0f} ppb): eosinophilic inflammation of the airways, "
                            "and a response to inhaled steroids, are likely."
          : ppb < middle.from
              ? "FeNO is low ({:.0f} ppb): eosinophilic inflammation of the airways is unlikely, "
                "unless steroids or smoking hide it."
              : "FeNO is intermediate ({:.0f} ppb): read it with the symptoms and the treatment.",
          ppb),
      {phrase("At this age FeNO is low under {:g} ppb, and high over {:g} ppb", middle.from,
              middle.to)},
      result->values);
  if (ppb > middle.to) said.in_headline = phrase("FeNO is high ({:.0f} ppb)", ppb);
  return said;
}

virtual_lab::InstrumentInfo virtual_feno() {
  return virtual_analyser("feno", [](const virtual_lab::Physiology& body) {
    return Values{{"FeNO", 11 + 130 * body.reversibility}};
  });
}

}  // namespace pftlab::feno
