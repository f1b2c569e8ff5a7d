#include "modules/spirometry/forced_traces.hpp"

#include <cmath>

#include "models/reference/references.hpp"
#include "modules/spirometry/live_volume.hpp"
#include "modules/spirometry/signals.hpp"

namespace pftlab::spirometry {
namespace {

constexpr double kUsualFvc_L = 4;
constexpr double kRestingShare = 0.65;  // Of the FVC, below full inspiration.
constexpr double kCurveBegun_L = 0.04;
constexpr double kPage_s = 7;

/// Where a blow stands. Until it begins, the lungs' level is only a guess.
class BlowWatch {
 public:
  explicit BlowWatch(double fvc_L) : resting_L_(kRestingShare * fvc_L) {}

  /// False while the patient is off the mouthpiece.
  bool follow(const Live& live, const Step& step, Pen& pen) {
    if (step.prompt.cue == Cue::off_mouthpiece) return false;
    volume_.follow(live);
    if (!full_L_) {
      full_L_ = volume_.litres() - resting_L_;
      zero_s_ = live.time_s;
    }
    if (step.prompt.cue != Cue::breathe_in_fully && step.prompt.cue != blast_out()) return true;
    if (!fullest_L_ || volume_.litres() < *fullest_L_) {
      fullest_L_ = volume_.litres();
      begun_ = false;
    }
    if (!begun_ && volume_.litres() - *fullest_L_ > kCurveBegun_L) {
      begun_ = true;
      full_L_ = fullest_L_;
      zero_s_ = live.time_s;
      pen.restart();
      pen.to({});
    }
    return true;
  }

  bool begun() const { return begun_; }
  double at_btps(double flow_L_s) const { return volume_.at_btps(flow_L_s); }
  double volume_L() const { return volume_.litres() - *full_L_; }
  double time_s(const Live& live) const { return live.time_s - zero_s_; }

 private:
  LiveVolume volume_;
  double resting_L_;
  std::optional<double> full_L_;
  std::optional<double> fullest_L_;
  double zero_s_ = 0;
  bool begun_ = false;
};

double flow_L_s(const Live& live) {
  constexpr double kSpan_s = 0.06;
  return live.device.inputs.has(Input::flow) ? live.now[Input::flow]
                                             : live.volume_change_L(kSpan_s + 0.02) / kSpan_s;
}

}  // namespace

double expected_fvc_L(const StudyContext& context) {
  if (const auto best_L = context.earlier.find("FVC")) return *best_L;
  return References().predicted_values({"FVC"}, context.subject).find("FVC").value_or(kUsualFvc_L);
}

std::vector<Trace> forced_traces(const StudyContext& context) {
  const double fvc_L = expected_fvc_L(context);
  auto loop = [blow = BlowWatch(fvc_L)](const Live& live, const Step& step, Pen& pen) mutable {
    if (blow.follow(live, step, pen)) pen.to({blow.volume_L(), blow.at_btps(flow_L_s(live))});
  };
  auto spirogram = [blow = BlowWatch(fvc_L), page = 0.0](const Live& live, const Step& step,
                                                         Pen& pen) mutable {
    if (!blow.follow(live, step, pen) || step.prompt.cue == Cue::breathe_in_fast) return;
    if (blow.begun()) return pen.to({blow.time_s(live), blow.volume_L()});
    if (const double now = std::floor(blow.time_s(live) / kPage_s); now != page) {
      page = now;
      pen.restart();
    }
    pen.to({std::fmod(blow.time_s(live), kPage_s), blow.volume_L()});
  };
  return {{{.kind = Plot::Kind::flow_volume,
            .title = "Flow-volume",
            .x_label = "Volume (L)",
            .y_label = "Flow (L/s)",
            .least = Extent{{-0.4, fvc_L}, {-1.4 * fvc_L, 2 * fvc_L}}},
           loop},
          {{.kind = Plot::Kind::volume_time,
            .title = "Volume-time",
            .x_label = "Time (s)",
            .y_label = "Volume (L)",
            .least = Extent{{0, kPage_s}, {0, fvc_L}}},
           spirogram}};
}

}  // namespace pftlab::spirometry
