#include "modules/nitrogen/virtual_washout.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <numbers>

#include "modules/nitrogen/signals.hpp"
#include "modules/nitrogen/virtual_lungs.hpp"

namespace pftlab::nitrogen {
namespace {

using virtual_lab::Scene;

constexpr double kSyringeAtRest_L = 2.04;
constexpr double kCertifiedPerNominal = 1.02;
constexpr double kWetLine_s = 0.08;
constexpr double kMishapAfter_s = 25;

// A row of stirred cells, from the valve inwards. Each is a share of its part's volume.
constexpr std::size_t kBeyondAnalyser = 5;
constexpr std::size_t kToLips = kBeyondAnalyser + 7;
constexpr std::size_t kCells = kToLips + 8;
constexpr double kLargestMove_L = 0.002;

/// Against the same gas with air's nitrogen, by Herning and Zipperer's rule.
double thicker(double pct, double co2) {
  const auto viscosity = [co2](double n2_pct) {
    const double inert = 5.30 * n2_pct / 98.8;
    const double oxygen = 5.66 * (1 - n2_pct / 98.8 - co2);
    return (17.96 * inert + 20.7 * oxygen + 15.0 * 6.63 * co2) / (inert + oxygen + 6.63 * co2);
  };
  return viscosity(pct) / viscosity(kInAir_pct);
}

class VirtualWashout : public virtual_lab::Instrument {
 public:
  VirtualWashout() { cells_pct_.fill(kInAir_pct); }

  Prompt obeyed(const Scene& scene) override {
    if (!lungs_) return scene.prompt;
    if (oxygen_s_ > kMishapAfter_s && scene.makes("stops-breathing"))
      return {cue_named("hold_still")};
    if (scene.prompt.cue == Cue::breathe_out_fully && scene.prompt.target > 0 &&
        scene.makes("hurried-breath"))
      return {scene.prompt.cue, 3 * scene.prompt.target};
    return scene.prompt;
  }

  void step(const Scene& scene, PerInput<double>& truth) override {
    oxygen_s_ = scene.outputs.has(valve_) ? oxygen_s_ + scene.step_s : 0;
    double pct =
        scene.prompt.cue == apply_ ? kCertifiedPerNominal * scene.prompt.target : kInAir_pct;
    if (scene.patient != nullptr)
      pct = breathe(scene, truth[Input::flow]);
    else if (scene.prompt.cue == pump_)
      pct = pump(scene, truth[Input::flow]);
    else
      pumped_turns_ = 0;
    truth[analyser_] = as_analysed(scene, pct);
  }

  std::optional<double> reference_reading(std::string_view key) override {
    if (key == "co2_retention") return 1;
    if (key == "syringe_rest_L") return kSyringeAtRest_L;
    for (const auto& [name, pct] :
         {std::pair("gas_40_n2_pct", 40), {"gas_10_n2_pct", 10}, {"gas_2_n2_pct", 2}}) {
      if (key == name) return kCertifiedPerNominal * pct;
    }
    return std::nullopt;
  }

 private:
  double supplied_pct(const Scene& scene) const {
    if (oxygen_s_ == 0 || scene.has("no-washout-oxygen")) return kInAir_pct;
    if (scene.has("nitrogen-in-supply")) return 100;
    return oxygen_s_ > kMishapAfter_s && scene.has("air-in-oxygen") ? 6 : 0;
  }

  void size_cells(const Scene& scene, double airways_L) {
    const double beyond_L = scene.apparatus.supply_dead_space_L.value_or(0.02);
    const double before_L = scene.apparatus.sampling_dead_space_L.value_or(0.035);
    for (std::size_t k = 0; k < kCells; ++k)
      cells_L_.at(k) = k < kBeyondAnalyser ? beyond_L / kBeyondAnalyser
                       : k < kToLips       ? before_L / (kToLips - kBeyondAnalyser)
                                           : airways_L / (kCells - kToLips);
  }

  /// Moves gas through the cells from `first` up to `end`, out of the lung if `litres` is positive.
  /// Returns the mean of what passed the analyser.
  template <typename Lung>
  double move(double litres, double outside_pct, std::size_t first, std::size_t end, Lung& lung) {
    const int parts = 1 + static_cast<int>(std::abs(litres) / kLargestMove_L);
    const double part_L = std::abs(litres) / parts;
    double passed = 0;
    for (int part = 0; part < parts; ++part) {
      passed += cells_pct_.at(litres > 0 ? kBeyondAnalyser : kBeyondAnalyser - 1) / parts;
      double entering = litres > 0 ? lung.give(part_L) : outside_pct;
      for (std::size_t i = first; i < end; ++i) {
        const std::size_t k = litres > 0 ? first + end - 1 - i : i;
        const double leaving = cells_pct_.at(k);
        cells_pct_.at(k) += (entering - leaving) * part_L / cells_L_.at(k);
        entering = leaving;
      }
      if (litres <= 0) lung.take(part_L, entering);
    }
    return passed;
  }

  double breathe(const Scene& scene, double& sensed_L_s) {
    const virtual_lab::Breather& patient = *scene.patient;
    if (!lungs_ && oxygen_s_ == 0) return kInAir_pct;
    const double litres = patient.flow_L_s() * scene.step_s;
    if (!lungs_) {
      const double airways_L = 0.14 * std::pow(patient.body().height_cm / 175, 2.5);
      size_cells(scene, airways_L);
      lungs_.emplace(patient.body(), patient.volume_L() + litres, airways_L);
    }
    lungs_->wait(scene.step_s);
    if (!patient.on_mouthpiece() || patient.bypasses_mouth()) {
      move(litres, kInAir_pct, kToLips, kCells, *lungs_);
      if (!patient.on_mouthpiece()) std::fill_n(cells_pct_.begin(), kToLips, kInAir_pct);
      return cells_pct_[kBeyondAnalyser];
    }
    const double pct = move(litres, supplied_pct(scene), 0, kCells, *lungs_);
    if (litres < 0) {
      double& at_lips = cells_pct_[kToLips];
      at_lips += (kInAir_pct - at_lips) *
                 std::min(1.0, -patient.leaking_share() * litres / cells_L_[kToLips]);
      // Oxygen is dry, so the same amount takes less room than the room's air.
      sensed_L_s *= 1 - (1 - pct / kInAir_pct) * scene.room.vapour() / scene.room.pressure_kPa;
    }
    sensed_L_s *= thicker(pct, litres > 0 ? 0.045 : 0);
    return pct;
  }

  double pump(const Scene& scene, double& sensed_L_s) {
    if (pumped_turns_ == 0) {
      size_cells(scene, 0);
      cells_pct_.fill(kInAir_pct);
      syringe_ = {};
    }
    const auto drawn_L = [&] { return (1 - std::cos(2 * std::numbers::pi * pumped_turns_)) / 2; };
    const double before_L = drawn_L();
    pumped_turns_ += scene.prompt.target * scene.step_s;
    const double litres = before_L - drawn_L();
    const double pct = move(litres, supplied_pct(scene), 0, kToLips, syringe_);
    sensed_L_s += litres / scene.step_s * thicker(pct, 0);
    return pct;
  }

  double as_analysed(const Scene& scene, double pct) {
    if (scene.faults.of_instruments.empty()) return pct;
    if (scene.has("wet-nitrogen-line")) {
      wet_line_.push_back(pct);
      while ((wet_line_.size() - 1.5) * scene.step_s > kWetLine_s) wet_line_.pop_front();
      pct = wet_line_.front();
    }
    if (scene.has("nonlinear-nitrogen")) pct *= 1 + 0.1 * (1 - pct / kInAir_pct);
    return scene.has("nitrogen-drift") ? 0.4 + 0.96 * pct : pct;
  }

  struct Syringe {
    double volume_L = kSyringeAtRest_L;
    double pct = kInAir_pct;

    void take(double litres, double entering_pct) {
      volume_L += litres;
      pct += (entering_pct - pct) * litres / volume_L;
    }
    double give(double litres) {
      volume_L -= litres;
      return pct;
    }
  };

  Input analyser_ = mouth_nitrogen();
  Output valve_ = washout_valve();
  Cue apply_ = apply_nitrogen();
  Cue pump_ = pump_syringe();
  std::array<double, kCells> cells_pct_{};
  std::array<double, kCells> cells_L_{};
  std::optional<UnevenLungs> lungs_;  ///< From the first oxygen on.
  Syringe syringe_;
  std::deque<double> wet_line_;
  double oxygen_s_ = 0;
  double pumped_turns_ = 0;
};

}  // namespace

virtual_lab::InstrumentInfo virtual_washout() {
  return {.id = "nitrogen",
          .sensors = {{mouth_nitrogen(),
                       {.range = {-5, 110}, .noise = 0.02, .lag_s = 0.015, .delay_s = 0.25}}},
          .outputs = {washout_valve()},
          .mistakes = {"stops-breathing", "hurried-breath"},
          .faults = {"no-washout-oxygen", "air-in-oxygen", "nitrogen-in-supply", "nitrogen-drift",
                     "nonlinear-nitrogen", "wet-nitrogen-line"},
          .make = [] { return std::make_unique<VirtualWashout>(); },
          .truth =
              [](const virtual_lab::Physiology& body) {
                const double closing_L = UnevenLungs::closing_capacity_L(body);
                return Values{{"CV", closing_L - body.rv_L}, {"CC", closing_L}};
              }};
}

}  // namespace pftlab::nitrogen
