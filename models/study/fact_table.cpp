#include "models/study/fact_table.hpp"

#include <array>

#include "models/words/text.hpp"

namespace pftlab {
namespace {

std::string values_taken(const FactInfo& fact) {
  using enum FactInfo::Kind;
  switch (fact.kind) {
    case number:
      return std::string(
          trimmed(fmt::format("{:.7g} to {:.7g} {}", fact.range.from, fact.range.to, fact.unit)));
    case numbers: return "Numbers";
    case flag: return "yes, no";
    case choice: return joined(split(fact.words, " "));
    case choices: return "Any of " + joined(split(fact.words, " "));
    case date: return "A date";
    case time: return "A time";
    case text:
    case message: break;
  }
  return "Text";
}

}  // namespace

std::string facts_as_markdown(std::span<const FactInfo* const> facts) {
  constexpr std::array kScopes{"Person", "Visit", "Stage", "Trial", "Instrument", "Lab"};
  constexpr std::array kInACopy{"Kept", "Kept", "Dropped", "Veiled"};
  std::string table =
      "| Key | Meaning | Values | Is about | In an anonymous copy |\n|---|---|---|---|---|\n";
  for (const FactInfo* fact : facts) {
    if (fact->scope == Scope::record) continue;
    table += fmt::format("| `{}` | {} | {} | {} | {} |\n", fact->key, fact->label,
                         values_taken(*fact), kScopes.at(static_cast<std::size_t>(fact->scope)),
                         kInACopy.at(static_cast<std::size_t>(fact->use)));
  }
  return table;
}

}  // namespace pftlab
