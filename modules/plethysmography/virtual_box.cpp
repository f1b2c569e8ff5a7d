#include "modules/plethysmography/virtual_box.hpp"

#include <numbers>

#include "modules/plethysmography/signals.hpp"

namespace pftlab::plethysmography {
namespace {

using virtual_lab::Scene;

constexpr double kTurn = 2 * std::numbers::pi;
constexpr double kVirtualLeak_s = 20;
constexpr double kVirtualVent_s = 0.2;
constexpr double kVirtualStroke_L = 0.05;
constexpr double kVirtualFlask_L = 3.6;
constexpr double kWarmingOfInspiredAir = 0.07;
constexpr double kShakeImpedance_kPa_s_L = 0.5;

class VirtualBox : public virtual_lab::Instrument {
 public:
  void lead(const Scene& scene, virtual_lab::Breather& patient) override {
    virtual_lab::Deviation& deviation = patient.deviation;
    const virtual_lab::Physiology& body = patient.body();
    const bool is_shut = scene.outputs.has(Output::shutter);
    shut_s_ = is_shut ? shut_s_ + scene.step_s : 0;
    open_s_ = is_shut ? 0 : open_s_ + scene.step_s;
    if (patient.cue() == pant_) deviation.efforts_Hz = scene.prompt.target;
    if (scene.makes("fast-panting")) deviation.efforts_Hz = 2.6;
    if (scene.makes("slow-panting")) deviation.efforts_Hz = 0.4;
    if (scene.makes("loose-cheeks")) deviation.cheeks_lag_s = 0.12;
    if (scene.makes("glottis-panting")) deviation.glottis_is_shut = shut_s_ > 1.2;
    if (scene.makes("rapid-breathing"))
      deviation = {.breath_s = 1.5,
                   .raised_L = 0.15 * (body.tlc_L - body.frc_L),
                   .efforts_Hz = deviation.efforts_Hz};
    if (scene.makes("air-past-lips") && open_s_ < 2)
      deviation.bypasses = patient.flow_L_s() < 0 && patient.volume_L() < body.frc_L + 0.6;
  }

  void step(const Scene& scene, PerInput<double>& truth) override {
    double expansion_L = swept_on_the_bench_L(scene, truth);
    double air_L = volume_L_;
    double warming_kPa_s = 0;
    if (scene.patient != nullptr) {
      expansion_L += chest_expansion_L(scene);
      air_L = (air_L - scene.patient->body().weight_kg / 1.07) / scene.day.body_gain;
      warming_kPa_s = 0.0003 + 0.004 * std::exp(-sealed_s_ / 15);
    }
    const bool sealed = scene.outputs.has(vent_);  // By its door alone, where there is no vent.
    sealed_s_ = sealed ? sealed_s_ + scene.step_s : 0;
    box_kPa_ +=
        1.4 * scene.room.pressure_kPa / air_L * (expansion_L - expansion_L_.value_or(expansion_L)) +
        warming_kPa_s * scene.step_s;
    expansion_L_ = expansion_L;
    virtual_lab::relax(
        box_kPa_, 0, scene.step_s,
        !sealed ? kVirtualVent_s : kVirtualLeak_s / (scene.has("door-leak") ? 5 : 1));
    truth[box_] = box_kPa_;
  }

  std::optional<double> reference_reading(std::string_view key) override {
    return key == "flask_L" ? std::optional(kVirtualFlask_L) : std::nullopt;
  }

 private:
  double chest_expansion_L(const Scene& scene) const {
    static const double body_vapour_kPa = virtual_lab::vapour_kPa(virtual_lab::kBody_C);
    const virtual_lab::Breather& chest = *scene.patient;
    const double gas_L =
        chest.volume_L() +
        (shut_s_ > 0 ? scene.apparatus.mouthpiece_dead_space_L + scene.day.dead_space_L : 0);
    const double dry_kPa = scene.room.pressure_kPa - body_vapour_kPa;
    const double alveolar_kPa =
        chest.alveolar_kPa() + scene.apparatus.resistance_kPa_s_L * chest.flow_L_s();
    return gas_L * (dry_kPa / (dry_kPa + alveolar_kPa) - 1) +
           kWarmingOfInspiredAir * chest.volume_L();
  }

  /// Into the box's air, by the pump, the flask's bulb or a loudspeaker.
  double swept_on_the_bench_L(const Scene& scene, PerInput<double>& truth) {
    const bool squeezes = scene.prompt.cue == squeeze_ && scene.outputs.has(Output::shutter);
    const double omega = kTurn * scene.prompt.target;
    time_s_ += scene.step_s;
    swept_s_ = squeezes || scene.prompt.cue == shake_ ? swept_s_ + scene.step_s : 0;
    if (scene.outputs.has(pump_))
      pump_turns_ +=
          scene.step_s * (1 + (scene.rig.by_hand.has(pump_) ? 0.15 * std::sin(time_s_ / 1.3) : 0));
    const double swept_L = swept_s_ > 0 ? (squeezes ? 0.03 : 0.01) * std::sin(omega * swept_s_) : 0;
    if (squeezes) {
      // Copper wool keeps the flask's gas at one temperature, so P V stays the same.
      truth[Input::mouth] = -scene.room.pressure_kPa * swept_L /
                            (kVirtualFlask_L + scene.apparatus.mouthpiece_dead_space_L + swept_L);
    } else if (swept_s_ > 0) {
      // The loudspeaker pumps room air into the box through the flow sensor and the mouthpiece.
      truth[Input::flow] = 0.01 * omega * std::cos(omega * swept_s_);
      truth[Input::mouth] = kShakeImpedance_kPa_s_L * truth[Input::flow];
    }
    return swept_L - kVirtualStroke_L / 2 * std::cos(kTurn * pump_turns_);
  }

  Input box_ = box_input();
  Output vent_ = vent_output();
  Output pump_ = pump_output();
  Cue pant_ = pant_cue();
  Cue squeeze_ = squeeze_flask();
  Cue shake_ = shake_box();
  double volume_L_ = box_volume().usual;
  double box_kPa_ = 0;
  std::optional<double> expansion_L_;
  double time_s_ = 0;
  double sealed_s_ = 0;
  double swept_s_ = 0;
  double pump_turns_ = 0;
  double shut_s_ = 0;
  double open_s_ = 1e9;
};

void spoil_box(std::string_view fault, virtual_lab::Faults& faults) {
  if (fault == "late-channel") faults.late_s[box_input()] = 0.02;
  if (fault == "week-of-drift") faults.drift[box_input()] = {-0.03};
}

}  // namespace

virtual_lab::InstrumentInfo virtual_box() {
  return {.id = "body-box",
          .sensors = {{box_input(), {{-0.25, 0.25}, 1.5e-5}}},
          .outputs = {vent_output(), pump_output()},
          .mistakes = {"fast-panting", "loose-cheeks", "glottis-panting", "slow-panting",
                       "rapid-breathing", "air-past-lips"},
          .faults = {"door-leak", "late-channel"},
          .make = [] { return std::make_unique<VirtualBox>(); },
          .spoil = spoil_box,
          .describe =
              [](const virtual_lab::RigPlan& /*rig*/, Apparatus& apparatus) {
                apparatus.added.set(pump_stroke().name, kVirtualStroke_L);
              },
          .rigs = {{.id = "no-watchdog",
                    .by_hand = {Output::heartbeat, vent_output(), pump_output()}}}};
}

}  // namespace pftlab::plethysmography
