#include <complex>
#include <numbers>
#include "daq/virtual/breather.hpp"
#include "daq/virtual/faults.hpp"
#include "modules/oscillometry/signals.hpp"
#include "modules/oscillometry/wave_test.hpp"

namespace pftlab::oscillometry {

namespace {

using virtual_lab::Physiology;
using virtual_lab::Scene;
using Impedance = std::complex<double>;

constexpr double kVirtualFilter = 0.03;
constexpr double kSpeakerResistance = 0.1;
constexpr double kInertance = 0.001;
constexpr double kLipsResistance = 0.15;

/// A central airway, and two regions that each have their own airway and stiffness.
Impedance lung_impedance(const Physiology& body, double hertz, bool breathes_out) {
  const Impedance turning(0, 2 * std::numbers::pi * hertz);
  const double elastance = 9 / (body.frc_L - body.rv_L / 2 + 0.5) / std::sqrt(body.vc_L() / 4);
  const double narrowed =
      std::max(0.0, body.compartments[1].emptying_s - 1.2) * body.compartments[1].size;
  // Trapped gas marks the airways that collapse even in a quiet breath out.
  const double choked = breathes_out ? 1 + 3 * body.trapped_L : 1;
  const Impedance periphery = 1.0 / (1.0 / (0.05 + 0.12 * narrowed * choked + elastance / turning) +
                                     turning * 0.035 / std::sqrt(choked));
  return 0.16 + 0.3 * body.raw_kPa_s_L + turning * kInertance + periphery;
}

class VirtualOscillometer : public virtual_lab::Instrument {
 public:
  Prompt obeyed(const Scene& scene) override {
    return scene.prompt.cue == cheeks_ ? Prompt{Cue::breathe_normally}
           : scene.prompt.cue == load_ ? Prompt()
                                       : scene.prompt;
  }

  void lead(const Scene& scene, virtual_lab::Breather& patient) override {
    if (scene.outputs.has(speaker_) && scene.makes("swallows-often") &&
        std::fmod(sounded_s_, 4) < 0.8)
      patient.deviation.flow_L_s = 0;
  }

  void step(const Scene& scene, PerInput<double>& truth) override {
    truth[sensor_] = 0.04 * truth[Input::flow];
    if (!scene.outputs.has(speaker_)) return;
    sounded_s_ += scene.step_s;

    const double loudness = scene.has("loudspeaker-too-loud") ? 12
                            : scene.has("loudspeaker-silent") ? 0
                                                              : 1;
    for (std::size_t k = 0; k < kTones_Hz.size(); ++k) {
      const double hertz = kTones_Hz.at(k);
      const Impedance load = load_of(scene, hertz);
      const Impedance inflow =
          std::polar(loudness * 0.045 * std::pow(hertz, -0.3),
                     2 * std::numbers::pi * hertz * sounded_s_ - 0.35 * k * (k + 1)) /
          (load + kSpeakerResistance);
      truth[Input::flow] -= inflow.real();
      truth[sensor_] += (inflow * load).real() * (scene.has("oscillation-gain") ? 1.15 : 1);
    }
  }

  std::optional<double> reference_reading(std::string_view key) override {
    return key == "test_load_kPa_s_L" ? std::optional(1.5) : std::nullopt;
  }

 private:
  Impedance load_of(const Scene& scene, double hertz) const {
    if (scene.patient == nullptr || !scene.patient->on_mouthpiece())
      return scene.prompt.cue == load_ ? scene.prompt.target : 0.02;
    // A shut throat leaves only the cheeks.
    if (std::abs(scene.patient->flow_L_s()) < 1e-9) return Impedance(1.2, -16 / hertz);
    const Impedance lung =
        lung_impedance(scene.patient->body(), hertz, scene.patient->flow_L_s() > 0);
    const bool leaks = scene.makes("lips-open-to-the-waves") && sounded_s_ > 4;
    return kVirtualFilter + (leaks ? 1.0 / (1.0 / lung + 1 / kLipsResistance) : lung);
  }

  Input sensor_ = wave_sensor();
  Output speaker_ = loudspeaker();
  Cue cheeks_ = cheeks_cue();
  Cue load_ = load_cue();
  double sounded_s_ = 0;
};

Values true_impedance(const Physiology& body) {
  const auto mean_at = [&](double hertz) {
    return 0.45 * lung_impedance(body, hertz, false) + 0.55 * lung_impedance(body, hertz, true);
  };
  return {{"R5", mean_at(5).real()}, {"X5", mean_at(5).imag()}, {"R19", mean_at(19).real()}};
}

}  // namespace

virtual_lab::InstrumentInfo virtual_oscillometer() {
  return {
      .id = "oscillometer",
      .sensors = {{wave_sensor(), {.range = {-2, 2}, .noise = 0.0005}}},
      .outputs = {loudspeaker()},
      .mistakes = {"swallows-often", "lips-open-to-the-waves"},
      .faults = {"loudspeaker-too-loud", "loudspeaker-silent", "oscillation-gain"},
      .make = [] { return std::make_unique<VirtualOscillometer>(); },
      .truth = true_impedance,
      .describe = [](const virtual_lab::RigPlan&,
                     Apparatus& apparatus) { apparatus.added.set(kFilter.key, kVirtualFilter); }};
}

}  // namespace pftlab::oscillometry
