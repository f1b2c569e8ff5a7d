#pragma once

#include <catch2/catch.hpp>

#include "models/study/trial.hpp"

CATCH_REGISTER_ENUM(pftlab::Status, pftlab::Status::acceptable, pftlab::Status::usable,
                    pftlab::Status::rejected)

template <>
struct Catch::StringMaker<pftlab::Phrase> {
  static std::string convert(const pftlab::Phrase& words) { return words.text(); }
};

namespace pftlab::testing {

inline std::string text_of(const std::string& text) { return text; }
inline std::string text_of(const Phrase& words) { return words.text(); }
inline std::string text_of(const Withholding& withheld) { return withheld.reason.text(); }

using Catch::Contains;

/// Within `margin`, or within `share` of it if that is more.
inline Approx near(double expected, double margin, double share = 0) {
  return Approx(expected).margin(std::max(margin, share * std::abs(expected))).epsilon(0);
}

}  // namespace pftlab::testing
