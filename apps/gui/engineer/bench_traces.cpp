#include "apps/gui/engineer/bench_traces.hpp"

#include <fmt/core.h>

#include "apps/gui/core/translation.hpp"

namespace pftlab {
namespace {

constexpr double kTargetShare = 0.25;

}  // namespace

Trace input_sweep(Input input, double page_s) {
  const InputInfo& info = info_of(input);
  return sweep(label_of(info.label).toStdString(),
               std::string(input == Input::flow ? "L/s" : info.unit),
               info.usual.value_or(info.plausible), page_s,
               [input](const Live& live, const Step& /*step*/) { return live.now[input]; });
}

std::vector<Trace> bench_traces(const Procedure& procedure) {
  std::vector<Trace> traces;
  for (const InputInfo& info : known_inputs()) {
    if (!procedure.recorded.has(info.input) || traces.size() == 2) continue;
    const bool is_fast = info.follows_breathing && info.input != Input::volume;
    traces.push_back(input_sweep(info.input, is_fast ? 20 : 120));
  }
  return traces;
}

void add_stroke_target(Plot& plot, const Step& step) {
  plot.series.clear();
  if (step.prompt.cue != Cue::stroke_syringe) return;
  const double peak_L_s = step.prompt.target;
  const std::string label = worded("Aim for {:g} L/s at the peak", peak_L_s);
  for (const double level :
       {-1 - kTargetShare, -1 + kTargetShare, 1 - kTargetShare, 1 + kTargetShare}) {
    plot.series.push_back({label,
                           Series::Style::post,
                           {{0, level * peak_L_s}, {plot.least->x.to, level * peak_L_s}}});
  }
}

}  // namespace pftlab
