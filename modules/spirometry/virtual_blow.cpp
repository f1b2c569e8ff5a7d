#include "modules/spirometry/virtual_blow.hpp"

#include <numbers>

#include "modules/spirometry/signals.hpp"

namespace pftlab::spirometry {
namespace {

using std::numbers::pi;
using virtual_lab::Breather;
using virtual_lab::Physiology;
using virtual_lab::rise;
using virtual_lab::Scene;

constexpr double kBlastRise_s = 0.06;

/// Half a sine between two times, and 0 outside them.
double hump(double time_s, double from_s, double to_s) {
  return time_s > from_s && time_s < to_s ? std::sin(pi * (time_s - from_s) / (to_s - from_s)) : 0;
}

/// Each compartment empties at its own pace, unless a narrow trachea holds them all back.
double let_out(const Physiology& body, std::array<double, 2>& left_L, double drive, double step_s) {
  const auto own_flow = [&](std::size_t k) {
    return left_L.at(k) / body.compartments.at(k).emptying_s;
  };
  const double free_flow = own_flow(0) + own_flow(1);
  const double passed =
      drive / std::pow(1 + std::pow(free_flow / body.widest_flow_L_s, 6), 1.0 / 6);
  for (std::size_t k = 0; k < left_L.size(); ++k) left_L.at(k) -= passed * own_flow(k) * step_s;
  return passed * free_flow;
}

Values perfect_blow(const Physiology& body) {
  constexpr double step_s = 0.001;
  std::array left_L{body.compartments[0].size * body.vc_L(),
                    body.compartments[1].size * body.vc_L()};
  Values values;
  // An instant start makes the first sample time zero.
  for (int ms = 1; ms <= 15000; ++ms) {
    let_out(body, left_L, 1, step_s);
    if (ms == 1000 || ms == 15000)
      values.set(ms == 1000 ? "FEV1" : "FVC", body.vc_L() - left_L[0] - left_L[1]);
  }
  values.set_ratio("FEV1_FVC", "FEV1", "FVC");
  return values;
}

class VirtualBlow : public virtual_lab::Instrument {
 public:
  void step(const Scene& /*scene*/, PerInput<double>& /*truth*/) override {}

  void lead(const Scene& scene, Breather& patient) override {
    if (patient.has_just_begun()) begin(scene, patient);
    if (patient.cue() == hard_)
      patient.deviation = {.is_rhythmic = true, .breath_s = 0.63, .top_L = top_L_};
    if (patient.cue() != blast_ && patient.cue() != keep_) return;
    blown_s_ += scene.step_s;
    patient.deviation.flow_L_s = forced_flow(scene, patient);
  }

 private:
  void begin(const Scene& scene, Breather& patient) {
    const Physiology& body = patient.body();
    if (patient.cue() == hard_) top_L_ = body.frc_L + 0.4 * perfect_blow(body).at("FEV1");
    if (patient.cue() == Cue::breathe_in_fully) {
      if (scene.makes("not-full")) patient.fall_short(0.15 * body.vc_L());
      if (scene.makes("half-hearted")) patient.fall_short(0.5 * (body.tlc_L - body.frc_L));
      if (scene.makes("no-blast")) patient.aim(body.frc_L + 1.5 * body.tidal_L, 2);
    }
    if (scene.makes("no-blast") && (patient.cue() == blast_ || patient.cue() == keep_))
      patient.aim(body.frc_L, 2.2);
    if (patient.cue() != blast_) return;
    blown_s_ = 0;
    effort_ =
        (scene.makes("weak-effort") ? 0.6 : 1) * (1 - std::abs(patient.chance().normal(0.012)));
    for (std::size_t k = 0; k < left_L_.size(); ++k)
      left_L_.at(k) = body.compartments.at(k).size * (patient.volume_L() - body.rv_L);
  }

  /// The share of the possible flow that the mistake lets through.
  double throttle(const Scene& scene) const {
    const double usual = rise(blown_s_, kBlastRise_s);
    if (scene.makes("hesitation"))
      return 0.2 * hump(blown_s_, 0, 0.7) + rise(blown_s_ - 0.7, kBlastRise_s);
    if (scene.makes("cough"))
      return usual - 0.95 * hump(blown_s_, 0.45, 0.57) + 0.8 * hump(blown_s_, 0.57, 0.69);
    if (scene.makes("glottis")) return blown_s_ < 0.7 ? usual : 0;
    if (scene.makes("tongue")) return usual * (blown_s_ > 0.25 && blown_s_ < 0.7 ? 0.15 : 1);
    return scene.makes("weak-effort") ? rise(blown_s_, 0.4) : usual;
  }

  double forced_flow(const Scene& scene, Breather& patient) {
    const Physiology& body = patient.body();
    const bool has_stopped = scene.makes("early-stop") && blown_s_ > 1.3;
    if (has_stopped && (blown_s_ - scene.step_s <= 1.3 || patient.has_just_begun()))
      patient.aim(body.tlc_L - 0.1, 1.5);
    if (has_stopped || scene.makes("no-blast")) return patient.glide(scene.step_s);
    if (!scene.makes("extra-breath") || blown_s_ <= 1.6 || blown_s_ >= 2.2)
      return let_out(body, left_L_, effort_ * throttle(scene), scene.step_s);
    const double sniff_L_s = 0.35 * body.vc_L();
    patient.deviation.bypasses = true;
    left_L_[0] += sniff_L_s * scene.step_s;
    return -sniff_L_s;
  }

  Cue blast_ = blast_out();
  Cue keep_ = keep_blowing();
  Cue hard_ = breathe_hard();
  std::array<double, 2> left_L_{};  ///< Above RV, in each compartment.
  double effort_ = 1;
  double blown_s_ = 0;
  double top_L_ = 0;
};

}  // namespace

virtual_lab::InstrumentInfo virtual_blower() {
  return {.id = "forced-blow",
          .mistakes = {"hesitation", "cough", "glottis", "early-stop", "not-full", "weak-effort",
                       "extra-breath", "tongue", "half-hearted", "no-blast"},
          .make = [] { return std::make_unique<VirtualBlow>(); },
          .truth = perfect_blow};
}

}  // namespace pftlab::spirometry
