#include "apps/services/study/views/draft_basis.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "apps/services/study/views/result_tables.hpp"

namespace pftlab {
namespace {

/// Each thing that was shown, by its name.
using Shown = std::vector<std::pair<Phrase, Phrase>>;

constexpr const char* kWholeDraft = "The draft";

// Bases are stored, and those of earlier versions hold English alone.
auto named(auto& shown, const Phrase& name) {
  return std::ranges::find(shown, name.text(), [](const auto& one) { return one.first.text(); });
}

Phrase quoted(const Phrase& words) { return phrase("\"{}\"", words); }

void add_rows(Shown& shown, const ResultTable& table) {
  for (const ResultRow& row : table.rows) {
    for (const bool later : {false, true}) {
      const auto value = later ? row.later : row.value;
      if (!value) continue;
      const Phrase title = later              ? table.later->title()
                           : table.is_volumes ? table.title
                                              : table.stage.title();
      const Phrase name = title.empty() ? row.label : phrase("{} ({})", Phrase(row.label), title);
      const Phrase figures =
          Phrase::verbatim(format_with_unit(row.index, *value) +
                           (row.z(value) ? fmt::format(", z {:.1f}", *row.z(value)) : ""));
      if (const auto same = named(shown, name); same != shown.end())
        same->second = figures;
      else
        shown.emplace_back(name, figures);
    }
  }
}

Shown shown_of(const Study& study, bool with_every_word) {
  Shown shown;
  for (const ResultTable& table : result_tables(study)) {
    if (!table.grades.empty()) {
      const Phrase name = phrase("The grading of {}", table.title);
      if (const auto same = named(shown, name); same != shown.end())
        same->second = phrase("{} and {}", same->second, quoted(table.grades));
      else
        shown.emplace_back(name, quoted(table.grades));
    }
    add_rows(shown, table);
  }
  if (study.dosing) shown.emplace_back("The challenge", quoted(study.dosing->outcome));
  if (!study.interpretation.statements.empty())
    shown.emplace_back("The headline", quoted(study.interpretation.statements.front().text));
  if (with_every_word) shown.emplace_back(kWholeDraft, quoted(study.interpretation.words()));
  return shown;
}

}  // namespace

std::string draft_basis(const Study& study, bool with_every_word) {
  auto basis = nlohmann::ordered_json::object();
  for (const auto& [name, words] : shown_of(study, with_every_word))
    basis[name.stored()] = words.stored();
  return basis.dump(-1, ' ', false, nlohmann::ordered_json::error_handler_t::replace);
}

std::vector<Phrase> changes_since(const std::string& basis, const Study& study) {
  const auto read = [](const std::string& text) {
    Shown shown;
    const auto json = nlohmann::ordered_json::parse(text, nullptr, false);
    if (!json.is_object()) return shown;
    for (const auto& [name, words] : json.items())
      shown.emplace_back(
          Phrase::from_stored(name),
          Phrase::from_stored(words.is_string() ? words.get<std::string>() : words.dump()));
    return shown;
  };
  if (!basis.starts_with('{')) return {};
  const Shown before = read(basis);
  const Shown now = read(draft_basis(study, named(before, kWholeDraft) != before.end()));
  std::vector<Phrase> changes;
  for (const auto& [name, was] : before) {
    const auto same = named(now, name);
    if (const Phrase is = same == now.end() ? "absent" : same->second; was.text() != is.text())
      changes.push_back(phrase("{} was {}; it is now {}", name, was, is));
  }
  for (const auto& [name, is] : now) {
    if (named(before, name) == before.end()) changes.push_back(phrase("{} is new: {}", name, is));
  }
  return changes;
}

}  // namespace pftlab
