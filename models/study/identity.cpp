#include "models/study/identity.hpp"

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <cctype>
#include <cmath>

#include "models/study/facts.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

// An age is often given in whole years, and a height as the patient remembers it.
constexpr double kLargestAgeGap_y = 1.5;
constexpr double kLargestHeightGap_cm = 5;

template <typename Value>
bool are_at_odds(const std::optional<Value>& one, const std::optional<Value>& other) {
  return one && other && one != other;
}

bool lie_apart(std::optional<double> one, std::optional<double> other, double gap) {
  return one && other && std::abs(*one - *other) > gap;
}

/// Müller is also written Mueller.
std::vector<std::string> compared_words(std::string_view name) {
  std::vector<std::string> words = words_of_name(name);
  for (std::string& word : words) {
    for (const std::string_view umlaut : {"ae", "oe", "ue", "aa"})
      boost::replace_all(word, umlaut, umlaut.substr(0, 1));
  }
  return words;
}

/// Whether each word of `part` is one of `whole`'s, or stands for it as an initial.
bool is_part_of(std::string_view part, std::string_view whole) {
  std::vector<std::string> left = compared_words(whole);
  for (const std::string& word : compared_words(part)) {
    auto found = std::ranges::find(left, word);
    if (found == left.end())
      found = std::ranges::find_if(left, [&](const std::string& one) {
        return (one.size() == 1 || word.size() == 1) && one[0] == word[0];
      });
    if (found == left.end()) return false;
    left.erase(found);
  }
  return share_a_name(part, whole.substr(0, whole.find(',')));
}

}  // namespace

Identity Identity::of(const Facts& facts) {
  return {facts.written(fact::kPatientId), facts.written(fact::kName),
          facts.date(fact::kBirthDate),    parse_sex(facts.written(fact::kSex)),
          facts.number(fact::kAge),        facts.number(fact::kHeight)};
}

std::vector<std::string> words_of_name(std::string_view name) {
  std::string plain = unaccented(name);
  std::erase(plain, '\'');
  std::ranges::replace_if(
      plain, [](unsigned char c) { return c < 0x80 && std::isalnum(c) == 0; }, ' ');
  return split(plain, " ");
}

bool same_id(std::string_view one, std::string_view other) {
  return case_folded(trimmed(one)) == case_folded(trimmed(other));
}

bool share_a_name(std::string_view one, std::string_view other) {
  std::vector<std::string> words = compared_words(one);
  std::erase_if(words, [](const std::string& word) { return word.size() < 2; });
  return std::ranges::find_first_of(words, compared_words(other)) != words.end();
}

bool names_agree(std::string_view one, std::string_view other) {
  return one == other || joined(compared_words(one), "") == joined(compared_words(other), "") ||
         is_part_of(one, other) || is_part_of(other, one);
}

Likeness likeness(const Identity& known, const Identity& other) {
  using enum Likeness::Verdict;
  const bool have_ids = !known.id.empty() && !other.id.empty();
  const bool have_names = !known.name.empty() && !other.name.empty();
  const bool have_births = known.birth_date && other.birth_date;
  if (have_ids && !same_id(known.id, other.id)) return {different, &fact::kPatientId};
  if (are_at_odds(known.birth_date, other.birth_date)) return {different, &fact::kBirthDate};
  if (are_at_odds(known.sex, other.sex)) return {different, &fact::kSex};
  if (have_names && !names_agree(known.name, other.name))
    return {have_ids && share_a_name(known.name, other.name) ? in_doubt : different, &fact::kName};
  if (have_ids || have_births) return {};
  if (lie_apart(known.age_y, other.age_y, kLargestAgeGap_y)) return {different, &fact::kAge};
  if (!have_names && lie_apart(known.height_cm, other.height_cm, kLargestHeightGap_cm))
    return {different, &fact::kHeight};
  return {};
}

bool may_correct(const Identity& known, const Identity& news, bool of_this_hospital) {
  if (news.name.empty()) return !are_at_odds(known.birth_date, news.birth_date);
  if (names_agree(known.name, news.name)) return true;
  return known.birth_date && known.birth_date == news.birth_date &&
         (of_this_hospital || share_a_name(known.name, news.name));
}

}  // namespace pftlab
