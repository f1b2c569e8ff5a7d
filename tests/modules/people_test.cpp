#include "tests/support/people.hpp"

#include <fmt/core.h>

#include "daq/recording/formats/profile.hpp"
#include "models/signal/filters.hpp"
#include "models/words/text.hpp"
#include "modules/toolkit/spirogram.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/shared_data.hpp"
#include "tests/support/synthetic.hpp"
#include "tests/support/worst_errors.hpp"

namespace pftlab::testing {
namespace {

using Draw = Drawn (DrawnPerson::*)();

/// How a run of sound trials fared.
struct Tally {
  int trials = 0;
  std::vector<std::string> withheld;
  std::vector<std::string> wrong;
  std::vector<std::string> outside;  ///< Of the bench's tolerance, though not by half of it more.

  void add(const Drawn& drawn, const std::string& name) {
    ++trials;
    const TestResult result = analysed(*drawn.recording.text("test"), {drawn.recording});
    double worst = 0;
    std::string line = fmt::format("{} [{}]", name, findings(result.trials.at(0)));
    for (const auto& [index, litres] : drawn.truth) {
      if (!result.values.has(index))
        return withheld.push_back(fmt::format("{} no {}", line, index));
      line += fmt::format(" {} {:+.3f} of {:.2f} ±{:.3f}", index, result.values.at(index) - litres,
                          litres, result.margins.find(index).value_or(0));
      worst = std::max(worst, std::abs(result.values.at(index) - litres));
    }
    // A trial that says it is noisy also states a wider interval.
    const double most = result.trials[0].finding("noisy_box") == nullptr ? 1.5 : 2;
    if (worst > allowed_error_L(drawn.truth))
      (worst > most * allowed_error_L(drawn.truth) ? wrong : outside).push_back(line);
  }

  /// Wander and rumble are random, so no analysis keeps every trial within the tolerance.
  void check(const std::string& what) const {
    WARN(fmt::format("{}: of {}, {} withheld, {} just outside the tolerance, {} wrong", what,
                     trials, withheld.size(), outside.size(), wrong.size()));
    INFO("withheld:\n" << joined(withheld, "\n") << "\noutside:\n" << joined(outside, "\n"));
    INFO("wrong:\n" << joined(wrong, "\n"));
    CHECK(wrong.empty());
    CHECK(withheld.size() + outside.size() <= 0.05 * trials);
  }
};

TEST_CASE("Every trial of the people benches gives its volumes") {
  NEEDS_SHARED_DATA();
  const std::string test = GENERATE("slow", "helium", "plethysmography", "forced");
  const std::map<std::string, double> limits_mL{
      {"forced", 7}, {"slow", 51}, {"helium", 66}, {"plethysmography", 32}};
  WorstErrors errors({{"volume", mL(limits_mL.at(test))}});
  for (const Row& row : shared_rows("bench/people-" + test + "/truth.csv")) {
    const TestResult result =
        analysed(test, {shared_recording("bench/people-" + test + "/" + row.at("file"))});
    INFO(test << ' ' << row.at("file") << ' ' << row.at("traits") << ": "
              << findings(result.trials.at(0)));
    CHECK(result.trials.size() == 1);
    if (row.contains("FRC") && row.number("FRC") > 1.6)
      CHECK(result.trials[0].finding("small_lung") == nullptr);
    Values truth;
    for (const char* index : {"FVC", "FEV1", "VC", "IC", "ERV", "FRC", "TLC", "RV", "TGV"}) {
      if (row.contains(index)) truth.set(index, row.number(index));
    }
    for (const auto& [index, litres] : truth) {
      INFO(index);
      const double measured_L = result.values.find(index).value_or(-1);
      CHECK(measured_L == near(litres, allowed_error_L(truth)));
      errors.add("volume", measured_L, litres);
    }
  }
  errors.check();
}

TEST_CASE("Drawn people who are ill or breathe irregularly get their volumes") {
  const auto [test, draw] = GENERATE(table<std::string, Draw>({{"slow", &DrawnPerson::slow},
                                                               {"helium", &DrawnPerson::helium},
                                                               {"box", &DrawnPerson::box},
                                                               {"forced", &DrawnPerson::blow}}));
  Tally tally;
  for (unsigned seed = 0; seed < 420; ++seed) {
    DrawnPerson person(seed);
    tally.add((person.*draw)(), fmt::format("{} {}", seed, person.traits));
  }
  tally.check(test);
}

TEST_CASE("A swallow on the way out to RV is not the resting level") {
  const double swallow_L = GENERATE(-0.45, -0.35, -0.25, 0.25, 0.4);
  const auto [first_stop_L, second_stop_L] = std::minmax({swallow_L, 0.0});
  // Breaths of 1 L. The last one stops twice, and then goes on to an ERV of 1.2 L.
  std::vector<double> times_s{0};
  std::vector<double> levels_L{0};
  const auto go = [&](double to_L, double seconds, double hold_s) {
    for (const double lasts_s : {seconds, hold_s}) {
      times_s.push_back(times_s.back() + lasts_s);
      levels_L.push_back(to_L);
    }
  };
  for (int breath = 0; breath < 6; ++breath) {
    go(-1, 2, 0.1);
    go(0, 2.5, 0.5);
  }
  go(-1, 2, 0.1);
  go(first_stop_L, 1.5, 1);
  go(second_stop_L, 1, 1);
  go(1.2, 3, 1.5);
  go(-3, 3, 1.5);
  go(0, 2, 0.5);
  const Signal volume = resampled(times_s, levels_L, 0.01);
  const auto volume_L = [&](double time_s) { return volume.at(time_s); };
  const Recording recording = recording_of("volume_L", volume_L, times_s.back() - 0.1, 100);
  const TestResult result = analysed("slow", {recording});
  INFO(swallow_L);
  CHECK(result.values.at("IC") == near(3, 0.01));
  CHECK(result.values.at("ERV") == near(1.2, 0.01));
}

TEST_CASE("Real people's recorded breathing does not cost them their volumes") {
  NEEDS_SHARED_DATA();
  std::vector<Signal> breathing{
      read_spirogram(shared_recording("recordings/slow-and-tidal/lfx-tidal-occlusions.csv"))
          .volume};
  for (const std::string name : {"A-baseline", "A-banded", "C-baseline", "C-banded"}) {
    breathing.push_back(
        read_spirogram(shared_recording("recordings/body-box/" + name + "-tidal.log",
                                        {{}, find_profile("bodystik")}))
            .volume);
  }
  const auto [test, draw] = GENERATE(table<std::string, Draw>({{"slow", &DrawnPerson::slow},
                                                               {"helium", &DrawnPerson::helium},
                                                               {"box", &DrawnPerson::box}}));
  Tally tally;
  for (unsigned seed = 0; seed < 100; ++seed) {
    DrawnPerson person(7 * seed);  // The healthy ones.
    person.traits = "";
    person.recorded = breathing[seed % breathing.size()];
    tally.add((person.*draw)(), fmt::format("{} of recording {}", seed, seed % breathing.size()));
  }
  tally.check(test + ", real breathing");
}

}  // namespace
}  // namespace pftlab::testing
