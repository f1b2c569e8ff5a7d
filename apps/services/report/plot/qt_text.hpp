#pragma once

#include <QString>
#include <string_view>

#include "models/words/phrase.hpp"

namespace pftlab {

/// For numbers and users' text.
inline QString to_qt(std::string_view text) {
  return QString::fromUtf8(text.data(), static_cast<qsizetype>(text.size()));
}

/// The program's own words, in the user's language.
inline QString shown(const Phrase& words) { return to_qt(worded(words)); }
template <typename First, typename... Value>
QString shown(std::string_view source, const First& first, const Value&... values) {
  return shown(phrase(source, first, values...));
}

/// A number or a date, as files hold it, in the user's form.
inline QString figure(std::string_view text) { return shown(Phrase::verbatim(text)); }

}  // namespace pftlab
