#include <fmt/core.h>

#include <algorithm>

#include "modules/nitrogen/procedures.hpp"
#include "modules/nitrogen/signals.hpp"
#include "modules/nitrogen/washout_faults.hpp"
#include "modules/toolkit/common_steps.hpp"

namespace pftlab::nitrogen {
namespace {

// Robinson et al., Eur Respir J 2013;41:507.
constexpr double kStableOnAir_s = 30;
constexpr Range kAdultBreath_L{1.0, 1.3};
constexpr double kLargestShareOfVc = 0.4;  // Such breaths would exhaust small lungs.

constexpr double kLongestWashout_s = 900;
constexpr std::size_t kBreathsWithoutOxygen = 3;
constexpr std::size_t kSpoiltBreaths = 5;
constexpr double kLowestShown_pct = 0.5;

/// Nothing for a child, who breathes as they like.
std::optional<Range> guided_breath_L(const StudyContext& context) {
  if (context.subject.age_y.value_or(kAdultAge_y) < kAdultAge_y) return std::nullopt;
  const auto vc_L = std::max(context.earlier.find("VC"), context.earlier.find("FVC"));
  const double scale = vc_L ? std::min(1.0, kLargestShareOfVc * *vc_L / kAdultBreath_L.to) : 1;
  return Range{scale * kAdultBreath_L.from, scale * kAdultBreath_L.to};
}

/// Analyses the recording after each breath, as it will be analysed at the end.
class WashoutWatch {
 public:
  bool operator()(Live& live) {
    live.readouts.set("oxygen_s", live.step_s);
    if (live.breaths.total() == seen_ || live.breaths.ends().empty() ||
        live.time_s < live.breaths.ends().back().time_s + analyser_delay_s(live) + 0.1)
      return live.operator_went_on;
    seen_ = live.breaths.total();
    live.readouts.set("tidal_L", live.breaths.ends().back().expired_L);
    const Washout run = read_washout(live.recording);
    if (!run.first) {
      if (++without_oxygen_ > kBreathsWithoutOxygen)
        live.failure = "No oxygen reached the mouth. Check the supply and its valve.";
      return false;
    }
    show(run, live);
    auto spoiling = find_spoiling(run, *run.first, run.last());
    if (!spoiling) spoiling = find_steady_leak(run);
    live.spoilt = spoiling ? spoiling->fault->advice : "";
    spoilt_ = spoiling ? spoilt_ + 1 : 0;
    if (spoiling) live.readouts.erase("FRC");
    // More oxygen would only lengthen the wait for the next trial.
    if (spoilt_ > kSpoiltBreaths) live.failure = live.spoilt;
    return run.end.has_value();
  }

 private:
  static void show(const Washout& run, Live& live) {
    const std::size_t last = run.breaths.size() - 1;
    live.readouts.set("end_tidal_pct", run.breaths[last].end_tidal_pct);
    live.readouts.set("target_pct", run.target_pct);
    live.readouts.set("FRC", run.lung_L(last));
    live.readouts.set("turnovers", run.turnovers(last));
  }

  std::size_t seen_ = 0;
  std::size_t without_oxygen_ = 0;
  std::size_t spoilt_ = 0;
};

/// The valve turns during a breath out, so that the whole of the next breath in is oxygen.
Step settle_on_air() {
  Step step = breathe_air(6, kStableOnAir_s);
  step.done = [is_ready = step.done](Live& live) {
    if (!live.breaths.ends().empty())
      live.readouts.set("tidal_L", live.breaths.ends().back().expired_L);
    return is_ready(live) && live.volume_change_L(0.3) > 0.1 * live.breaths.tidal_volume_L();
  };
  return step;
}

Trace washout_trace() {
  auto follow = [from_s = std::optional<double>()](const Live& live, const Step& step,
                                                   Pen& pen) mutable {
    if (!step.outputs.has(washout_valve())) return;
    if (!from_s) from_s = live.time_s;
    pen.to({live.time_s - *from_s, std::max(kLowestShown_pct, live.mean(mouth_nitrogen(), 0.06))});
  };
  return {washout_frame(kEndFraction * kInAir_pct), follow, 0.06};
}

/// Each breath from where it began, so that the guide holds however the volume drifts.
Trace tidal_trace(const StudyContext& context) {
  Trace trace =
      sweep("Size of the breaths", "Breathed in (L)", {0, 1.6}, 30,
            [start_L = 0.0](const Live& live, const Step& step) mutable -> std::optional<double> {
              if (step.prompt.cue == Cue::off_mouthpiece) {
                start_L = live.volume_L;
                return std::nullopt;
              }
              if (!live.breaths.ends().empty()) start_L = live.breaths.ends().back().level_L;
              return std::max(0.0, start_L - live.volume_L);
            });
  if (const auto band = guided_breath_L(context))
    trace.frame.series = {{"Aim between", Series::Style::guide, {{0, band->from}}, true},
                          {"", Series::Style::guide, {{0, band->to}}, true}};
  return trace;
}

}  // namespace

Plot washout_frame(std::optional<double> target_pct) {
  Plot frame{.title = "Nitrogen at the mouth",
             .x_label = "Time on oxygen (s)",
             .y_label = "N2 (%)",
             .least = Extent{{0, 60}, {kLowestShown_pct, 100}},
             .y_log = true};
  if (target_pct) frame.series = {{"Target", Series::Style::guide, {{0, *target_pct}}, true}};
  return frame;
}

Procedure washout_procedure(const DeviceInfo& device, const StudyContext& context) {
  Step air = settle_on_air();
  Step washout = on_oxygen({.phase = "washout",
                            .text = "The oxygen is on: even breaths, and the lips sealed.",
                            .prompt = {Cue::breathe_normally},
                            .done = WashoutWatch(),
                            .longest_s = kLongestWashout_s,
                            .if_too_long = "Nitrogen did not reach its target in 15 minutes. Use "
                                           "the body box for these lungs."});
  if (const auto band = guided_breath_L(context)) {
    for (Step* step : {&air, &washout}) {
      step->prompt.target = static_cast<float>((band->from + band->to) / 2);
      step->text = phrase("{} Aim at {:.1f} to {:.1f} L.", step->text, band->from, band->to);
    }
  }
  Procedure procedure = before_oxygen(device);
  steps::append(procedure.steps,
                {air, washout, on_oxygen(steps::breathe_in_fully()),
                 steps::with(steps::breathe_out_fully(), {washout_valve()}), steps::recover(2)});
  return procedure;
}

std::vector<Trace> washout_traces(const StudyContext& context) {
  return {washout_trace(), tidal_trace(context)};
}

}  // namespace pftlab::nitrogen
