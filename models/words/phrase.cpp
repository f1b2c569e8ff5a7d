#include "models/words/phrase.hpp"

#include "models/words/text.hpp"

#include <charconv>

#include <algorithm>
#include <array>
#include <atomic>
#include <boost/algorithm/string/replace.hpp>
#include <memory>

namespace pftlab {
namespace {

struct Hole {
  std::size_t from = 0;
  std::size_t to = 0;     ///< Past its closing brace.
  std::size_t place = 0;  ///< Of its value. A translation may change their order, as in `{1}`.
};

std::vector<Hole> holes_in(std::string_view source) {
  std::vector<Hole> holes;
  for (std::size_t from = source.find('{'); from != std::string_view::npos;
       from = source.find('{', from + 1)) {
    const std::size_t close = source.find('}', from);
    if (close == std::string_view::npos) break;
    Hole hole{from, close + 1, holes.size()};
    std::from_chars(&source[from + 1], &source[close], hole.place);
    holes.push_back(hole);
    from = close;
  }
  return holes;
}

// In a stored message: around data, around a message, and before the value's format or place.
constexpr std::string_view kData = "⟦", kDataEnd = "⟧", kWords = "⟪", kWordsEnd = "⟫", kHole = "¦";

std::string unmarked(std::string text) {
  for (const std::string_view mark : {kData, kDataEnd, kWords, kWordsEnd, kHole})
    boost::replace_all(text, mark, "|");
  return text;
}

bool take(std::string_view& rest, std::string_view mark) {
  if (!rest.starts_with(mark)) return false;
  rest.remove_prefix(mark.size());
  return true;
}

/// Reads up to the end of one value, and gives what stood between its braces as `hole`.
// NOLINTNEXTLINE(misc-no-recursion): `depth` bounds it
Phrase read_stored(std::string_view& rest, std::string& hole, int depth) {
  constexpr int kDeepest = 32;
  constexpr std::size_t kMostValues = 10'000;
  Phrase made;
  made.is_capitalised = depth > 0 && take(rest, "^");
  std::string* text = &made.source;
  for (std::size_t count = 0; !rest.empty() && !take(rest, kDataEnd) && !take(rest, kWordsEnd);) {
    const bool is_data = take(rest, kData);
    if ((is_data || take(rest, kWords)) && depth < kDeepest) {
      std::string inner;
      Phrase value = read_stored(rest, inner, is_data ? -1 : depth + 1);
      value.is_verbatim = is_data;
      std::size_t place = count++;
      std::from_chars(inner.data(), inner.data() + inner.size(), place);
      made.source += "{" + inner + "}";
      made.values.resize(std::max(made.values.size(), std::min(place, kMostValues) + 1));
      made.values[std::min(place, kMostValues)] = std::move(value);
    } else if (depth != 0 && take(rest, kHole)) {
      text = &hole;
    } else if (!rest.empty()) {
      *text += rest.front();
      rest.remove_prefix(1);
    }
  }
  return made;
}

using Languages = std::array<Language, 2>;

std::atomic<std::shared_ptr<const Languages>>& spoken() {
  static std::atomic<std::shared_ptr<const Languages>> languages;
  return languages;
}

thread_local int reports_in_hand = 0;

}  // namespace

Phrase Phrase::verbatim(std::string_view text) {
  Phrase made(text);
  made.is_verbatim = true;
  return made;
}

std::string Phrase::text(const Language& language) const {
  const auto& put = is_verbatim ? language.figures : language.words;
  const std::string words = put && !empty() ? put(source) : source;
  std::string filled;
  std::size_t copied = 0;
  for (const Hole& hole : values.empty() ? std::vector<Hole>() : holes_in(words)) {
    filled.append(words, copied, hole.from - copied);
    if (hole.place < values.size()) filled += values[hole.place].text(language);
    copied = hole.to;
  }
  filled.append(words, copied);
  return is_capitalised ? with_capital(filled) : filled;
}

std::string Phrase::stored() const {
  std::string line;
  std::size_t copied = 0;
  for (const Hole& hole : values.empty() ? std::vector<Hole>() : holes_in(source)) {
    line += unmarked(source.substr(copied, hole.from - copied));
    copied = hole.to;
    if (hole.place >= values.size()) continue;
    const Phrase& value = values[hole.place];
    const bool is_data = value.is_verbatim && value.values.empty();
    const std::string inner = source.substr(hole.from + 1, hole.to - hole.from - 2);
    line.append(is_data ? kData : kWords).append(value.stored());
    line.append(inner.empty() ? "" : kHole).append(inner).append(is_data ? kDataEnd : kWordsEnd);
  }
  line += unmarked(source.substr(copied));
  return is_capitalised ? fmt::format("{}^{}{}", kWords, line, kWordsEnd) : line;
}

Phrase Phrase::from_stored(std::string_view line) {
  std::string hole;
  return line.find(kData) == std::string_view::npos && line.find(kWords) == std::string_view::npos
             ? Phrase(line)
             : read_stored(line, hole, 0);
}

Phrase Phrase::capitalised() const {
  Phrase made = *this;
  made.is_capitalised = true;
  return made;
}

Phrase Phrase::as_aside() const {
  Phrase made = *this;
  made.is_aside = true;
  return made;
}

Phrase Phrase::without_asides() const {
  if (is_aside) return {};
  Phrase rest = *this;
  for (Phrase& value : rest.values) value = value.without_asides();
  return rest;
}

std::string format_at(std::string_view source, std::size_t place) {
  for (const Hole& hole : holes_in(source)) {
    const std::size_t colon = source.find(':', hole.from);
    if (hole.place == place && colon < hole.to)
      return "{" + std::string(source.substr(colon, hole.to - colon));
  }
  return "{}";
}

Phrase in_turn(const std::vector<Phrase>& parts, std::string_view separator) {
  Phrase all = Phrase::verbatim("");
  for (const Phrase& part : parts) {
    if (part.empty()) continue;
    all.source.append(all.values.empty() ? "" : separator).append("{}");
    all.values.push_back(part);
  }
  return all;
}

Phrase listed(std::vector<Phrase> parts) {
  if (parts.size() < 2) return in_turn(parts);
  const Phrase last = parts.back();
  parts.pop_back();
  return phrase("{} and {}", in_turn(parts, ", "), last);
}

void add_once(std::vector<Phrase>& list, const Phrase& words) {
  if (std::ranges::count(list, words) == 0) list.push_back(words);
}

void speak(Language screen, Language reports) {
  spoken() = std::make_shared<const Languages>(Languages{std::move(screen), std::move(reports)});
}

ForTheReport::ForTheReport() { ++reports_in_hand; }
ForTheReport::~ForTheReport() { --reports_in_hand; }

std::string worded(const Phrase& words) {
  const auto language = spoken().load();
  return language ? words.text(language->at(reports_in_hand > 0 ? 1 : 0)) : words.text();
}

}  // namespace pftlab
