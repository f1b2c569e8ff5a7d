#pragma once

#include <optional>
#include <string>
#include <vector>

#include "models/study/facts.hpp"
#include "models/study/subject.hpp"

namespace pftlab {

// The one rule for whether two records are of one person.

/// What a record says of whom it is about. Any part may be absent.
struct Identity {
  std::string id;
  std::string name;
  std::optional<Date> birth_date;
  std::optional<Sex> sex;
  std::optional<double> age_y;
  std::optional<double> height_cm;

  static Identity of(const Facts& facts);
};

struct Likeness {
  /// In doubt, a person decides: the number agrees, and only a part of the name does not,
  /// as after a marriage, or between twins.
  enum class Verdict { same, in_doubt, different };

  Verdict verdict = Verdict::same;
  const FactInfo* differing = nullptr;

  bool is_same() const { return verdict == Verdict::same; }
};

Likeness likeness(const Identity& known, const Identity& other);

/// Whether news from the hospital under a known number may correct that record. One part of the
/// identity may change while the other holds. A wholly new name needs a number `of_this_hospital`.
bool may_correct(const Identity& known, const Identity& news, bool of_this_hospital);

/// Whatever their letter case. Punctuation counts: 4-56 is not 45-6.
bool same_id(std::string_view one, std::string_view other);
/// One may lack a given name or have only its initial. Case, accents and order do not count.
bool names_agree(std::string_view one, std::string_view other);
/// An initial is not enough.
bool share_a_name(std::string_view one, std::string_view other);
/// Lower-case words without accents or punctuation.
std::vector<std::string> words_of_name(std::string_view name);

}  // namespace pftlab
