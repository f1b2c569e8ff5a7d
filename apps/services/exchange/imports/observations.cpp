#include "apps/services/exchange/imports/observations.hpp"

#include <map>
#include <set>
#include "apps/services/exchange/codes.hpp"
#include "modules/host/registry.hpp"

namespace pftlab {
namespace {

struct Meaning {
  const IndexInfo* index = nullptr;
  std::string stage = "pre";
  std::string method{};
  bool is_derived = false;  ///< A prediction, a z-score or a grade, which pftlab works out itself.
};

const std::map<std::string, Meaning>& loinc_meanings() {
  static const std::map<std::string, Meaning> all = [] {
    // Those of the German guide for lung function that pftlab does not send itself.
    std::map<std::string, Meaning> found{
        {"19870-5", {find_index("FVC")}},
        {"19877-0", {find_index("FVC")}},
        {"19875-4", {find_index("FVC"), "post"}},
        {"19848-1", {find_index("IC")}},
        {"19945-5", {find_index("FEF25_75")}},
        {"19935-6", {find_index("PEF"), "pre", "peak-flow-meter"}}};
    for (const IndexInfo& index : index_catalogue()) {
      found.emplace(index.loinc, Meaning{&index});
      found.emplace(index.variants.before, Meaning{&index});
      found.emplace(index.variants.after, Meaning{&index, "post"});
      found.emplace(index.variants.predicted, Meaning{.is_derived = true});
    }
    for (const auto& test : Registry::installed().tests()) {
      for (const auto& [index, code] : test->info().naming.codes)
        found.emplace(code, Meaning{find_index(index), "pre", test->info().naming.name});
    }
    found.erase("");
    return found;
  }();
  return all;
}

/// Such as `FEV1 post`, `TLC.helium` or `TLC single-breath.post`. Any word is a stage if `is_ours`.
std::optional<Meaning> meaning_of_label(const std::string& label, bool is_ours) {
  static const std::set<std::string> derived{"z",    "zscore", "grade", "qualitygrade", "predicted",
                                             "pred", "soll",   "lln",   "uln"};
  if (const IndexInfo* index = label.find('%') == std::string::npos ? find_index(label) : nullptr)
    return Meaning{index};
  if (derived.contains(folded(label.substr(label.find_last_of(" .") + 1))))
    return Meaning{.is_derived = true};
  for (std::size_t cut = label.find_last_of(" ."); cut != std::string::npos && cut > 0;
       cut = label.find_last_of(" .", cut - 1)) {
    const IndexInfo* index = find_index(label.substr(0, cut));
    const std::string word = label.substr(cut + 1);
    const std::string first = word.substr(0, word.find('.'));
    if (index == nullptr || word.find_first_of(" %\t") != std::string::npos) continue;
    if (std::ranges::count(named_methods().items(), first, &NamedMethod::name) > 0)
      return Meaning{index, first == word ? "pre" : word.substr(first.size() + 1), first};
    if (std::ranges::count(split(fact::kAgent.words, " "), word) > 0)
      return Meaning{index, "challenge", word};
    const std::string start = word.substr(0, word.find('-'));
    if (is_ours || start == "pre" || start == "post" || start == "recovery" ||
        start == "challenge" || start == kSupine)
      return Meaning{index, word};
  }
  return std::nullopt;
}

std::optional<Meaning> meaning_of(const NamedNumber& number) {
  if (const auto known = loinc_meanings().find(number.code); known != loinc_meanings().end())
    return known->second;
  const std::string word = number.text.substr(number.text.rfind(' ') + 1);
  const bool is_ours = word != number.text && number.code.ends_with("." + word);
  for (const std::string& name : {number.code, number.text}) {
    if (auto meaning = meaning_of_label(name, is_ours)) return meaning;
  }
  for (const std::string& name : {number.text, number.code}) {
    if (const auto header = parse_header(name);
        header && header->index != nullptr && header->scale <= 1)
      return Meaning{header->index, header->after_bronchodilator ? "post" : "pre",
                     std::string(header->method)};
  }
  return std::nullopt;
}

/// In the unit of the index or of its view. Nothing for a unit that is not one of that quantity.
std::optional<std::pair<const IndexInfo*, double>> converted(const IndexInfo& index, double value,
                                                             const std::string& unit) {
  constexpr double kLeastPercent = 5;
  const std::string plain = folded(unit);
  if (index.is_share())
    return plain.empty() || plain == "1"
               ? std::optional(
                     std::pair(&index, unit == "%" || value >= kLeastPercent ? value / 100 : value))
               : std::nullopt;
  if (trimmed(unit).empty() ||
      (index.unit.empty() && (plain == "1" || plain == folded(index.label))))
    return std::pair(&index, value);
  if (unit == "%" && index.unit != "%") return std::nullopt;
  for (const IndexInfo* one : {&index, in_other_unit(index)}) {
    if (one != nullptr && (plain == folded(one->unit) || plain == folded(ucum_of(*one))))
      return std::pair(one, value);
  }
  const auto header = parse_header(std::string(index.id) + " " + unit);
  return header && header->index != nullptr
             ? std::optional(std::pair(header->index, value * header->scale))
             : std::nullopt;
}

/// Height and weight travel as observations too.
bool add_measure(FoundVisit& visit, const NamedNumber& number) {
  const auto header =
      parse_header((number.code == "8302-2"                               ? "height"
                    : number.code == "29463-7" || number.code == "3141-9" ? "weight"
                                                                          : number.text) +
                   " " +
                   (number.unit == "[in_i]"    ? "in"
                    : number.unit == "[lb_av]" ? "lb"
                                               : number.unit));
  const auto value = parse_number(number.value);
  if (!header || !value || (header->fact != Fact::height && header->fact != Fact::weight))
    return false;
  visit.facts.set(header->fact == Fact::height ? fact::kHeight : fact::kWeight,
                  *value * header->scale);
  return true;
}

}  // namespace

void add_observation(FoundVisit& visit, const NamedNumber& number, const Findings& findings) {
  const std::string name = number.text.empty() ? number.code : number.text;
  const auto meaning = meaning_of(number);
  if (trimmed(number.value).empty() || (meaning && meaning->is_derived) ||
      add_measure(visit, number))
    return;
  // A volume in per cent is a share of its prediction.
  if (!meaning || meaning->index == nullptr ||
      (number.unit == "%" && !meaning->index->is_share() && meaning->index->unit != "%")) {
    add_once(visit.passed_over, excerpt(name));
    return findings.note(phrase("Passed over: {}.", excerpt(name)));
  }
  const auto value = parse_number(number.value);
  const auto own = value ? converted(*meaning->index, *value, number.unit) : std::nullopt;
  if (!own) {
    visit.problem = value ? phrase("{} is in {}, which is not a unit of {}", excerpt(name),
                                   excerpt(number.unit), meaning->index->id)
                          : phrase("{} {}", excerpt(name), number_problem(number.value));
    return;
  }
  Values held;
  set_value(held, own->first->id, own->second);
  const auto& [index, amount] = *held.begin();
  const auto same = std::ranges::find_if(visit.values, [&, id = index](const PastValue& one) {
    return one.stage == meaning->stage && one.method == meaning->method && one.index == id;
  });
  constexpr double kRoundingShare = 0.03;
  if (same == visit.values.end())
    visit.values.push_back({meaning->stage, meaning->method, index, amount});
  else if (std::abs(same->value - amount) > kRoundingShare * std::abs(amount) + 0.01)
    visit.problem =
        phrase("{} is given twice for one stage, as {:g} and {:g}", index, same->value, amount);
}

}  // namespace pftlab
