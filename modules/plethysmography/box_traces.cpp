#include "modules/plethysmography/box_traces.hpp"

#include <deque>

#include "models/signal/fit.hpp"
#include "models/signal/statistics.hpp"
#include "modules/plethysmography/signals.hpp"

namespace pftlab::plethysmography {
namespace {

Trace shutter_trace() {
  auto follow = [start_kPa = std::optional<double>()](const Live& live, const Step& step,
                                                      Pen& pen) mutable {
    if (!step.outputs.has(Output::shutter)) return start_kPa.reset();
    if (!start_kPa) {
      start_kPa = live.now[box_input()];
      pen.restart();
    }
    pen.to({1000 * (live.now[box_input()] - *start_kPa), live.now[Input::mouth]});
  };
  return {{.title = "Shutter",
           .x_label = "Box pressure (Pa)",
           .y_label = in_kPa("Mouth pressure"),
           .least = Extent{{-12, 12}, {-1.5, 1.5}}},
          follow};
}

Trace settling_trace() {
  return sweep("Box", "Pressure (Pa)", {-20, 40}, 60,
               [](const Live& live, const Step& /*step*/) { return 1000 * live.now[box_input()]; });
}

/// Draws the last breaths anew a few times a second. As in the analysis, what follows volume is the
/// warming of the air and not resistance, and is fitted away with the box's drift.
class ResistanceLoops {
 public:
  static constexpr double kEvery_s = 0.02;

  void operator()(const Live& live, const Step& step, Pen& pen) {
    if (!step.starts_recording || !live.gains.settings.find("box_L_per_kPa")) return;
    recent_.push_back(
        {live.time_s, live.mean(Input::flow, kSmoothed_s), live.volume_L,
         1000 * *live.gains.settings.find("box_L_per_kPa") * live.mean(box_input(), kSmoothed_s)});
    while (recent_.front().time_s < live.time_s - kShown_s) recent_.pop_front();
    if (live.time_s - recent_.front().time_s < kLeastFitted_s ||
        live.time_s - drawn_s_ < kRedrawn_s)
      return;
    drawn_s_ = live.time_s;
    draw(pen);
  }

 private:
  static constexpr double kSmoothed_s = 0.06;
  static constexpr double kShown_s = 10;
  static constexpr double kLeastFitted_s = 4;
  static constexpr double kRedrawn_s = 0.25;

  struct Reading {
    double time_s;
    double flow_L_s;
    double volume_L;
    double shift_mL;
  };

  std::vector<double> column(double Reading::*field) const {
    std::vector<double> values(recent_.size());
    std::ranges::transform(recent_, values.begin(), field);
    return values;
  }

  void draw(Pen& pen) const {
    const std::vector<double> flow = column(&Reading::flow_L_s);
    if (spread(flow) < 0.1) return;
    Columns columns{flow, column(&Reading::volume_L)};
    append_polynomial(columns, column(&Reading::time_s), 2);
    const LinearFit fit = fit_linear(columns, column(&Reading::shift_mL));
    pen.restart();
    for (std::size_t i = 0; i < flow.size(); ++i)
      pen.to({fit.residuals[i] + fit.coefficients[0] * flow[i], -flow[i]});
  }

  std::deque<Reading> recent_;
  double drawn_s_ = 0;
};

}  // namespace

std::vector<Trace> box_traces() {
  return {breathing_sweep(60),
          shutter_trace(),
          settling_trace(),
          {{.title = "Resistance",
            .x_label = "Shift volume (mL)",
            .y_label = "Inspiratory flow (L/s)",
            .least = Extent{{-10, 10}, {-0.8, 0.8}}},
           ResistanceLoops(),
           ResistanceLoops::kEvery_s}};
}

}  // namespace pftlab::plethysmography
