#include "apps/services/exchange/codes.hpp"

namespace pftlab {
namespace {

std::string with_word(std::string_view name, char mark, const Naming& naming) {
  return std::string(name) + (naming.word.empty() ? "" : mark + naming.word);
}

}  // namespace

Code code_of(const IndexInfo& index, const Naming& naming) {
  return {naming.loinc.empty() ? with_word(index.id, '.', naming) : naming.loinc,
          label_of(index, naming), !naming.loinc.empty()};
}

Code predicted_code_of(const IndexInfo& index) {
  const std::string loinc(index.variants.predicted);
  return {loinc.empty() ? std::string(index.id) + ".predicted" : loinc,
          std::string(index.label) + " predicted", !loinc.empty()};
}

std::string label_of(const IndexInfo& index, const Naming& naming) {
  return with_word(index.label, ' ', naming);
}

std::string ucum_of(const IndexInfo& index) {
  if (!index.ucum.empty()) return std::string(index.ucum);
  std::string unit(index.unit);
  using Spelling = std::pair<std::string_view, std::string_view>;
  for (const auto& [ours, theirs] :
       {Spelling("·", "."), {"mmHg", "mm[Hg]"}, {"cmH2O", "cm[H2O]"}, {"µ", "u"}}) {
    for (std::size_t place = unit.find(ours); place != std::string::npos; place = unit.find(ours))
      unit.replace(place, ours.size(), theirs);
  }
  // UCUM writes what is counted in braces.
  if (unit == "turnovers") return "{" + unit + "}";
  if (unit == "ppb" || unit == "ppm") return "[" + unit + "]";

  return unit.empty()             ? (index.is_share() ? "%" : "1")
         : unit.starts_with("1/") ? unit.substr(1)
                                  : unit;
}

}  // namespace pftlab
