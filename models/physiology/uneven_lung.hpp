#pragma once

#include <array>
#include <cstddef>
#include "models/signal/signal.hpp"

namespace pftlab {

/// A lung of seven equal units whose ventilation per litre is log-normal, and a very slow eighth.
struct UnevenLung {
  static constexpr std::size_t kUnits = 8;
  /// The first so many scores of a fit describe the lung.
  static constexpr std::size_t kScores = 4;
  using PerUnit = std::array<double, kUnits>;

  /// From a fit's scores. With none, it is a lung of `about_L` that is a little uneven.
  UnevenLung(double about_L, Samples scores);

  double spread = 0;  ///< The standard deviation of the logarithm of specific ventilation.
  PerUnit volume_L{};
  PerUnit specific{};     ///< Its ventilation per litre, against the mean of the seven.
  PerUnit ventilation{};  ///< Its share of a breath.
};

/// What a model says of something that the standard's formula cannot reach.
struct Estimate {
  double value = 0;
  double standard_error = 0;
};

}  // namespace pftlab
