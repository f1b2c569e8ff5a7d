#include "modules/single_breath/virtual_analyser.hpp"

#include <array>
#include <cmath>

#include "daq/virtual/bench.hpp"
#include "modules/single_breath/signals.hpp"

namespace pftlab::single_breath {
namespace {

using virtual_lab::Scene;

constexpr double kTestGas_pct = 10;
constexpr double kConductingAirways_L_per_kg = 0.002;
constexpr double kShortHold_s = 2;

class VirtualAnalyser : public virtual_lab::Instrument {
 public:
  Prompt obeyed(const Scene& scene) override {
    held_s_ = scene.prompt.cue == hold_ ? held_s_ + scene.step_s : 0;
    return held_s_ > kShortHold_s && scene.makes("short-hold") ? Prompt{Cue::breathe_out_fully}
                                                               : scene.prompt;
  }

  void step(const Scene& scene, PerInput<double>& truth) override {
    const bool on_test_gas = scene.prompt.cue == Cue::apply_test_gas;
    const double at_lips_pct = scene.patient != nullptr ? breathe(scene)
                               : on_test_gas            ? 100 * virtual_lab::kTestGas.tracer
                                                        : 0;
    truth[analyser_] = at_lips_pct * (scene.has("wet-sample-line") ? 0.9 : 1);
  }

 private:
  /// Gas moves through the mouthpiece and the airways as through a row of cells, and mixes only in
  /// that part of the lung which is ventilated.
  double breathe(const Scene& scene) {
    const virtual_lab::Breather& patient = *scene.patient;
    const bool supplied = scene.outputs.has(valve_) && !scene.has("no-test-gas");
    const double outside_pct = supplied ? kTestGas_pct : 0;
    has_had_gas_ = has_had_gas_ || supplied;
    if (!has_had_gas_) return 0;

    const double airways_L = kConductingAirways_L_per_kg * patient.body().weight_kg;
    const double cell_L = (airways_L + scene.apparatus.mouthpiece_dead_space_L) / cells_pct_.size();
    const double alveoli_L = patient.volume_L() - patient.body().trapped_L - airways_L;
    moved_L_ += patient.flow_L_s() * scene.step_s;
    for (; moved_L_ <= -cell_L; moved_L_ += cell_L) {
      // Several cells may enter in one step, and each into a lung that is still smaller.
      alveolar_pct_ +=
          (cells_pct_.back() - alveolar_pct_) * cell_L / (alveoli_L + moved_L_ + cell_L);
      std::shift_right(cells_pct_.begin(), cells_pct_.end(), 1);
      cells_pct_.front() = outside_pct;
    }
    for (; moved_L_ >= cell_L; moved_L_ -= cell_L) {
      std::shift_left(cells_pct_.begin(), cells_pct_.end(), 1);
      cells_pct_.back() = alveolar_pct_;
    }
    return patient.on_mouthpiece() ? cells_pct_.front() : outside_pct;
  }

  Input analyser_ = mouth_helium();
  Output valve_ = helium_mixture_valve();
  Cue hold_ = hold_test_gas();
  std::array<double, 12> cells_pct_{};  ///< From the lips inwards.
  double moved_L_ = 0;
  double alveolar_pct_ = 0;
  double held_s_ = 0;
  bool has_had_gas_ = false;
};

}  // namespace

virtual_lab::InstrumentInfo virtual_analyser() {
  return {.id = "mouth-helium",
          .sensors = {{mouth_helium(), {{-2, 18}, 0.01, 0.03}}},
          .outputs = {helium_mixture_valve()},
          .mistakes = {"short-hold"},
          .faults = {"no-test-gas", "wet-sample-line"},
          .make = [] { return std::make_unique<VirtualAnalyser>(); }};
}

}  // namespace pftlab::single_breath
