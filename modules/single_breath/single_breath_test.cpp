// Single-breath helium dilution (ECSC 1993, 3.7.2). That text gives no figures, so these are the
// ones for the transfer factor's alveolar volume: MacIntyre et al., Eur Respir J 2005;26:720.

#include "modules/single_breath/single_breath_test.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "models/physiology/breaths.hpp"
#include "models/signal/statistics.hpp"
#include "modules/single_breath/facts.hpp"
#include "modules/single_breath/single_breath_procedure.hpp"
#include "modules/toolkit/faults.hpp"
#include "modules/toolkit/spirogram.hpp"

namespace pftlab::single_breath {
namespace {

constexpr double kAirways_L_per_kg = 0.0022;
constexpr double kWashout_L = 0.75;
constexpr double kWashoutOfSmallLungs_L = 0.5;  // For a VC under 2 L.
constexpr double kSample_L = 0.5;
// A VC under 1 L cannot spare those. Any washout must clear the dead space well.
constexpr double kWashoutPerDeadSpace = 1.5;
constexpr double kSmallestSample_L = 0.085;
constexpr double kLeastShareOfVc = 0.85;
constexpr Range kHold_s{8, 12};
constexpr double kWait_s = 240;

constexpr Fault kNoSample{
    "no_sample", Status::rejected,
    "No alveolar gas was sampled: breathe in fully, hold, then breathe well out."};
constexpr Fault kShallow{
    "incomplete_filling", Status::rejected,
    "Under 85 % of the VC was breathed in: empty the lungs first, then fill them."};
constexpr Fault kHold{"breath_hold", Status::usable,
                      "The breath was not held for 8 to 12 s: hold it for ten."};

/// The turn at the end of the deepest inspiration that an expiration follows.
std::optional<std::size_t> deepest_inspiration(const std::vector<Turn>& turns) {
  std::optional<std::size_t> deepest;
  const auto depth = [&](std::size_t i) { return turns[i - 1].value - turns[i].value; };
  for (std::size_t i = 1; i + 1 < turns.size(); ++i) {
    if (depth(i) > (deepest ? depth(*deepest) : 0)) deepest = i;
  }
  return deepest;
}

/// When the volume first lies `distance_L` from a turn.
double time_beyond(const Signal& volume, const Turn& turn, double distance_L) {
  const auto beyond = std::find_if(
      volume.samples.begin() + static_cast<std::ptrdiff_t>(turn.index), volume.samples.end(),
      [&](double value) { return std::abs(value - turn.value) >= distance_L; });
  return volume.time_of(beyond - volume.samples.begin());
}

/// Jones and Meade: after 30 % of the time that the inspiration takes, from its back-extrapolated
/// start until 90 % of it is in.
double hold_start_s(const Signal& volume, const Turn& empty, const Turn& full) {
  constexpr double window_s = 0.08;
  const double nearly_full_s = time_beyond(volume, empty, 0.9 * (empty.value - full.value));
  double steepest = 0;
  double start_s = empty.time_s;
  for (std::size_t i = empty.index; volume.time_of(i) < nearly_full_s; ++i) {
    const double flow = -volume.slope(volume.time_of(i), volume.time_of(i) + window_s);
    if (flow <= steepest) continue;
    steepest = flow;
    start_s = volume.time_of(i) - (empty.value - volume[i]) / flow;
  }
  return std::lerp(start_s, nearly_full_s, 0.3);
}

Trial analyse_breath(const Recording& recording, const StudyContext& context) {
  Trial trial;
  trial.judge("TLC", Status::acceptable);
  if (recording.text(fact::kInterrupted) && !recording.text(fact::kInspired)) {
    report(trial, "TLC", kNoSample, 0);
    return trial;
  }
  const double zero_pct = recording.number(fact::kZero).value_or(0);
  const double inspired_pct = recording.required(fact::kInspired) - zero_pct;
  const double apparatus_L = recording.required(fact::kDeadSpace);
  const double airways_L = kAirways_L_per_kg * recording.required(fact::kWeight.within({2, 400}));
  const Signal volume = read_spirogram(recording).volume;
  const std::vector<Turn> turns = breathing_turns(volume);
  const auto full = deepest_inspiration(turns);
  const double ivc_L = full ? turns[*full - 1].value - turns[*full].value : 0;
  const double expired_L = full ? turns[*full + 1].value - turns[*full].value : 0;
  const double washout_L =
      std::min(ivc_L < 2 ? kWashoutOfSmallLungs_L : kWashout_L,
               std::max(ivc_L / 2, kWashoutPerDeadSpace * (apparatus_L + airways_L)));
  const double sample_L = std::min(kSample_L, 0.95 * expired_L - washout_L);

  if (!full || sample_L < kSmallestSample_L) {
    report(trial, "TLC", kNoSample, 0);
    return trial;
  }
  const Range sampled{time_beyond(volume, turns[*full], washout_L),
                      time_beyond(volume, turns[*full], washout_L + sample_L)};
  const double alveolar_pct =
      mean(recording.signal("helium_pct").between(sampled.from, sampled.to)) - zero_pct;
  const double tlc_L = (ivc_L - apparatus_L - airways_L) * inspired_pct / alveolar_pct + airways_L;
  trial.values.set("IVC", ivc_L);
  if (!Range{ivc_L, 10 * ivc_L}.holds(tlc_L)) {
    report(trial, "TLC", kNoSample, sampled.from);
    return trial;
  }
  trial.values.set("TLC", tlc_L);

  const double held_s =
      (sampled.from + sampled.to) / 2 - hold_start_s(volume, turns[*full - 1], turns[*full]);
  trial.marks.set("hold_s", held_s);
  trial.values.set("breath_hold_time", held_s);
  if (!kHold_s.holds(held_s)) report(trial, "TLC", kHold, sampled.from);
  const auto vc_L = std::max(context.earlier.find("VC"), context.earlier.find("FVC"));
  if (vc_L && !within_limit(kLeastShareOfVc * *vc_L, ivc_L))
    report(trial, "TLC", kShallow, turns[*full].time_s);
  return trial;
}

class SingleBreathTest : public Test {
 public:
  const TestInfo& info() const override { return info_; }

  std::vector<Trial> analyse(const Recording& recording, const Request& request) const override {
    require_per_cent(recording, "helium_pct", fact::kInspired);
    return {analyse_breath(recording, request.context)};
  }

  void summarise(TestResult& result, std::span<const Recording> /*recordings*/,
                 const Request& request) const override {
    const auto pool = best_available(result.trials, "TLC");
    result.next = pool.size() >= 2
                      ? NextStep{NextStep::Action::done, "Done: two breaths were measured."}
                      : NextStep{NextStep::Action::another,
                                 phrase("Another breath, after 4 min. {}",
                                        latest_words(result.trials, "Two are averaged."))};
    result.next.wait_s = kWait_s;
    if (pool.empty()) {
      result.withhold({"TLC", "RV"}, "TLC: no breath is acceptable or usable.");
      return;
    }
    Values& values = result.values;
    values.set("TLC", mean(values_of(pool, "TLC")));
    values.set("VC", mean(values_of(pool, "IVC")));
    values.set("RV", values.at("TLC") - values.at("VC"));
    values.set_ratio("RV_TLC", "RV", "TLC");
    result.notes.emplace_back(
        "A single breath reads low wherever gas mixes poorly, so it never establishes "
        "restriction.");
    if (!request.context.earlier.has("VC") && !request.context.earlier.has("FVC"))
      result.notes.emplace_back(
          "No VC is known, so the inspired volume was not checked against it.");
  }

  std::optional<Procedure> procedure(const DeviceInfo& device,
                                     const StudyContext& /*context*/) const override {
    return single_breath_procedure(device);
  }

  std::vector<Trace> traces(const StudyContext& /*context*/) const override {
    return single_breath_traces();
  }

  std::vector<Plot> plots(const TestResult& /*result*/,
                          std::span<const Recording> recordings) const override {
    std::vector<Plot> plots;
    for (std::size_t k = 0; k < recordings.size(); ++k) {
      const Signal volume = read_spirogram(recordings[k]).volume;
      std::vector<Point> breathing = time_points(volume, 0, volume.duration_s());
      for (Point& point : breathing) point.y = volume[0] - point.y;
      const Signal helium = recordings[k].signal("helium_pct");
      plots.push_back({.title = phrase("Single breath {}", k + 1),
                       .x_label = "Time (s)",
                       .y_label = "Volume (L)",
                       .series = {{.points = breathing}},
                       .trial = k,
                       .time_origin_s = 0});
      plots.push_back({.title = phrase("Helium {}", k + 1),
                       .x_label = "Time (s)",
                       .y_label = "At the mouth (%)",
                       .series = {{.points = time_points(helium, 0, helium.duration_s())}},
                       .trial = k});
    }
    return plots;
  }

 private:
  TestInfo info_{
      .id = "single-breath",
      .title = "Single-breath helium dilution",
      .role = TestInfo::Role::volumes,
      .method = VolumeMethod::single_breath,
      .channels = {{"flow_L_s", "volume_L"}, {"helium_pct"}},
      .standards = {{"ecsc-1993", "ECSC 1993"}},
      .main_indices = {"TLC", "IVC", "breath_hold_time"},
      .facts = fact::all(),
      .short_title = "Single breath",
      .panel = "single_breath/SingleBreathPanel.qml",
      .section =
          volume_section("single-breath", "Single-breath helium dilution", kVolumesPlace + 50),
      .naming = {
          "single-breath", {{"FRC", "19845-7"}, {"TLC", "19858-0"}, {"RV", "20144-2"}}, "sb"}};
};

}  // namespace

std::shared_ptr<const Test> single_breath_test() { return std::make_shared<SingleBreathTest>(); }

}  // namespace pftlab::single_breath
