#include <cmath>
#include <numbers>
#include <random>

#include "apps/services/study/analysis/study.hpp"
#include "daq/recording/formats/readers.hpp"
#include "tests/support/contract.hpp"

namespace pftlab::testing {
namespace {

Recording typed(const std::string& keys) {
  return read_recordings(TextLines::from_text("typed.txt", "# test: rebreathing\n" + keys)).front();
}

/// A bag and a lung that swap gas breath by breath, while oxygen is taken up. It is read at the
/// mouth, and shares no formula with the analysis.
struct Bag {
  double lung_L = 1.5;
  double bag_L = 3;
  double swapped = 0.5;  ///< The share of the bag that reaches the lung in a breath.
  double uptake_L_s = 0;
  double seconds = 30;
  bool with_helium = false;

  Recording recording() const {
    constexpr double kBreath_s = 2;
    std::array<double, 3> bag{0, 0.1 * bag_L, 0.9 * bag_L};  // Nitrogen, helium and the rest.
    std::array<double, 3> lung{0.78 * lung_L, 0, 0.22 * lung_L};
    const auto total = [](const auto& gas) { return gas[0] + gas[1] + gas[2]; };
    Signal n2{{}, 0.02};
    Signal helium = n2;
    const auto move = [&](auto& from, auto& to, double litres) {
      const double share = litres / total(from);
      n2.samples.insert(n2.samples.end(), 50, 100 * from[0] / total(from));
      helium.samples.insert(helium.samples.end(), 50, 100 * from[1] / total(from));
      for (std::size_t k = 0; k < from.size(); ++k) {
        to.at(k) += share * from.at(k);
        from.at(k) *= 1 - share;
      }
    };
    for (int breath = 0; breath * kBreath_s < seconds; ++breath) {
      move(bag, lung, swapped * total(bag));
      lung[2] -= uptake_L_s * kBreath_s;
      move(lung, bag, total(lung) - lung_L);
    }
    Recording made{{.source = "bag"}, {{"n2_pct", n2}}};
    made.set("test", "rebreathing");
    made.set("bag_L", bag_L);
    if (with_helium) made.set_channel("helium_pct", helium);
    if (with_helium) made.set("bag_helium_pct", 10);
    return made;
  }
};

}  // namespace

TEST_CASE("The worked examples come out, with one tracer and with two") {
  CHECK(analysed("rebreathing", {typed("# bag_L: 3\n# final_n2_pct: 26\n")}).values.at("RV") ==
        near(1.5, 0.0005));
  const TestResult both =
      analysed("rebreathing", {typed("# bag_L: 3\n# final_n2_pct: 26.90\n# bag_helium_pct: 10\n"
                                     "# final_helium_pct: 6.90\n")});
  CHECK(both.values.at("RV") == near(1.499, 0.0006));
  CHECK(both.trials[0].values.at("RV_one_tracer") == near(1.579, 0.0005));
  CHECK_FALSE(both.typed_from.empty());
}

TEST_CASE("Dry gas in the bag is brought to BTPS, and the dead space is taken off") {
  const double factor = 310.15 / 293.15 * 100 / (100 - 6.28);
  CHECK(analysed("rebreathing", {typed("# bag_L: 3\n# final_n2_pct: 26\n# bag_temperature_C: 20\n"
                                       "# pressure_kPa: 100\n# dead_space_L: 0.1\n")})
            .values.at("RV") == near(1.5 * factor - 0.1, 0.003));
}

TEST_CASE("Two tracers find any lung despite gas exchange, and one reads high") {
  std::mt19937 random(3);
  const auto between = [&](double from, double to) {
    return std::uniform_real_distribution(from, to)(random);
  };
  for (unsigned k = 0; k < 100; ++k) {
    const Bag bag{
        between(0.6, 4.5), between(2, 4), between(0.6, 0.9), between(0.002, 0.006), 30, true};
    INFO("case " << k);
    const Trial trial = analysed_one("rebreathing", with_noise(bag.recording(), "n2_pct", 0.1, k));
    REQUIRE(trial.status("RV") == Status::acceptable);
    CHECK(trial.values.at("RV") == near(bag.lung_L, 0, 0.01));
    CHECK(trial.values.at("RV_one_tracer") > trial.values.at("RV"));
  }
}

TEST_CASE("A mixture is read before the patient leaves the bag, and only once it has settled") {
  Recording left = Bag().recording();
  left.channels[0].signal.samples.resize(left.channels[0].signal.size() + 400, 78);
  CHECK(analysed("rebreathing", {left}).values.at("RV") == near(1.5, 0.02));

  const TestResult slow =
      analysed("rebreathing", {Bag{.swapped = 0.02, .seconds = 200}.recording()});
  CHECK(findings(slow.trials[0]) == "not_mixed");
  CHECK(slow.values.empty());
  CHECK(findings(analysed_one("rebreathing", Bag{.seconds = 3}.recording())) == "no_mixture");
  CHECK(findings(analysed_one("rebreathing", with_keys(Bag{.with_helium = true}.recording(),
                                                       {{"bag_helium_pct", "20"}}))) ==
        "tracers_disagree");
}

TEST_CASE("Bad readings are named") {
  const auto [keys, cause] = GENERATE(table<std::string, std::string>({
      {"# bag_L: 3\n# final_n2_pct: 0.26\n", "final_n2_pct"},
      {"# bag_L: 3\n# final_n2_pct: 79\n", "must lie between"},
      {"# bag_L: 3000\n# final_n2_pct: 26\n", "bag_L"},
      {"# bag_L: 3\n", "n2_pct is missing"},
      {"# bag_L: 3\n# final_n2_pct: 26\n# final_helium_pct: 6\n", "needs bag_helium_pct"},
  }));
  CHECK_THROWS_WITH(analysed("rebreathing", {typed(keys)}), Contains(cause));
}

TEST_CASE("A recording in fractions is refused, and an RV that no body has is withheld") {
  Recording fractions = Bag().recording();
  for (double& sample : fractions.channels[0].signal.samples) sample /= 100;
  CHECK_THROWS_WITH(analysed("rebreathing", {fractions}), Contains("per cent"));
  CHECK(analysed("rebreathing", {typed("# bag_L: 3\n# final_n2_pct: 75\n")}).values.empty());
}

TEST_CASE("Its RV gives way to a method that also measures TLC") {
  const Recording bag = Bag{.lung_L = 1.2}.recording();
  CHECK(analyse_study({bag}, {}).before().values.at("RV") == near(1.2, 0.02));
  CHECK(analyse_study({bag, BoxRun().recording()}, {}).before().values.at("RV") == near(1.8, 0.1));
}

TEST_CASE("It keeps the contract") {
  check_contract("rebreathing", Bag{.with_helium = true}.recording());
  check_survives_damage("rebreathing", Bag{.with_helium = true}.recording());
}

}  // namespace pftlab::testing
