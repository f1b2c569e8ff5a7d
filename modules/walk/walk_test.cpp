#include "modules/walk/walk_test.hpp"

#include "modules/walk/facts.hpp"
#include "modules/walk/walk_procedure.hpp"
#include "modules/walk/walk_trial.hpp"

namespace pftlab::walk {

namespace {

class WalkTest : public Test {
 public:
  const TestInfo& info() const override { return info_; }

  std::vector<Trial> analyse(const Recording& recording,
                             const Request& /*request*/) const override {
    return {analyse_walk(recording)};
  }

  void summarise(TestResult& result, std::span<const Recording> /*recordings*/,
                 const Request& /*request*/) const override {
    summarise_walks(result);
  }

  void complete_typed(TestResult& result, const Recording& /*recording*/,
                      const Request& /*request*/) const override {
    if (result.values.find("walk_oxygen") == 0) result.values.erase("walk_oxygen");
  }

  std::vector<Plot> plots(const TestResult& result,
                          std::span<const Recording> recordings) const override {
    std::vector<Plot> all;
    for (std::size_t k = 0; k < result.trials.size(); ++k) {
      for (Plot& plot : walk_plots(result.trials[k], recordings[result.trials[k].recording])) {
        std::erase_if(plot.series, [](const Series& series) { return series.points.empty(); });
        plot.title = phrase("Walk {}", k + 1);
        plot.trial = k;
        if (!plot.series.empty()) all.push_back(std::move(plot));
      }
    }
    return all;
  }

  std::optional<Procedure> procedure(const DeviceInfo& /*device*/,
                                     const StudyContext& /*context*/) const override {
    return walk_procedure();
  }

  std::vector<Trace> traces(const StudyContext& /*context*/) const override {
    return walk_traces();
  }

 private:
  TestInfo info_{.id = "walk",
                 .title = "Six-minute walk",
                 .role = TestInfo::Role::other,
                 .standards = {{"ers-ats-2014", "ERS/ATS 2014"}},
                 .main_indices = {kWalked, "SpO2_rest", "SpO2_nadir", "pulse_rest", "pulse_peak",
                                  "Borg_before", "Borg_after", "walk_oxygen"},
                 .facts = walk_facts(),
                 .short_title = "Walk",
                 .panel = "walk/WalkPanel.qml",
                 .section = {.id = "walk",
                             .title = "Six-minute walk",
                             .place = kFurtherTestsPlace + 60,
                             .rows = {{kWalked},
                                      {"SpO2_rest"},
                                      {"SpO2_nadir"},
                                      {"pulse_rest"},
                                      {"pulse_peak"},
                                      {"Borg_before"},
                                      {"Borg_after"},
                                      {"walk_rests"},
                                      {"walk_oxygen"}},
                             .trends = {kWalked, "SpO2_nadir"},
                             .shows_curve = true,
                             .in_brief = {kWalked, "SpO2_rest", "SpO2_nadir", "walk_oxygen"}},
                 .recognised_by = std::string(kDistance.key),
                 .screen_indices = {kWalked, "SpO2_nadir", "pulse_peak"}};
};

}  // namespace

std::shared_ptr<const Test> walk_test() { return std::make_shared<WalkTest>(); }

}  // namespace pftlab::walk
