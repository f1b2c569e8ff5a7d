#include <cmath>
#include "daq/virtual/breather.hpp"
#include "modules/cough/cough_test.hpp"
#include "modules/cough/coughs.hpp"

namespace pftlab::cough {

namespace {

using virtual_lab::Physiology;

/// Invented: it goes with the vital capacity, and falls with narrow airways.
double true_cough_L_s(const Physiology& body) {
  return std::min(body.widest_flow_L_s, 2.3 * body.vc_L() / (1 + body.raw_kPa_s_L));
}

class VirtualCough : public virtual_lab::Instrument {
 public:
  void lead(const virtual_lab::Scene& scene, virtual_lab::Breather& patient) override {
    if (patient.cue() != cue_) return;
    if (patient.has_just_begun()) {
      since_s_ = 0;
      effort_ = 1 - std::abs(patient.chance().usual(0.025));
    }
    since_s_ += scene.step_s;
    // The glottis is shut while the pressure builds up.
    const double open_s = since_s_ - 0.2;
    const double rise_s = scene.makes("breathes-out-for-a-cough") ? 0.5 : 0.025;
    const double peak_L_s = effort_ * true_cough_L_s(patient.body()) * std::min(1.0, 0.15 / rise_s);
    patient.deviation.flow_L_s = peak_L_s * virtual_lab::rise(open_s, rise_s) *
                                 std::exp(-std::max(0.0, open_s - rise_s - 0.005) / 0.15);
  }

  void step(const virtual_lab::Scene& /*scene*/, PerInput<double>& /*truth*/) override {}

 private:
  Cue cue_ = cough_cue();
  double since_s_ = 0;
  double effort_ = 1;
};

}  // namespace

virtual_lab::InstrumentInfo virtual_cough() {
  return {.id = "cough",
          .mistakes = {"breathes-out-for-a-cough"},
          .make = [] { return std::make_unique<VirtualCough>(); },
          .truth =
              [](const Physiology& body) {
                return Values{{kPeakFlow, true_cough_L_s(body)}};
              }};
}

}  // namespace pftlab::cough
