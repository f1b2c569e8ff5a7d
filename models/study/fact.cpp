#include "models/study/fact.hpp"

#include <algorithm>

#include "models/signal/growing_list.hpp"
#include "models/study/facts.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

GrowingList<const FactInfo*>& fact_list() {
  static GrowingList<const FactInfo*> list(fact::kCommon);
  return list;
}

bool is_listed(std::string_view word, std::string_view words) {
  return std::ranges::any_of(split(words, " "),
                             [&](const std::string& one) { return same_name(one, word); });
}

const Key* key_named(const std::vector<Key>& keys, std::string_view name) {
  // No two keys differ in their spelling alone, and most are spelt as they are declared.
  auto found = std::ranges::find(keys, name, &Key::name);
  if (found == keys.end())
    found = std::ranges::find_if(keys, [&](const Key& key) { return same_name(key.name, name); });
  return found == keys.end() ? nullptr : &*found;
}

std::optional<std::size_t> place_among(const Facts& facts, const FactInfo& fact,
                                       std::string_view words) {
  const auto written = facts.text(fact);
  if (!written) return std::nullopt;
  const std::vector<std::string> choices = split(words, " ");
  const auto found = std::ranges::find_if(
      choices, [&](const std::string& word) { return same_name(word, *written); });
  if (found == choices.end())
    throw facts.error(fact, phrase("{} is not one of {}", excerpt(*written), joined(choices)));
  return found - choices.begin();
}

}  // namespace

std::string FactInfo::name(std::string_view part) const {
  std::string whole(key);
  const std::size_t star = whole.find('*');
  return star == std::string::npos ? whole : whole.replace(star, 1, part);
}

bool FactInfo::is_named(std::string_view name) const {
  const std::size_t star = key.find('*');
  if (star == std::string_view::npos) return same_name(key, name);
  const std::string lower = case_folded(name);
  return lower.size() >= key.size() && lower.starts_with(key.substr(0, star)) &&
         lower.ends_with(case_folded(key.substr(star + 1)));
}

Phrase FactInfo::prompt() const {
  return unit.empty() ? label : phrase("{} ({})", Phrase(label), unit);
}

std::span<const FactInfo* const> known_facts() { return fact_list().items(); }

void add_fact(const FactInfo* fact) { fact_list().add(fact, &FactInfo::key); }

const FactInfo* find_fact(std::string_view key) {
  const FactInfo* best = nullptr;
  for (const FactInfo* fact : known_facts()) {
    if (same_name(fact->key, key)) return fact;
    if (fact->is_named(key) && (best == nullptr || fact->key.size() > best->key.size()))
      best = fact;
  }
  return best;
}

std::vector<std::string> keys_in(std::span<const FactInfo* const> facts) {
  std::vector<std::string> keys;
  for (const FactInfo* fact : facts) keys.emplace_back(fact->key);
  return keys;
}

bool is_among(std::string_view key, std::span<const FactInfo* const> facts) {
  return std::ranges::any_of(facts, [&](const FactInfo* fact) { return fact->is_named(key); });
}

Key with_declared_name(const Key& key) {
  for (const FactInfo* fact : fact::kCommon) {
    if (fact->aliases.empty() || (!fact->is_named(key.name) && !is_listed(key.name, fact->aliases)))
      continue;
    if (fact->kind != FactInfo::Kind::number || parse_number(key.value))
      return {fact->name(), key.value, key.line};
    const std::size_t end = std::min(key.value.find_first_not_of("0123456789.,"), key.value.size());
    if (parse_number(key.value.substr(0, end)) && is_listed(key.value.substr(end), fact->words))
      return {fact->name(), key.value.substr(0, end), key.line};
  }
  return key;
}

std::optional<std::string_view> Facts::text(std::string_view name) const {
  const Key* found = key_named(keys, name);
  return found == nullptr ? std::nullopt : std::optional<std::string_view>(found->value);
}

std::optional<std::string_view> Facts::text(const FactInfo& fact, std::string_view part) const {
  return part.empty() ? text(fact.key) : text(fact.name(part));
}

std::optional<double> Facts::number(const NumberFact& fact, std::string_view part) const {
  const auto written = text(fact, part);
  if (!written) return std::nullopt;
  const auto value = parse_number(*written);
  if (!value) throw error(fact.name(part), number_problem(*written));
  if (!fact.range.holds(*value))
    throw error(fact.name(part), phrase("{:g} is outside {:g} to {:g}; check its unit", *value,
                                        fact.range.from, fact.range.to));
  return value;
}

double Facts::required(const NumberFact& fact, std::string_view part) const {
  if (const auto value = number(fact, part)) return *value;
  throw error(
      phrase("the key {0} is missing; add '# {0}: VALUE' above the header, or --set {0}=VALUE",
             fact.name(part)));
}

std::vector<double> Facts::numbers(const NumbersFact& fact) const {
  std::vector<double> all;
  for (std::string& word : split(written(fact), " ;\t")) {
    if (word.ends_with(',')) word.pop_back();
    const auto value = parse_number(word);
    if (!value) throw error(fact, number_problem(word));
    all.push_back(*value);
  }
  return all;
}

bool Facts::flag(const FlagFact& fact) const {
  return place_among(*this, fact, "no yes false true 0 1").value_or(0) % 2 == 1;
}

std::optional<std::size_t> Facts::choice(const ChoiceFact& fact) const {
  return place_among(*this, fact, fact.words);
}

std::optional<Date> Facts::date(const DateFact& fact) const {
  const auto given = text(fact);
  if (!given) return std::nullopt;
  try {
    return parse_date(*given, parse_date_order(written(fact::kDateOrder)));
  } catch (const AmbiguousDate& question) {
    throw error(fact,
                phrase("{}{}", question.words(),
                       Phrase(", or add --set date_order=day-first or month-first").as_aside()));
  } catch (const InputError& problem) {
    throw error(fact, problem.words());
  }
}

std::optional<Moment> Facts::time(const TimeFact& fact, std::string_view part) const {
  return parse_moment(text(fact, part).value_or(""));
}

Phrase Facts::message(const MessageFact& fact, std::string_view part) const {
  return Phrase::from_stored(text(fact, part).value_or(""));
}

unsigned Facts::choices(const ChoicesFact& fact) const {
  unsigned bits = 0;
  for (const std::string& word : split(written(fact), " ,;")) {
    const Facts one{{fact(word)}, source, header_line};
    if (!same_name(word, "none")) bits |= 1U << *place_among(one, fact, fact.words);
  }
  return bits;
}

void Facts::check(const Key& key) const {
  const FactInfo* fact = find_fact(key.name);
  if (fact == nullptr || key.value.empty()) return;
  const Facts alone{{key, fact::kDateOrder(written(fact::kDateOrder))}, source, header_line};
  using Kind = FactInfo::Kind;
  if (fact->kind == Kind::number) alone.number({key.name, "", "", fact->range});
  if (fact->kind == Kind::flag) alone.flag({key.name, ""});
  if (fact->kind == Kind::date) alone.date({key.name, ""});
  if (fact->kind == Kind::choices) alone.choices({key.name, "", {}, {}, fact->words});
  if (fact->kind == Kind::choice) place_among(alone, *fact, fact->words);
}

void Facts::set(const Key& key) {
  Key entry = key;  // It may be one of `keys`.
  std::erase_if(keys, [&](const Key& other) { return same_name(other.name, entry.name); });
  if (!entry.value.empty()) keys.push_back(std::move(entry));
}

void Facts::set(std::span<const Key> more) {
  for (const Key& key : more) set(key);
}

void Facts::set(std::string_view name, std::string_view value, std::size_t line) {
  set({std::string(name), std::string(value), line});
}

InputError Facts::error(std::string_view name, const Phrase& cause) const {
  const Key* found = key_named(keys, name);
  return {source, found == nullptr ? header_line : found->line, phrase("{} {}", name, cause)};
}

}  // namespace pftlab
