#include "modules/muscles/virtual_muscles.hpp"

#include <cmath>
#include <numbers>

#include "modules/muscles/signals.hpp"

namespace pftlab::muscles {
namespace {

using virtual_lab::Physiology;
using virtual_lab::Scene;

constexpr double kReaction_s = 0.35;

/// What a perfect effort gives, in kPa.
struct Strength {
  std::string_view patient;
  double in_kPa;
  double out_kPa;
  double sniff_kPa;
};

Strength strength_of(const Physiology& body) {
  // Invented, as the patients are. A flat diaphragm pulls less, however sound it is.
  constexpr auto kStrengths = std::to_array<Strength>({{"healthy", 10.8, 14.2, 10.4},
                                                       {"copd", 6.4, 11.0, 5.9},
                                                       {"asthma", 8.6, 10.6, 8.3},
                                                       {"fibrosis", 7.4, 8.2, 7.8},
                                                       {"mixed", 8.1, 11.5, 7.6},
                                                       {"child", 6.8, 7.9, 8.2},
                                                       {"obese", 7.3, 9.4, 7.1},
                                                       {"emphysema", 4.3, 9.1, 4.0},
                                                       {"weak", 2.6, 3.4, 2.4}});
  const auto* found = std::ranges::find(kStrengths, body.id, &Strength::patient);
  return found == kStrengths.end() ? Strength{body.id, 8, 9.5, 8} : *found;
}

/// From 0 to 1, smoothly.
double ease(double time_s, double over_s) {
  return (1 - std::cos(std::numbers::pi * std::clamp(time_s / over_s, 0.0, 1.0))) / 2;
}

class VirtualMuscles : public virtual_lab::Instrument {
 public:
  Prompt obeyed(const Scene& scene) override {
    if (scene.prompt.cue == manometer_) return {};
    return scene.prompt.cue == sniff_ ? Prompt{Cue::breathe_normally} : scene.prompt;
  }

  void step(const Scene& scene, PerInput<double>& truth) override {
    const Cue cue = scene.prompt.cue;
    const bool is_effort =
        scene.patient != nullptr && (cue == pull_ || cue == push_ || cue == sniff_);
    cue_s_ = std::exchange(cue_, cue) == cue ? cue_s_ + scene.step_s : 0;
    if (is_effort && cue_s_ == 0) {
      // The breathing so far is all that differs from seed to seed.
      virtual_lab::Chance chance(static_cast<unsigned>(1e6 * scene.patient->volume_L()));
      willing_ = 1 - std::abs(chance.usual(0.025));
    }
    applied_kPa_ = cue == manometer_ ? scene.prompt.target : 0;
    const double wanted_kPa = !is_effort      ? applied_kPa_
                              : cue == sniff_ ? sniff_kPa(scene)
                                              : held_kPa(scene);
    virtual_lab::relax(pressure_kPa_, wanted_kPa, scene.step_s, cue == sniff_ ? 0 : 0.03);
    if (scene.outputs.has(valve_)) truth[Input::flow] = 0;
    const double read_kPa = pressure_kPa_ * (scene.has("muscle-gain") ? 1.08 : 1) + 0.04;
    truth[sensor_] = scene.has("muscle-saturates") ? std::clamp(read_kPa, -12.0, 12.0) : read_kPa;
  }

  std::optional<double> reference_reading(std::string_view key) override {
    return key.starts_with("manometer_") ? std::optional(applied_kPa_) : std::nullopt;
  }

 private:
  double held_kPa(const Scene& scene) const {
    const Physiology& body = scene.patient->body();
    const bool is_out = cue_ == push_;
    // A muscle is strongest where it is longest.
    const double from_best =
        (is_out ? body.tlc_L - scene.patient->volume_L() : scene.patient->volume_L() - body.rv_L) /
        body.vc_L();
    const double most_kPa = (is_out ? strength_of(body).out_kPa : -strength_of(body).in_kPa) *
                            (1 - from_best * from_best);
    const double time_s = cue_s_ - kReaction_s;
    const double overshoot = 0.15 * (ease(time_s - 0.1, 0.1) - ease(time_s - 0.2, 0.15));
    const double tiring = 1 - 0.03 * std::max(0.0, time_s - 1);
    const double held =
        ease(time_s, 0.2) - ease(time_s - (scene.makes("brief-effort") ? 0.6 : 2.2), 0.25);
    const bool leaks = scene.makes("lips-blow-open") || scene.has("muscle-valve-leak");
    return willing_ * most_kPa * (held * tiring + overshoot) *
           (leaks ? std::exp(-std::max(0.0, time_s - 0.2) / 0.9) : 1);
  }

  double sniff_kPa(const Scene& scene) const {
    const double half_s = scene.makes("slow-sniffs") ? 0.45 : 0.17;
    const double time_s = cue_s_ - kReaction_s;
    return -willing_ * strength_of(scene.patient->body()).sniff_kPa *
           (ease(time_s, half_s) - ease(time_s - half_s, half_s));
  }

  Input sensor_ = pressure_sensor();
  Output valve_ = effort_valve();
  Cue pull_ = pull_cue();
  Cue push_ = push_cue();
  Cue sniff_ = sniff_cue();
  Cue manometer_ = manometer_cue();

  Cue cue_ = Cue::off_mouthpiece;
  double cue_s_ = 0;
  double willing_ = 1;  ///< The share of their strength that the patient puts into this effort.
  double applied_kPa_ = 0;
  double pressure_kPa_ = 0;
};

Values true_pressures(const Physiology& body) {
  const Strength strength = strength_of(body);
  Values values;
  for (const auto& [index, kPa] : {std::pair("MIP", strength.in_kPa),
                                   {"MEP", strength.out_kPa},
                                   {"SNIP", strength.sniff_kPa}}) {
    values.set(index, kPa);
  }
  return values;
}

}  // namespace

virtual_lab::InstrumentInfo virtual_muscles() {
  return {.id = "muscles",
          .sensors = {{pressure_sensor(), {.range = {-30, 30}, .noise = 0.008}}},
          .outputs = {effort_valve()},
          .mistakes = {"brief-effort", "lips-blow-open", "slow-sniffs"},
          .faults = {"muscle-gain", "muscle-saturates", "muscle-valve-leak"},
          .make = [] { return std::make_unique<VirtualMuscles>(); },
          .truth = true_pressures};
}

}  // namespace pftlab::muscles
