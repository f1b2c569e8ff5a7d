#include "modules/gas_transfer/transfer_plots.hpp"
#include <fmt/core.h>
#include "models/signal/filters.hpp"
#include "modules/gas_transfer/measurement.hpp"
#include "modules/gas_transfer/transfer_procedure.hpp"
#include "modules/toolkit/spirogram.hpp"

namespace pftlab::gas_transfer {
namespace {

Plot volume_plot(const Recording& recording, const Measurement& found) {
  const Signal volume = found.breath ? found.breath->volume : read_spirogram(recording).volume;
  const double origin_s = found.breath ? found.breath->zero_s : 0;
  const double empty_L = volume.at(found.breath ? found.breath->empty_s : 0);
  const auto curve = [&](double from_s, double to_s) {
    std::vector<Point> points =
        time_points(volume, std::max(from_s, 0.0), std::min(to_s, volume.duration_s()));
    for (Point& point : points) point = {point.x - origin_s, empty_L - point.y};
    return points;
  };
  Plot plot{.x_label = "Time (s)",
            .y_label = "Volume (L)",
            .series = {{.points = curve(origin_s - 5, found.breath ? found.breath->end_s + 1
                                                                   : volume.duration_s())}},
            .time_origin_s = origin_s};
  if (found.outcome != Measurement::Outcome::measured) return plot;
  const Range sample_s = found.window_s();
  mark_at(plot, (sample_s.from + sample_s.to) / 2 - origin_s, "sample");
  mark_at(plot, found.breath->hold_start_s() - origin_s, "hold starts");
  return plot;
}

Plot gas_plot(const Measurement& found) {
  const HeldBreath& breath = *found.breath;
  const auto curve = [&](const Signal& gas) {
    std::vector<Point> points = loop_points(breath.volume, smoothed(gas, 0.03), breath.release_s,
                                            breath.time_expired(0.97 * breath.expired_L()));
    for (Point& point : points)
      point = {point.x - breath.volume.at(breath.release_s), 100 * point.y};
    return points;
  };
  Plot plot{.x_label = "Breathed out (L)",
            .y_label = "Of the inspired gas (%)",
            .series = {{"Tracer", Series::Style::main, curve(*found.tracer)},
                       {"CO", Series::Style::post, curve(*found.co)}},
            .least = Extent{{0, 1}, {0, 100}}};
  if (found.outcome != Measurement::Outcome::measured) return plot;
  const double gap_L = kSmallestSample_L + 0.001;
  const auto [from_L, to_L] = found.window_L;
  plot.handles = {
      {"sample_from", "Sample from", "sample_from_L", from_L, {0, std::max(from_L, to_L - gap_L)}},
      {"sample_to",
       "Sample to",
       "sample_to_L",
       to_L,
       {std::min(to_L, from_L + gap_L), std::max(to_L, breath.expired_L() - 0.001)}}};
  return plot;
}

}  // namespace

std::vector<Plot> transfer_plots(const TestResult& result, std::span<const Recording> recordings) {
  std::vector<Plot> plots;
  for (std::size_t k = 0; k < result.trials.size(); ++k) {
    const Recording& recording = recordings[result.trials[k].recording];
    Trial again;
    const Measurement found = measure(recording, again);
    const auto add = [&](Plot plot, const Phrase& title) {
      plot.title = title;
      plot.trial = k;
      plots.push_back(std::move(plot));
    };
    const auto grade =
        static_cast<char>('A' + result.trials[k].marks.find("grade").value_or('F' - 'A'));
    Plot breath = volume_plot(recording, found);
    if (const Values& values = result.trials[k].values;
        values.has("VI") && values.find("VI_VC") > 0)
      breath.series.push_back(line_to_pass(values.at("VI") / values.at("VI_VC")));
    add(std::move(breath), phrase("Breath {}, grade {}", k + 1, grade));
    if (found.tracer) add(gas_plot(found), phrase("Gases of breath {}", k + 1));
  }
  return plots;
}

}  // namespace pftlab::gas_transfer
