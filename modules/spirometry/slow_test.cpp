#include <fmt/core.h>

#include <algorithm>

#include "models/signal/statistics.hpp"
#include "modules/spirometry/facts.hpp"
#include "modules/spirometry/forced_grades.hpp"
#include "modules/spirometry/procedures.hpp"
#include "modules/spirometry/rules.hpp"
#include "modules/spirometry/slow_manoeuvres.hpp"
#include "modules/spirometry/spirometry_tests.hpp"
#include "modules/toolkit/capacities.hpp"
#include "modules/toolkit/faults.hpp"
#include "modules/toolkit/moved_level.hpp"
#include "modules/toolkit/spirogram.hpp"

namespace pftlab::spirometry {
namespace {

// ATS/ERS 2019, all unconfirmed, so each has a key.
constexpr double kStableShare = 0.15;
constexpr double kRepeatability_L = 0.150;
constexpr double kRepeatabilityShare = 0.10;

constexpr std::size_t kWanted = 3;

class SlowTest : public Test {
 public:
  const TestInfo& info() const override { return info_; }

  std::vector<Trial> analyse(const Recording& recording,
                             const Request& /*request*/) const override {
    SlowSession session =
        find_slow_manoeuvres(read_spirogram(recording).volume,
                             recording.number(fact::kStableLevel).value_or(kStableShare),
                             recording.number(fact::kRestingLevelAt));
    for (Trial& trial : session.trials) {
      if (trial.marks.has(fact::kRestingLevelAt.key))
        moved_handle(recording, fact::kRestingLevelAt, "the resting level", trial);
    }
    return session.trials;
  }

  void summarise(TestResult& result, std::span<const Recording> recordings,
                 const Request& request) const override {
    judge_capacities(result.trials, request.context);
    judge_inspirations(result.trials);
    const auto for_vc = best_available(result.trials, "VC");
    const auto for_ic = best_available(result.trials, "IC");
    Values& values = result.values;
    for (const char* index : {"VC", "IVC", "EVC", "VC_two_stage"}) {
      if (const auto all = values_of(for_vc, index); !all.empty()) values.set(index, largest(all));
    }
    if (!for_ic.empty()) values.set("IC", mean(values_of(for_ic, "IC")));
    add_breathing_pattern(result);
    if (values.has("IC") && values.find("VC") >= values.at("IC"))
      values.set("ERV", values.at("VC") - values.at("IC"));
    if (values.has("VT") && values.find("IC") > values.at("VT"))
      values.set("IRV", values.at("IC") - values.at("VT"));
    if (const auto fev1_L = request.context.earlier.find("FEV1");
        fev1_L && values.find("VC") >= *fev1_L)
      values.set("FEV1_VC", *fev1_L / values.at("VC"));
    for (const char* index : {"VC", "IC"}) {
      if (!values.has(index))
        result.withhold({index},
                        phrase("{}: no slow manoeuvre is acceptable or usable for it.", index));
    }
    if (!for_vc.empty()) {
      result.best_trial =
          std::ranges::max(for_vc, {}, [](const Trial* trial) { return trial->values.at("VC"); }) -
          result.trials.data();
      const Facts& settings = recordings.front();
      const double limit_L = std::min(
          settings.number(fact::kVcWithin).value_or(kRepeatability_L),
          settings.number(fact::kVcWithinShare).value_or(kRepeatabilityShare) * values.at("VC"));
      const auto gap_L = gap_of_largest(values_of(for_vc, "VC"));
      result.repeatable = gap_L && within_limit(*gap_L, limit_L);
    }
    note_borrowed(result,
                  "the stable resting level, repeatability and the mean IC of slow manoeuvres");
    result.next = next_step(result, for_vc.size());
  }

  std::optional<Procedure> procedure(const DeviceInfo& device,
                                     const StudyContext& /*context*/) const override {
    return slow_procedure(device);
  }

  std::vector<Plot> plots(const TestResult& result,
                          std::span<const Recording> recordings) const override {
    std::vector<Plot> plots;
    for (const Trial& trial : result.trials) {
      const Signal volume = without_drift(read_spirogram(recordings[trial.recording]).volume,
                                          trial.marks.at("drift_L_s"));
      const double from_s = trial.marks.at("from_s");
      const double to_s = trial.marks.at("to_s");
      const double level_L = trial.marks.find("level_L").value_or(volume.at(from_s));
      std::vector<Point> points = time_points(volume, from_s, to_s);
      for (Point& point : points) point.y = level_L - point.y;
      plots.push_back({Plot::Kind::free,
                       phrase("Slow VC {}", plots.size() + 1),
                       "Time (s)",
                       "Above the resting level (L)",
                       {{.points = points}, {"", Series::Style::guide, {{from_s, 0}, {to_s, 0}}}}});
      plots.back().trial = plots.size() - 1;
      plots.back().time_origin_s = 0;
      if (const auto at_s = trial.marks.find(trial.marks.has(fact::kRestingLevelAt.key)
                                                 ? fact::kRestingLevelAt.key
                                                 : "rested_until_s"))
        plots.back().handles = {resting_handle(*at_s, {from_s, to_s})};
    }
    return plots;
  }

 private:
  /// The IC of a half-hearted manoeuvre is no better, unless the operator vouches for its VC.
  static void judge_inspirations(std::span<Trial> trials) {
    for (Trial& trial : trials) {
      if (trial.finding("half_hearted") != nullptr && trial.status("VC") == Status::rejected)
        trial.limit("IC", Status::rejected);
    }
  }

  static void add_breathing_pattern(TestResult& result) {
    std::vector<const Trial*> all;
    for (const Trial& trial : result.trials) {
      if (std::ranges::none_of(trial.verdicts, [](const Verdict& verdict) {
            return verdict.overrule && verdict.status() == Status::rejected;
          }))
        all.push_back(&trial);
    }
    for (const char* index : {"VT", "rate"}) {
      if (const auto values = values_of(all, index); !values.empty())
        result.values.set(index, mean(values));
    }
  }

  static NextStep next_step(const TestResult& result, std::size_t sound) {
    if (sound >= kWanted && result.repeatable == true)
      return {NextStep::Action::done, "Done: three manoeuvres, and the two largest agree."};
    if (result.trials.size() >= kMostTrials)
      return {NextStep::Action::limit_reached,
              "Eight manoeuvres have been made; more will seldom help."};
    return NextStep{
        NextStep::Action::another,
        phrase("Another manoeuvre. {}",
               latest_words(result.trials, "Go all the way in, and slowly all the way out."))};
  }

  TestInfo info_{.id = "slow",
                 .title = "Slow spirometry",
                 .role = TestInfo::Role::slow,
                 .channels = {{"flow_L_s", "volume_L"}},
                 .standards = standards(),
                 .main_indices = {"VC", "IC", "ERV", "IVC", "EVC", "VT", "rate"},
                 .facts = fact::all(),
                 .short_title = "Slow",
                 .section = {.id = "spirometry",
                             .title = "Spirometry",
                             .place = kSpirometryPlace + 1,
                             .rows = {{"VC", "Slow VC"}, {"IC", "", RowInfo::Shown::without_tlc}},
                             .exported = {"VC", "IC", "ERV"}}};
};

}  // namespace

std::shared_ptr<const Test> slow_test() { return std::make_shared<SlowTest>(); }

}  // namespace pftlab::spirometry
