#pragma once

namespace pftlab {

/// How many people a study of two groups needs (ECSC 1993, 4.2).
struct SampleSize {
  double factor = 0;  ///< (z(1 - alpha / 2) + z(power))², which table 5 rounds.
  double exact = 0;
  long per_group = 0;
};

/// `sd` and `difference` share any unit, and `alpha` is two-sided. Throws InputError.
SampleSize sample_size(double sd, double difference, double alpha, double power);

}  // namespace pftlab
