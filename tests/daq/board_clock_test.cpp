#include "daq/device/board_clock.hpp"
#include <random>
#include "tests/support/checks.hpp"

namespace pftlab::testing {

TEST_CASE("A board's clock is found under late and bunched arrivals") {
  std::mt19937 random(7);
  for (int k = 0; k < 30; ++k) {
    const double stretch = std::uniform_real_distribution(0.96, 1.04)(random);
    BoardClock clock(0.001);
    for (double sample = 0; sample < 20000; sample += 1 + random() % 30)
      clock.add(sample, 50 + 0.001 * stretch * sample +
                            std::exponential_distribution(200.0)(random) +
                            (random() % 50 == 0 ? 0.2 : 0));
    CHECK(clock.stretch() == near(stretch, 5e-5));
    CHECK(clock.time_of(20000) == near(50 + 20 * stretch, 0.001));
  }
}

}  // namespace pftlab::testing
