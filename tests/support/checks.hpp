#pragma once

#include <catch2/catch.hpp>

#include "models/trial.hpp"

CATCH_REGISTER_ENUM(pftlab::Status, pftlab::Status::acceptable, pftlab::Status::usable,
                    pftlab::Status::rejected)

namespace pftlab::testing {

using Catch::Contains;

/// Within `margin`, or within `share` of it if that is more.
inline Approx near(double expected, double margin, double share = 0) {
  return Approx(expected).margin(std::max(margin, share * std::abs(expected))).epsilon(0);
}

}  // namespace pftlab::testing
