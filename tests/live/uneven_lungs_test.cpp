#include <numeric>
#include "daq/device/replay.hpp"
#include "models/signal/statistics.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/rig.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {
TEST_CASE("Lungs with pockets are of another family than the model's") {
  const auto [test, index] = GENERATE(
      table<std::string, std::string>({{"helium", "FRC"}, {"nitrogen", "FRC"}, {"dlco", "TLCO"}}));
  std::vector<double> standard;
  std::vector<double> estimated;
  int held = 0;
  for (unsigned seed = 0; seed < 12; ++seed) {
    INFO(test << ' ' << seed);
    virtual_lab::Physiology body =
        virtual_lab::find_patient(std::array{"asthma", "mixed", "copd", "emphysema"}.at(seed % 4))
            .varied(seed);
    const double severity = 1 + seed % 3;
    body.pockets = {0.1 * severity, 150 * severity, 1 - 0.2 * severity};
    Rig rig(body, {.seed = 300 + seed,
                   .rig = virtual_lab::find_rig(test == "helium" ? "true-to-life" : "automatic")});
    rig.setup.context.obstruction = true;
    rig.setup.keys = {fact::kWeight(body.weight_kg), fact::kHeight(body.height_cm)};
    const Trial trial =
        analysed(test, {rig.record(test)}, {.context = rig.setup.context}).trials.front();
    CHECK(trial.status(index) != Status::rejected);

    const double truth = index == "FRC" ? body.frc_L - body.trapped_L
                                        : virtual_lab::VirtualLab::truth(body).at("TLCO");
    const double whole = trial.values.at(index + "_whole");
    standard.push_back(100 * (trial.values.at(index) / truth - 1));
    estimated.push_back(100 * (whole / truth - 1));
    held += std::abs(whole - truth) <= trial.margins.at(index + "_whole") ? 1 : 0;
  }
  const auto root_mean_square = [](Samples errors) {
    return std::sqrt(std::inner_product(errors.begin(), errors.end(), errors.begin(), 0.0) /
                     errors.size());
  };
  WARN(fmt::format("{}: standard {:.1f} %, estimate {:.1f} % (mean {:+.1f}), held {} of 12", test,
                   root_mean_square(standard), root_mean_square(estimated), mean(estimated), held));
  CHECK(root_mean_square(estimated) < 20);
}

TEST_CASE("The helium screen tells what is unmixed, and leaves the end to the technician") {
  virtual_lab::Physiology body = virtual_lab::find_patient("emphysema");
  body.pockets.share = 0;  // They go on filling long after the standard's equilibrium.
  Rig rig(body, 3, 100);
  rig.setup.context.obstruction = true;
  ProcedureRun run(rig.lab, rig.procedure("helium"), rig.setup);
  REQUIRE(run_to(run, "rebreathe", 91));
  const Values& shown = run.live().readouts;
  const double early_L = shown.at("unmixed_L");
  const double foreseen_s = 90 + shown.at("equilibrium_in_s");
  while (run.current().phase == "rebreathe" && shown.find("equilibrium_in_s") != 0.0 && run.step())
    REQUIRE(run.live().spoilt.empty());
  CHECK(run.live().step_s == near(foreseen_s, 0, 0.5));
  CHECK(shown.at("unmixed_L") < early_L);
  CHECK(shown.at("FRC") + shown.at("unmixed_L") == near(body.frc_L - body.trapped_L, 0, 0.05));
}

}  // namespace pftlab::testing
