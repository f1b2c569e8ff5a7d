#include "modules/toolkit/readings.hpp"

#include "models/study/catalogue.hpp"

namespace pftlab {

namespace {

class FunctionEquation : public Equation {
 public:
  explicit FunctionEquation(std::function<Predicted(const Subject&)> predict)
      : predict_(std::move(predict)) {}
  Predicted predict(const Subject& subject) const override { return predict_(subject); }

 private:
  std::function<Predicted(const Subject&)> predict_;
};

class WithoutSensors : public virtual_lab::Instrument {
 public:
  void step(const virtual_lab::Scene& /*scene*/, PerInput<double>& /*truth*/) override {}
};

}  // namespace

std::shared_ptr<const Equation> equation_of(std::function<Predicted(const Subject&)> predict) {
  return std::make_shared<FunctionEquation>(std::move(predict));
}

std::vector<const TestResult*> results_of(const StudyResults& study, std::string_view test) {
  std::vector<const TestResult*> found;
  std::ranges::copy_if(study.results, std::back_inserter(found),
                       [&](const TestResult* one) { return one->test == test; });
  return found;
}

const TestResult* first_with_values(std::span<const TestResult* const> results) {
  const auto found =
      std::ranges::find_if(results, [](const TestResult* one) { return !one->values.empty(); });
  return found == results.end() ? nullptr : *found;
}

std::optional<Statement> nothing_trusted(std::span<const TestResult* const> results,
                                         const Phrase& title) {
  if (results.empty()) return std::nullopt;
  return Statement::of("", phrase("{} was tried, but gave no value that can be trusted.", title),
                       results.front()->reasons());
}

Phrase named_value(const TestResult& result, std::string_view index) {
  const std::string shown = shown_as(index, result.units);
  const IndexInfo info = index_info(shown);
  return in_turn(
      {label_of_index(shown),
       phrase(fmt::format("{{:.{}f}}", info.decimals), value_of(result.values, shown).value()),
       Phrase::verbatim(info.unit)});
}

virtual_lab::InstrumentInfo virtual_analyser(
    std::string id, std::function<Values(const virtual_lab::Physiology&)> truth) {
  return {.id = std::move(id),
          .make = [] { return std::make_unique<WithoutSensors>(); },
          .truth = std::move(truth)};
}

}  // namespace pftlab
