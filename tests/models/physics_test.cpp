#include <numbers>
#include <random>

#include "models/physiology/breaths.hpp"
#include "models/physiology/gas.hpp"
#include "models/physiology/subdivisions.hpp"
#include "models/signal/filters.hpp"
#include "models/signal/statistics.hpp"
#include "models/study/catalogue.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {

TEST_CASE("BTPS factors match table 3 of ECSC 1993") {
  const auto [celsius, vapour, saturated, half] =
      GENERATE(table<double, double, double, double>({{16, 1.817, 1.123, 1.133},
                                                      {20, 2.337, 1.102, 1.115},
                                                      {25, 3.169, 1.074, 1.092},
                                                      {30, 4.244, 1.045, 1.068},
                                                      {37, 6.277, 1.000, 1.033}}));
  CHECK(saturated_vapour_kPa(celsius) == near(vapour, 0.005));
  CHECK(btps_factor({celsius, 101.3, 100}) == near(saturated, 0.001));
  CHECK(btps_factor({celsius, 101.3, 50}) == near(half, 0.001));
}

TEST_CASE("Pneumotachometer factors match appendix A of ECSC 1993") {
  const GasConditions room{20, 101.3, 50};
  CHECK(pneumotachometer_factors(room, 20).expiration == near(1.125, 0.002));
  CHECK(pneumotachometer_factors(room, 30).expiration == near(1.108, 0.002));
  CHECK(pneumotachometer_factors(room, 30).inspiration == near(1.115, 0.001));
}

TEST_CASE("Integration, differentiation and resampling keep a sine") {
  const double rate_Hz = GENERATE(100, 333, 1000);
  const Signal sine = sampled([](double t) { return std::sin(t); }, 6, rate_Hz);
  CHECK(integrated(sine).at(std::numbers::pi) == near(2, 1e-4));
  CHECK(differentiated(sine, 4).at(1) == near(std::cos(1), 1e-3));
  CHECK(resampled(sine, 0.05).at(2) == near(std::sin(2), 1e-3));
  CHECK(smoothed(sine, 0.1).at(1) == near(std::sin(1), 1e-3));
  CHECK(advanced(sine, 0.25).at(1) == near(std::sin(1.25), 1e-4));
}

TEST_CASE("Noise is measured apart from the signal") {
  const Recording noisy = with_noise(recording_of(
                                         "x", [](double t) { return 3 * std::sin(t); }, 20),
                                     "x", 0.02, GENERATE(1, 2, 3));
  CHECK(noise_level(noisy.raw("x")) == near(0.02, 0.008));
}

TEST_CASE("Student's t and the normal share match their tables") {
  CHECK(t_95(4) == near(2.776, 0.001));
  CHECK(normal_share_below(-1.645) == near(0.05, 1e-4));
  CHECK(Uncertainty().add(0.3).add(0.4).margin_95() == near(0.98, 0.002));
}

TEST_CASE("The resting level ignores a sigh, and drift is told from scatter") {
  std::vector<Point> turns{{0, 0}};
  add_breaths(turns, 5);
  add_breaths(turns, 1, 0, 1.8);
  add_breaths(turns, 5);
  const Curve breathing = through(turns);
  const double drift = GENERATE(0.0, 0.02);
  const Signal volume = sampled([&](double t) { return breathing(t) + drift * t; }, 45, 50);
  const auto quiet = tidal_only(find_breaths(breathing_turns(volume), 45));
  CHECK(quiet.size() >= 9);
  CHECK(resting_level(quiet)->tidal_volume_L == near(0.5, 0.01));
  CHECK(resting_level(quiet)->rate_per_min == near(15, 0.2));
  CHECK(significant_drift({quiet}) == near(drift, 0.001));
}

TEST_CASE("The identities between static volumes hold") {
  std::mt19937 random(7);
  std::uniform_real_distribution<double> litres(1, 3);
  for (int k = 0; k < 50; ++k) {
    Values values{{"FRC", litres(random) + 1}, {"IC", litres(random)}};
    values.set("VC", values.at("IC") + litres(random) / 2);
    derive_static_volumes(values);
    CHECK(values.at("RV") + values.at("ERV") == near(values.at("FRC"), 1e-9));
    CHECK(values.at("RV") + values.at("VC") == near(values.at("TLC"), 1e-9));
  }
}

TEST_CASE("Age comes from the two dates") {
  using namespace std::chrono;
  CHECK(age_between(2000y / 2 / 29, 2018y / 3 / 1) == 18);
  CHECK(age_between(1990y / 7 / 1, 2020y / 6 / 30) == near(29.997, 0.001));
}

TEST_CASE("Values hold nothing that could not be computed") {
  Values values{{"FEV1", 2}, {"FVC", 0}};
  values.set_ratio("FEV1_FVC", "FEV1", "FVC");
  CHECK_FALSE(values.has("FEV1_FVC"));
  CHECK(find_index("mef25")->id == "FEF75");
}

}  // namespace pftlab::testing
