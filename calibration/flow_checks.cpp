#include <fmt/core.h>

#include <cmath>
#include <utility>

#include "calibration/check_parts.hpp"
#include "calibration/flow_calibration.hpp"
#include "models/signal/fit.hpp"
#include "models/signal/statistics.hpp"
#include "models/study/facts.hpp"
#include "modules/toolkit/common_steps.hpp"

namespace pftlab::checks {
namespace {

constexpr double kCheckLimit_pct = 3;
constexpr std::string_view kClause = "ATS/ERS 2019, table 3";
constexpr double kNotableSlope_pct = 2;
constexpr double kStill_L_s = 0.1;

/// Done once the piston has travelled there and back `cycles` times, and rests.
Step strokes(float peak_L_s, int cycles) {
  const auto done = [cycles, travelled_L = 0.0,
                     counted_L = std::optional<double>()](Live& live) mutable {
    if (std::abs(live.volume_L - counted_L.value_or(live.step_start_L)) > 0.05)
      travelled_L += std::abs(live.volume_L -
                              std::exchange(counted_L, live.volume_L).value_or(live.step_start_L));
    const double strokes_made = travelled_L / live.recording.required(fact::kSyringe);
    live.readouts.set("strokes", strokes_made);
    // Each stroke begins a new peak.
    if (const double flow_L_s = live.mean(Input::flow, 0.05); std::abs(flow_L_s) > kStill_L_s) {
      const double peak = live.readouts.find("peak_L_s").value_or(0);
      if (flow_L_s * peak <= 0 || std::abs(flow_L_s) > std::abs(peak))
        live.readouts.set("peak_L_s", flow_L_s);
    }
    return (strokes_made > 2 * cycles - 0.5 || live.operator_went_on) &&
           std::abs(live.volume_change_L(0.6)) < 0.01;
  };
  const Phrase text = phrase(
      "Push and pull the syringe from stop to stop {}, about {:.1f} s each way, with a pause "
      "between.",
      cycles == 1 ? "once" : phrase("{} times", cycles), 4.7 / peak_L_s);
  const auto aims = [peak_L_s, cycles](const Live& live) {
    return std::vector{Aim{"Peak flow", std::abs(live.readouts.find("peak_L_s").value_or(0)), "L/s",
                           peak_L_s, 0.25 * peak_L_s},
                       Aim{"Strokes", live.readouts.find("strokes").value_or(0), "", 2.0 * cycles}};
  };
  return aiming({"strokes",
                 text,
                 {Cue::stroke_syringe, peak_L_s},
                 done,
                 180,
                 "The strokes were not made in 3 minutes."},
                aims);
}

Procedure stroke_series(std::initializer_list<float> peaks_L_s, int cycles) {
  std::vector<Step> series{hold("Keep the syringe still.", 1.5)};
  for (const float peak : peaks_L_s) series.push_back(strokes(peak, cycles));
  return on_the_bench(
      {.steps = {instruct("Connect the syringe to the flow sensor, with its piston pulled out."),
                 steps::warm_sensor(), steps::zero_flow()}},
      {Input::flow}, series);
}

Phrase likely_cause(Samples peaks_L_s, Samples errors_pct) {
  const double across_pct = fit_line(peaks_L_s, errors_pct).slope * spread(peaks_L_s);
  if (std::abs(across_pct) > kNotableSlope_pct)
    return phrase(
        "The error changes by {:+.1f} % from slow to fast strokes, as with a fouled or wet screen. "
        "Clean it, then calibrate.",
        across_pct);
  if (std::abs(mean(errors_pct)) > spread(errors_pct))
    return phrase(
        "A gain error of {:+.1f} % at every flow. Check the syringe, then calibrate the flow "
        "sensor.",
        mean(errors_pct));
  return "The strokes disagree. Check the connection for a leak, and push the piston from stop to "
         "stop.";
}

}  // namespace

Procedure flow_procedure(const DeviceInfo& /*device*/) {
  return stroke_series({0.7F, 1.5F, 2.5F, 4, 6, 9, 12}, 1);
}
Procedure syringe_procedure(const DeviceInfo& /*device*/) { return stroke_series({1, 4, 9}, 1); }
Procedure flow_linearity_procedure(const DeviceInfo& /*device*/) {
  return stroke_series({1, 4, 9}, 3);
}

CheckRecord judge_flow(const CheckData& data) { return record_of(fit_flow(data.recording)); }

CheckRecord judge_syringe(const CheckData& data) {
  const FlowCurve curve =
      data.gains.flow.value_or(FlowCurve::linear(data.apparatus.flow_L_s_per_V));
  const double syringe_L = data.recording.required(fact::kSyringe);
  CheckRecord record;
  std::vector<double> peaks_L_s;
  std::vector<double> errors_pct;
  std::vector<Figure> each;
  for (const Stroke& stroke : find_strokes(data.recording).strokes) {
    if (!stroke.problem.empty()) {
      record.remarks.push_back(
          phrase("The stroke at {:.1f} s {}.", stroke.span_s.from, stroke.problem));
      continue;
    }
    peaks_L_s.push_back(stroke.peak_L_s(curve));
    errors_pct.push_back(100 * (stroke.volume_L(curve) / syringe_L - 1));
    each.push_back(
        within(phrase("{} at {:.1f} L/s", stroke.expiratory ? "Out" : "In", peaks_L_s.back()),
               errors_pct.back(), "%", kCheckLimit_pct, kClause)
            .of(stroke.volume_L(curve), syringe_L, "L"));
  }
  if (each.size() < 6 || largest(peaks_L_s) < 3 * smallest(peaks_L_s))
    throw data.recording.error(
        "the check needs six whole strokes, from slow to at least three times as fast");
  record.figures = {within("Mean error", mean(errors_pct), "%", kCheckLimit_pct, kClause)
                        .of(syringe_L * (1 + mean(errors_pct) / 100), syringe_L, "L")};
  record.figures.insert(record.figures.end(), each.begin(), each.end());
  record.cause = data.gains.flow ? likely_cause(peaks_L_s, errors_pct)
                                 : "The flow sensor has never been calibrated.";
  return record;
}

Procedure syringe_leak_procedure(const DeviceInfo& device) {
  const Input any = device.inputs.has(Input::flow) ? Input::flow : Input::volume;
  return on_the_bench(
      {}, {any},
      {instruct("Cap the syringe's outlet at half its volume."),
       hold("Press on the piston gently.", 60),
       ask("syringe_moved_L", "Let go. How far is the piston from where it started, in litres?",
           {0, 3})});
}

CheckRecord judge_syringe_leak(const CheckData& data) {
  return {.figures = {{"Lost in a minute",
                       1000 * data.key("syringe_moved_L"),
                       "mL",
                       {0, 30},
                       std::string(kOwnLimit),
                       false}},
          .cause =
              "The syringe leaks. Have it serviced, and repeat the checks that were made with it."};
}

}  // namespace pftlab::checks
