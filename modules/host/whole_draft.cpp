#include "modules/host/whole_draft.hpp"

namespace pftlab {

Interpretation whole_draft(const DraftInput& input, Circumstances circumstances,
                           const Registry& registry) {
  for (const TestResult* result : input.results) circumstances.units.push_back(result->units);
  const auto write = [&] {
    return interpret(input.subject, input.before, input.after, input.reading, circumstances);
  };
  // The plugins read the pattern, and the headline then reads what they found.
  Interpretation first = write();
  const StudyResults study{input.subject, input.reading, first, input.stages, input.results};
  const std::size_t count = circumstances.further.size();
  for (const StatementRule& rule : registry.statements()) {
    try {
      if (auto statement = rule.make(study))
        circumstances.further.emplace_back(std::move(*statement)).id = rule.id;
    } catch (const std::exception& problem) {
      circumstances.further.push_back(
          Statement::of("unreadable", phrase("The statement {} could not be made.", rule.id),
                        {words_of(problem)}));
    }
  }
  if (circumstances.further.size() == count) return first;
  return write();
}

}  // namespace pftlab
