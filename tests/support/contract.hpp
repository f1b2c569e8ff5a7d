#pragma once
// What every test must do, whatever it measures. Each is given a sound recording.

#include <algorithm>
#include <array>
#include <random>

#include "models/study/catalogue.hpp"
#include "modules/host/registry.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {

inline void check_result(const Test& test, const TestResult& result,
                         const std::vector<Recording>& recordings) {
  REQUIRE_FALSE(result.trials.empty());
  CHECK_FALSE(result.next.advice.empty());
  CHECK((!result.values.empty() || !result.withheld.empty()));
  for (const Trial& trial : result.trials) {
    CHECK_FALSE(trial.verdicts.empty());
    for (const auto& [index, value] : trial.values)
      CHECK((find_index(index) != nullptr && std::isfinite(value)));
    for (const Finding& finding : trial.findings)
      CHECK((std::isfinite(finding.time_s) && !finding.advice.empty()));
  }
  for (const Plot& plot : test.plots(result, recordings)) {
    for (const Series& series : plot.series)
      CHECK(std::ranges::all_of(series.points,
                                [](Point point) { return std::isfinite(point.x + point.y); }));
  }
}

/// Cut short, scaled, flattened or drowned in noise.
inline Recording damaged(Recording recording, std::mt19937& random) {
  const std::size_t size = recording.channels[0].signal.size();
  const std::size_t first = random() % 3 == 0 ? random() % (size - 2) : 0;
  const std::size_t count = 2 + (random() % 4 == 0 ? random() % 20 : random()) % (size - first - 1);
  for (Channel& channel : recording.channels) {
    const Samples kept = Samples(channel.signal.samples).subspan(first, count);
    channel.signal.samples = std::vector(kept.begin(), kept.end());
    const double scale = std::array{1.0, 1.0, 1.0, 1.0, 0.0, -1.0, 0.05, 300.0}.at(random() % 8);
    std::normal_distribution<double> noise(0, std::array{1e-9, 1e-9, 0.01, 1.0}.at(random() % 4));
    for (double& sample : channel.signal.samples) sample = scale * (sample + noise(random));
  }
  return recording;
}

inline void check_contract(std::string_view id, const Recording& example) {
  const Test& test = Registry::installed().test(id);
  const std::vector recordings{example};
  for (const StandardInfo& standard : test.info().standards) {
    INFO(test.info().id << " under " << standard.id);
    const TestResult result = run_test(test, recordings, {standard.id});
    check_result(test, result, recordings);
    CHECK(result.standard == standard.id);
    CHECK(result.values.has(test.info().main_indices.front()));
    CHECK(result.values == run_test(test, recordings, {standard.id}).values);
    CHECK_FALSE(test.plots(result, recordings).empty());
  }
  for (const RowInfo& row : section_of(test.info()).rows) CHECK(find_index(row.index) != nullptr);
  CHECK_THROWS_AS(run_test(test, recordings, {"no-such-standard"}), InputError);
  CHECK_THROWS_WITH(run_test(test,
                             std::vector{recording_of(
                                 "other", [](double) { return 0; }, 1)},
                             {}),
                    Contains("is missing"));
  const TestResult set_aside =
      run_test(test, recordings, {}, std::vector{parse_overrule("1=rejected:test")});
  CHECK(set_aside.values.empty());
}

inline void check_survives_damage(std::string_view id, const Recording& example) {
  const Test& test = Registry::installed().test(id);
  std::mt19937 random(11);
  for (int k = 0; k < 300; ++k) {
    INFO(test.info().id << " case " << k);
    const std::vector recordings{damaged(example, random)};
    try {
      check_result(test, run_test(test, recordings, {}), recordings);
    } catch (const InputError& refusal) {
      CHECK_THAT(refusal.what(), Contains(example.source));
    }
  }
}

}  // namespace pftlab::testing
