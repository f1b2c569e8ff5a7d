#include "models/interpretation/sample_size.hpp"
#include "models/words/errors.hpp"
#include "tests/support/checks.hpp"

namespace pftlab::testing {

TEST_CASE("Sample sizes meet the example and table 5 of ECSC 1993") {
  const SampleSize example = sample_size(45, 30, 0.05, 0.95);
  CHECK(example.exact == near(58.5, 0.05));
  CHECK(example.per_group == 59);
  CHECK(sample_size(45, -30, 0.05, 0.95).per_group == 59);
  using Factors = std::array<double, 4>;
  for (const Factors& row : {Factors{0.1, 10.8, 8.6, 6.2}, Factors{0.05, 13.0, 10.5, 7.9},
                             Factors{0.02, 15.8, 13.0, 10.0}, Factors{0.01, 17.8, 14.9, 11.7}}) {
    // The table has 7.9 for 7.849.
    CHECK(sample_size(1, 1, row[0], 0.95).factor == near(row[1], 0.06));
    CHECK(sample_size(1, 1, row[0], 0.9).factor == near(row[2], 0.06));
    CHECK(sample_size(1, 1, row[0], 0.8).factor == near(row[3], 0.06));
  }
}

TEST_CASE("A sample size names the figure that cannot be") {
  CHECK_THROWS_WITH(sample_size(0, 30, 0.05, 0.8), Contains("sd"));
  CHECK_THROWS_WITH(sample_size(45, 0, 0.05, 0.8), Contains("difference"));
  CHECK_THROWS_WITH(sample_size(45, 30, 5, 0.8), Contains("alpha"));
  CHECK_THROWS_WITH(sample_size(45, 30, 0.05, 80), Contains("power"));
  CHECK_THROWS_WITH(sample_size(45, 30, 0.8, 0.05), Contains("swapped"));
  CHECK_THROWS_WITH(sample_size(1e6, 1e-3, 0.05, 0.8), Contains("same unit"));
}

}  // namespace pftlab::testing
