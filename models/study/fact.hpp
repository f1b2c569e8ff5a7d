#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "models/signal/range.hpp"
#include "models/words/calendar.hpp"
#include "models/words/errors.hpp"

namespace pftlab {

/// A fact as files and the store hold it.
struct Key {
  std::string name;
  std::string value;
  std::size_t line = 0;  ///< 0 if it did not come from a file.
};

/// What a fact is about. Those of the `record` are pftlab's own notes on a stored study.
enum class Scope { person, visit, stage, trial, instrument, lab, record };

/// Whether a result depends on a fact, and whether it may tell who someone is. An anonymous copy
/// drops what identifies. Where a result depends on that, it keeps only that it was given.
enum class Use { shown, counts, identifies, counts_and_identifies };

/// The one declaration of a fact. A `*` in its key stands for a part that varies, as a channel
/// does.
struct FactInfo {
  enum class Kind { number, numbers, flag, choice, choices, date, time, text, message };

  Kind kind = Kind::text;
  std::string_view key;
  std::string_view label;
  Scope scope = Scope::trial;
  Use use = Use::counts;
  std::string_view unit;
  Range range;
  std::string_view words;    ///< The choices, or the spellings of the unit. Blanks part them.
  std::string_view aliases;  ///< Other keys in use, likewise.

  bool identifies() const { return use >= Use::identifies; }
  std::string name(std::string_view part = {}) const;
  bool is_named(std::string_view name) const;
  /// The label with its unit, for a form.
  Phrase prompt() const;
  Key operator()(std::string_view text) const { return {name(), std::string(text)}; }
};

using FactList = std::vector<const FactInfo*>;

std::vector<std::string> keys_in(std::span<const FactInfo* const> facts);
bool is_among(std::string_view key, std::span<const FactInfo* const> facts);

struct NumberFact : FactInfo {
  constexpr NumberFact(std::string_view id, std::string_view title, std::string_view in,
                       Range plausible, Scope of = Scope::trial, Use how = Use::counts,
                       std::string_view spellings = {}, std::string_view others = {})
      : FactInfo{Kind::number, id, title, of, how, in, plausible, spellings, others} {}

  /// For a use that allows less than the fact itself does.
  constexpr NumberFact within(Range narrower) const {
    NumberFact same = *this;
    same.range = narrower;
    return same;
  }
  using FactInfo::operator();
  Key operator()(double value) const { return {name(), fmt::format("{:.7g}", value)}; }
};

template <FactInfo::Kind of_kind>
struct FactOf : FactInfo {
  constexpr FactOf(std::string_view id, std::string_view title, Scope of = Scope::trial,
                   Use how = Use::counts, std::string_view choices = {},
                   std::string_view others = {})
      : FactInfo{of_kind, id, title, of, how, {}, {}, choices, others} {}
};
using NumbersFact = FactOf<FactInfo::Kind::numbers>;
using FlagFact = FactOf<FactInfo::Kind::flag>;
using ChoiceFact = FactOf<FactInfo::Kind::choice>;
using ChoicesFact = FactOf<FactInfo::Kind::choices>;
using DateFact = FactOf<FactInfo::Kind::date>;
using TimeFact = FactOf<FactInfo::Kind::time>;
using TextFact = FactOf<FactInfo::Kind::text>;
using MessageFact = FactOf<FactInfo::Kind::message>;

/// The core's, and then those that plugins have added.
std::span<const FactInfo* const> known_facts();
void add_fact(const FactInfo* fact);
/// Null for a key that no one has declared.
const FactInfo* find_fact(std::string_view key);
/// Gives a key such as `age` or `gender` its declared name, if its value fits that.
Key with_declared_name(const Key& key);

/// The facts of a recording or a study, as they were written. Each is read through its
/// declaration, and what does not fit that is an InputError that names the file and the line.
struct Facts {
  std::vector<Key> keys;
  std::string source;
  std::size_t header_line = 0;

  // `part` takes the place of the `*` in a key.
  std::optional<double> number(const NumberFact& fact, std::string_view part = {}) const;
  double required(const NumberFact& fact, std::string_view part = {}) const;
  /// Empty if it is absent.
  std::vector<double> numbers(const NumbersFact& fact) const;
  /// False if it is absent.
  bool flag(const FlagFact& fact) const;
  /// Its place among the fact's choices.
  std::optional<std::size_t> choice(const ChoiceFact& fact) const;
  /// A bit for each that is named, by its place. The word `none` names none.
  unsigned choices(const ChoicesFact& fact) const;
  std::optional<Date> date(const DateFact& fact) const;
  /// Nothing for one that cannot be read either.
  std::optional<Moment> time(const TimeFact& fact, std::string_view part = {}) const;
  Phrase message(const MessageFact& fact, std::string_view part = {}) const;
  std::optional<std::string_view> text(const FactInfo& fact, std::string_view part = {}) const;
  /// Likewise, and empty if it is absent.
  std::string written(const FactInfo& fact) const { return std::string(text(fact).value_or("")); }
  /// Throws for one that does not fit its declaration.
  void check(const Key& key) const;

  /// An empty value removes the fact.
  void set(const Key& key);
  void set(std::span<const Key> more);
  void set(const FactInfo& fact, std::string_view value) { set(fact(value)); }
  void set(const NumberFact& fact, double value) { set(fact(value)); }

  // By name, whatever its letter case: for the edge, where keys are still text.
  std::optional<std::string_view> text(std::string_view name) const;
  void set(std::string_view name, std::string_view value, std::size_t line = 0);
  void set(std::string_view name, double value) { set(name, fmt::format("{:.7g}", value)); }

  /// Blames the line that holds the fact.
  InputError error(const FactInfo& fact, const Phrase& cause) const {
    return error(fact.key, cause);
  }
  InputError error(std::string_view name, const Phrase& cause) const;
  InputError error(const Phrase& cause) const { return {source, header_line, cause}; }
};

}  // namespace pftlab
