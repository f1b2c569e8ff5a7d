#include "modules/helium/virtual_meter.hpp"

#include "daq/virtual/bench.hpp"
#include "modules/helium/signals.hpp"

namespace pftlab::helium {
namespace {

using virtual_lab::Scene;

constexpr double kSupply_L_min = 3;
constexpr double kByHand_L_s = 1;
constexpr double kVirtualDivision_pct = 0.02;
constexpr double kOxygenAsHelium = (1.83 - 1.71) / (11.04 - 1.71);  // ECSC 1993, table 13

class VirtualMeter : public virtual_lab::Instrument {
 public:
  Prompt obeyed(const Scene& scene) override {
    return scene.prompt.cue == add_helium() ? Prompt() : scene.prompt;
  }

  void lead(const Scene& scene, virtual_lab::Breather& patient) override {
    virtual_lab::Deviation& deviation = patient.deviation;
    const int breath = patient.breaths();
    if (scene.makes("sigh")) deviation.sighs = (breath + 1) % 12 == 9;
    if (scene.makes("mouth-off")) deviation.bypasses = breath == 18 && patient.is_breathing_out();
    if (scene.makes("lip-leak")) deviation.leaking_share = 0.03;
    if (scene.makes("loose-lips") && (breath == 24 || breath == 25)) deviation.leaking_share = 0.5;
  }

  void step(const Scene& scene, PerInput<double>& truth) override {
    supply(scene);
    if (scene.lungs != nullptr && scene.rig.has_effect("helium-uptake"))
      scene.lungs->dissolve_tracer(scene.step_s,
                                   scene.room.saturated_density(virtual_lab::kBody_C));
    double helium_pct = 100 * scene.at_analysers.tracer;
    if (scene.rig.has_effect("meter-senses-oxygen"))
      helium_pct += 100 * kOxygenAsHelium * (scene.at_analysers.o2 - virtual_lab::Mixture().o2);
    // The meter's shortfall at full scale, as a share.
    const double bow = scene.has("nonlinear-helium") ? 0.08 : scene.has("week-of-drift") ? 0.02 : 0;
    truth[meter_] = bow == 0 ? helium_pct
                             : helium_pct * (1 - bow * std::min(2.0, std::pow(helium_pct / 10, 4)));
    shown_pct_ = scene.read[meter_];
  }

  std::optional<double> reference_reading(std::string_view key) override {
    if (key == "helium")
      return kVirtualDivision_pct * std::round(shown_pct_ / kVirtualDivision_pct);
    return key.starts_with("test_gas_helium_pct")
               ? std::optional(100 * virtual_lab::kTestGas.tracer)
               : std::nullopt;
  }

 private:
  void supply(const Scene& scene) {
    // A technician's dose is never quite what was asked for.
    if (std::exchange(cue_, scene.prompt.cue) != by_hand_ && scene.prompt.cue == by_hand_)
      left_to_add_L_ = 1.01 * scene.prompt.target;
    double added_L = std::min(left_to_add_L_, kByHand_L_s * scene.step_s);
    left_to_add_L_ -= added_L;
    if (scene.outputs.without(scene.rig.by_hand).has(valve_))
      added_L += kSupply_L_min / 60 * scene.step_s;
    if (added_L > 0) scene.circuit.add_dry({1, 0, 0}, added_L);
  }

  Input meter_ = meter_input();
  Output valve_ = helium_valve();
  Cue by_hand_ = add_helium();
  Cue cue_ = Cue::off_mouthpiece;
  double left_to_add_L_ = 0;
  double shown_pct_ = 0;
};

void spoil_meter(std::string_view fault, virtual_lab::Faults& faults) {
  if (fault == "helium-drift") faults.drift[meter_input()] = {0.04, 0.25};
  if (fault == "week-of-drift") faults.drift[meter_input()] = {0.03, 0.15};
}

void describe_meter(const virtual_lab::RigPlan& rig, Apparatus& apparatus) {
  apparatus.added.set(kMeterDivision.name, kVirtualDivision_pct);
  if (rig.has_effect("meter-senses-oxygen")) apparatus.added.set(per_oxygen().name, 0.013);
  if (rig.has_effect("helium-uptake")) apparatus.added.set(kCorrectsUptake.name, 1);
}

}  // namespace

virtual_lab::InstrumentInfo virtual_meter() {
  using virtual_lab::manual_rig;
  const Inputs meter{meter_input()};
  return {.id = "helium-meter",
          .sensors = {{meter_input(), {{-2, 18}, 0.004, 2}}},
          .outputs = {helium_valve()},
          .mistakes = {"sigh", "lip-leak", "mouth-off", "loose-lips"},
          .faults = {"nonlinear-helium", "helium-drift"},
          .make = [] { return std::make_unique<VirtualMeter>(); },
          .spoil = spoil_meter,
          .describe = describe_meter,
          .rigs = {manual_rig("manual-helium", meter), manual_rig("typed-helium", meter, meter),
                   manual_rig("paper-helium", meter, {Input::volume})}};
}

}  // namespace pftlab::helium
