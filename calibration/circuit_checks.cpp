#include <fmt/core.h>

#include <cmath>

#include "calibration/check_parts.hpp"
#include "models/signal/fit.hpp"
#include "modules/toolkit/flushing.hpp"
#include "modules/toolkit/sensor_steps.hpp"

namespace pftlab::checks {
namespace {

constexpr float kLoad_kPa = 0.3F;
constexpr Tolerance kVolumeAccuracy{0.065, 0.035};  // ATS/ERS 2005, "Quality control"

Procedure with_empty_bell(const DeviceInfo& device) {
  if (device.outputs.has_all({Output::flush_valve, Output::blower}))
    return {.steps = {steps::flush(device)}};
  return {.steps = {instruct("Empty the spirometer, and close it.", {Cue::empty_bell})}};
}

Figure volume_error(const CheckData& data, std::size_t step, double added_L) {
  const double read_L = room_to_bell(data).back(bell_at(data, step) - bell_at(data, 0)).litres;
  return within(phrase("Error at {:g} L", added_L), 1000 * (read_L - added_L), "mL",
                1000 * kVolumeAccuracy.of(added_L), "ATS/ERS 2005, quality control")
      .of(read_L, added_L, "L");
}

int strokes_of_range(const Apparatus& apparatus) {
  return std::max(1, static_cast<int>(apparatus.bell_capacity_L / 1.25 / kSyringe_L));
}

int litres_of_range(const Apparatus& apparatus) {
  return std::min(8, static_cast<int>(apparatus.bell_capacity_L / 1.15));
}

}  // namespace

Procedure leak_procedure(const DeviceInfo& device) {
  const Prompt loaded{Cue::load_bell, kLoad_kPa};
  return thinned(on_the_bench(
      with_empty_bell(device), {Input::volume},
      {rest(), inject(kSyringe_L), rest(),
       instruct("Put the weight on the bell, for 0.3 kPa.", loaded),
       aiming(hold("Watching the bell for a minute.", 70, loaded), [](const Live& live) {
         const double lost_L = live.mean(Input::volume, 1, std::max(0.0, live.step_s - 10)) -
                               live.mean(Input::volume, 1);
         return std::vector{Aim{"The bell has lost", 1000 * lost_L, "mL", 0, 30}};
       })}));
}

CheckRecord judge_leak(const CheckData& data) {
  const Range span = data.step_span(4, 10);
  const double loss_L = data.mean_in("volume_L", {span.from, span.from + 2}) -
                        data.mean_in("volume_L", {span.to - 2, span.to});
  CheckRecord record{.figures = {{"Leak",
                                  1000 * 60 * loss_L / (span.to - span.from - 2),
                                  "mL/min",
                                  {-30, 30},
                                  "ATS/ERS 2005, quality control"},
                                 volume_error(data, 2, kSyringe_L)}};
  record.cause =
      record.figures[0].passed()
          ? "The spirometer's volume is off. Check the water level, then calibrate the bell."
          : "The circuit leaks. Check the hoses, the absorber's seal, the valves and the water "
            "level.";
  return record;
}

Procedure volume_linearity_procedure(const DeviceInfo& device) {
  std::vector<Step> series{rest()};
  for (int litre = 0; litre < litres_of_range(device.apparatus); ++litre)
    series.insert(series.end(), {inject(1), rest()});
  return thinned(on_the_bench(with_empty_bell(device), {Input::volume}, series));
}

CheckRecord judge_volume_linearity(const CheckData& data) {
  CheckRecord record{.cause =
                         "The spirometer's volume is not linear. Check the bell for dents, its "
                         "guide, and its transducer."};
  for (std::size_t litres = litres_of_range(data.apparatus); litres > 0; --litres)
    record.figures.push_back(volume_error(data, 2 * litres, litres));
  return record;
}

Procedure bell_procedure(const DeviceInfo& device) {
  std::vector<Step> series{rest()};
  for (int stroke = 0; stroke < strokes_of_range(device.apparatus); ++stroke)
    series.insert(series.end(), {inject(kSyringe_L), rest()});
  series.insert(series.end(),
                {with_empty_bell(device).steps.front(), rest(), inject(kSyringe_L), rest()});
  return thinned(on_the_bench(with_empty_bell(device), {Input::volume}, series));
}

CheckRecord judge_bell(const CheckData& data) {
  constexpr double kLargestGainError_pct = 20;
  const std::size_t strokes = strokes_of_range(data.apparatus);
  std::vector<double> read_L;
  std::vector<double> true_L;
  for (std::size_t stroke = 0; stroke <= strokes; ++stroke) {
    read_L.push_back(bell_at(data, 2 * stroke).litres);
    true_L.push_back(room_to_bell(data)({stroke * kSyringe_L}).litres);
  }
  const Line line = fit_line(read_L, true_L);
  Correction fit = correction_of(data, Input::volume);
  fit.gain *= line.slope;
  const SaturatedVolume fresh =
      (bell_at(data, 2 * strokes + 4) - bell_at(data, 2 * strokes + 2)) * line.slope;
  CheckRecord record{
      .figures = {within("Fresh stroke",
                         1000 * (room_to_bell(data).back(fresh).litres - kSyringe_L), "mL",
                         1000 * kVolumeAccuracy.of(kSyringe_L), "ECSC 1993, 3.5.1.7"),
                  within("Scatter about the fit", 1000 * line.residual_sd, "mL", 25, kOwnLimit),
                  against_wiring(fit.gain, kLargestGainError_pct)},
      .cause =
          "The strokes disagree, or the bell is too far off to be mended. Check for a leak, then "
          "the bell's transducer and the wiring's gain.",
      .remarks = {phrase("{:.3f} L in the bell read as {:.3f}. The fit is {:.4f} x the wiring's.",
                         true_L.back(), read_L.back() - read_L.front(), fit.gain)},
      .settings = {{std::string(kMoved), 100 * (line.slope - 1)}}};
  fit.store_line(record.settings, "volume");
  return record;
}

}  // namespace pftlab::checks
