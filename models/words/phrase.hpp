#pragma once

#include <fmt/core.h>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace pftlab {

/// How messages are put for a reader. As made, it is the English that files and JSON hold.
struct Language {
  std::function<std::string(const std::string& source)> words;
  /// Gives a number or a date the reader's form, and leaves all other data as it is.
  std::function<std::string(const std::string& data)> figures;
};

/// A message: fixed words, which are its id, and the values that go into them. It is put into the
/// user's language only where it is shown.
struct Phrase {
  Phrase() = default;
  Phrase(std::string words) : source(std::move(words)) {}
  Phrase(std::string_view words) : source(words) {}
  Phrase(const char* words) : source(words) {}

  /// A number or a user's text, which is never translated.
  static Phrase verbatim(std::string_view text);

  std::string text(const Language& language = {}) const;
  /// One line with the values marked, from which the same message can be made again.
  std::string stored() const;
  static Phrase from_stored(std::string_view line);

  bool empty() const { return source.empty(); }
  Phrase capitalised() const;
  /// As a part that repeats a finding's advice, or that only the command line needs.
  Phrase as_aside() const;
  /// For a screen, which shows those things in its own way.
  Phrase without_asides() const;
  bool operator==(const Phrase&) const = default;

  std::string source;  ///< In English, with `{}` for each value.
  std::vector<Phrase> values;
  bool is_verbatim = false;
  bool is_capitalised = false;  ///< After it is translated and filled in.
  bool is_aside = false;
};

/// The format of the value at `place` in `source`, such as `{:.2f}`.
std::string format_at(std::string_view source, std::size_t place);

/// As fmt::format. A value that is a Phrase or a literal is translated too; any other is data.
template <typename... Value>
Phrase phrase(std::string_view source, const Value&... values) {
  Phrase made(source);
  made.values.reserve(sizeof...(values));
  [[maybe_unused]] const auto add = [&]<typename One>(const One& value) {
    if constexpr (std::is_same_v<One, Phrase> || std::is_convertible_v<One, const char*>)
      made.values.emplace_back(value);
    else if constexpr (std::is_convertible_v<One, std::string_view>)
      made.values.push_back(Phrase::verbatim(value));
    else
      made.values.push_back(Phrase::verbatim(
          fmt::format(fmt::runtime(format_at(source, made.values.size())), value)));
  };
  (add(values), ...);
  return made;
}

/// Those that are not empty, one after the other.
Phrase in_turn(const std::vector<Phrase>& parts, std::string_view separator = " ");
/// Such as "a, b and c".
Phrase listed(std::vector<Phrase> parts);
/// With a capital and a full stop.
inline Phrase sentence_of(const Phrase& words) { return phrase("{}.", words).capitalised(); }
/// Appends `words` unless the list has them.
void add_once(std::vector<Phrase>& list, const Phrase& words);

/// Chooses the language of the reports, and that of all else that this program shows.
void speak(Language screen, Language reports);

/// While one lives, this thread words things in the language of the reports.
class ForTheReport {
 public:
  ForTheReport();
  ~ForTheReport();
  ForTheReport(const ForTheReport&) = delete;
  ForTheReport& operator=(const ForTheReport&) = delete;
};
/// In that language.
std::string worded(const Phrase& words);
template <typename First, typename... Value>
std::string worded(std::string_view source, const First& first, const Value&... values) {
  return worded(phrase(source, first, values...));
}

}  // namespace pftlab
