#include "modules/gas_transfer/virtual_transfer.hpp"
#include <cmath>
#include "modules/gas_transfer/signals.hpp"
#include "modules/gas_transfer/virtual_lung.hpp"

namespace pftlab::gas_transfer {
namespace {

using virtual_lab::Physiology;
using virtual_lab::Scene;

constexpr double kCylinderCo_pct = 0.3;
constexpr double kCylinderTracer_pct = 0.31;
constexpr double kPiston_L_s = 2.5;
constexpr double kRipple_L_s = 0.06;  // The heartbeat only stirs the gas at the mouthpiece.

double reached_by_gas_L(const Physiology& body, double chest_L) {
  return chest_L - body.trapped_L - conducting_airways_L(body);
}

/// As fast as the lungs begin to empty by themselves, and never a blast.
float brisk_flow_L_s(const Physiology& body) {
  double flow_L_s = 0;
  for (const auto& part : body.compartments) flow_L_s += part.size * body.vc_L() / part.emptying_s;
  return static_cast<float>(std::min({flow_L_s, 0.2 * body.vc_L() + 1.3, body.widest_flow_L_s}));
}

class VirtualTransfer : public virtual_lab::Instrument {
 public:
  Prompt obeyed(const Scene& scene) override {
    const Cue cue = scene.prompt.cue;
    cue_s_ = std::exchange(cue_, cue) == cue ? cue_s_ + scene.step_s : 0;
    if (cue == read_bag_ || cue == mixture_) return {};
    if (!has_had_gas_) return scene.prompt;
    const Physiology& body = scene.patient->body();
    if (scene.outputs.has(gas_valve_)) {
      has_stopped_ |= scene.makes("half-breath-of-gas") &&
                      scene.patient->volume_L() > body.rv_L + 0.25 * body.vc_L();
      if (has_stopped_) return {hold_};
      if (scene.makes("sips-the-gas"))
        return {Cue::breathe_in_fully, static_cast<float>(body.vc_L() / 5.6)};
    }
    if (cue == hold_ && cue_s_ > 2 && scene.makes("lets-go-early") &&
        !scene.outputs.has(hold_valve_))
      return {Cue::breathe_out_fully};
    if (cue == hold_ && cue_s_ > 3 && cue_s_ < 3.8 && scene.has("hold-valve-leak"))
      return {Cue::breathe_out_fully};
    if (cue == Cue::breathe_normally || cue == Cue::off_mouthpiece)
      has_stopped_ = has_held_ = false;
    has_held_ |= cue == hold_;
    if (cue == Cue::breathe_out_fully && has_held_)
      return {cue, scene.makes("dawdles-out") ? 0.17F : brisk_flow_L_s(body)};
    return scene.prompt;
  }

  void step(const Scene& scene, PerInput<double>& truth) override {
    const bool supplied = scene.outputs.has(gas_valve_);
    has_had_gas_ |= supplied || scene.prompt.cue == mixture_ || scene.prompt.cue == syringe_;
    if (!has_had_gas_) return;
    const double cylinder = scene.has("empty-transfer-cylinder") ? 0 : 1;
    const TestGases outside = supplied ? TestGases{cylinder, cylinder} : TestGases{};
    const double out_L = scene.patient != nullptr ? breathe(scene, outside, truth)
                                                  : move_piston(scene, outside, truth);
    const bool is_connected = scene.patient == nullptr || scene.patient->on_mouthpiece();
    if (out_L != 0 || !is_connected)
      at_analysers_ =
          out_L > -kRipple_L_s * scene.step_s && is_connected ? lung_.at_opening() : outside;
    if (supplied) bag_L_ = 0;
    if (scene.outputs.has(bag_valve_) && out_L > 0)
      bag_.blend(at_analysers_, out_L / (bag_L_ += out_L));
    if (scene.prompt.cue == read_bag_) at_analysers_ = bag_;
    if (scene.prompt.cue == mixture_)
      at_analysers_ = {cylinder * scene.prompt.target, cylinder * scene.prompt.target};
    sense(scene, truth);
  }

  std::optional<double> reference_reading(std::string_view key) override {
    if (key == "co_certified_pct") return kCylinderCo_pct;
    if (key == "tracer_certified_pct") return kCylinderTracer_pct;
    const auto asks_for = [&](const std::string& gas) {
      return key == "transfer_" + gas || key.starts_with(gas + "_air") ||
             key.starts_with(gas + "_gas") || key.starts_with(gas + "_diluted");
    };
    if (!asks_for("co") && !asks_for("tracer")) return std::nullopt;
    return std::round(1000 * (asks_for("co") ? shown_.co : shown_.tracer)) / 1000;
  }

 private:
  double breathe(const Scene& scene, const TestGases& outside, PerInput<double>& truth) {
    const Physiology& body = scene.patient->body();
    const bool is_shut = scene.outputs.has(hold_valve_) && !scene.has("hold-valve-leak");
    const double out_L = is_shut ? 0 : scene.patient->flow_L_s() * scene.step_s;
    lung_.move(out_L, conducting_airways_L(body) + apparatus_dead_space_L(scene.apparatus),
               spaces_of(body, scene.patient->volume_L() + out_L, out_L > 0), outside);
    // A litre holds this many millimoles of gas for each kPa.
    const double capacity = scene.room.density(virtual_lab::kBody_C, 0) / scene.room.pressure_kPa;
    // The conductance is the same at every volume, as Krogh took it, so emptier lungs clear faster.
    const double filled =
        reached_by_gas_L(body, scene.patient->volume_L()) / reached_by_gas_L(body, body.tlc_L);
    lung_.take_up_co(conductance_per_litre(body) / filled / 60 / capacity * scene.step_s);
    // The cylinder's gas is dry, so fewer litres of it hold the same gas.
    if (scene.outputs.has(gas_valve_) && out_L < 0)
      truth[Input::flow] *= 1 - scene.room.vapour() / scene.room.pressure_kPa;
    if (is_shut) {
      truth[Input::flow] = 0;
      truth[Input::mouth] = scene.makes("strains-in-hold") ? 4.6 : 0.8;
    }
    return out_L;
  }

  double move_piston(const Scene& scene, const TestGases& outside, PerInput<double>& truth) {
    if (scene.prompt.cue != syringe_) return piston_L_s_ = 0;
    const double wanted_L_s =
        std::clamp(4 * (syringe_L_ - scene.prompt.target), -kPiston_L_s, kPiston_L_s);
    virtual_lab::relax(piston_L_s_, wanted_L_s, scene.step_s, 0.05);
    const double out_L = piston_L_s_ * scene.step_s;
    lung_.move(out_L, apparatus_dead_space_L(scene.apparatus) + 0.02, {Space{syringe_L_ + 0.01, 1}},
               outside);
    syringe_L_ -= out_L;
    truth[Input::flow] += piston_L_s_;
    return out_L;
  }

  void sense(const Scene& scene, PerInput<double>& truth) {
    virtual_lab::relax(cell_.co, at_analysers_.co, scene.step_s,
                       scene.has("slow-co-analyser") ? 0.15 : 0);
    cell_.tracer = at_analysers_.tracer;
    const double bow = scene.has("nonlinear-co") ? 0.25 * cell_.co * (1 - cell_.co) : 0;
    shown_ = {kCylinderCo_pct * (cell_.co - bow) * (scene.has("co-gain") ? 1.08 : 1),
              kCylinderTracer_pct * cell_.tracer};
    truth[co_] = shown_.co;
    truth[tracer_] = shown_.tracer;
  }

  Input co_ = co_analyser();
  Input tracer_ = tracer_analyser();
  Output gas_valve_ = gas_valve();
  Output hold_valve_ = hold_valve();
  Output bag_valve_ = bag_valve();
  Cue hold_ = hold_cue();
  Cue read_bag_ = read_bag_cue();
  Cue syringe_ = syringe_cue();
  Cue mixture_ = mixture_cue();

  VirtualLung lung_;
  TestGases at_analysers_;
  TestGases cell_;
  TestGases shown_;  ///< In per cent.
  TestGases bag_;
  double bag_L_ = 0;
  double syringe_L_ = 0;
  double piston_L_s_ = 0;
  Cue cue_ = Cue::off_mouthpiece;
  double cue_s_ = 0;
  bool has_had_gas_ = false;
  bool has_stopped_ = false;
  bool has_held_ = false;
};

Values true_transfer(const Physiology& body) {
  const double va_L = reached_by_gas_L(body, body.tlc_L);
  const double tlco = conductance_per_litre(body) * va_L;
  // A millimole is 22.4 mL, and a kPa is 7.5006 mmHg.
  return {{"TLCO", tlco}, {"VA", va_L}, {"KCO", conductance_per_litre(body)}};
}

}  // namespace

virtual_lab::InstrumentInfo virtual_transfer() {
  const virtual_lab::Transducer analyser{{-0.05, 0.75}, 0.0002, 0.025, 0.2};
  return {.id = "gas-transfer",
          .sensors = {{co_analyser(), analyser}, {tracer_analyser(), analyser}},
          .outputs = {gas_valve(), hold_valve(), bag_valve()},
          .mistakes = {"half-breath-of-gas", "sips-the-gas", "strains-in-hold", "lets-go-early",
                       "dawdles-out"},
          .faults = {"empty-transfer-cylinder", "hold-valve-leak", "co-gain", "nonlinear-co",
                     "slow-co-analyser"},
          .make = [] { return std::make_unique<VirtualTransfer>(); },
          .truth = true_transfer};
}

}  // namespace pftlab::gas_transfer
