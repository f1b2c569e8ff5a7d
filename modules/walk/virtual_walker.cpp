#include <cmath>
#include "daq/virtual/breather.hpp"
#include "modules/walk/facts.hpp"
#include "modules/walk/walk_test.hpp"
#include "modules/walk/walk_trial.hpp"

namespace pftlab::walk {

namespace {

using virtual_lab::Physiology;
using virtual_lab::Scene;

/// Invented, as the patients are.
struct Stamina {
  std::string_view patient;
  double distance_m;
  double rest_pct;
  double nadir_pct;
};

Stamina stamina_of(const Physiology& body) {
  constexpr auto kStaminas = std::to_array<Stamina>({{"copd", 355, 94, 88},
                                                     {"asthma", 590, 98, 97},
                                                     {"fibrosis", 385, 95, 85},
                                                     {"mixed", 340, 94, 90},
                                                     {"obese", 330, 95, 93},
                                                     {"emphysema", 215, 92, 83},
                                                     {"weak", 190, 94, 92},
                                                     {"central", 410, 97, 95}});
  const auto* found = std::ranges::find(kStaminas, body.id, &Stamina::patient);
  return found == kStaminas.end() ? Stamina{body.id, 655, 98, 97} : *found;
}

class VirtualWalker : public virtual_lab::Instrument {
 public:
  Prompt obeyed(const Scene& scene) override {
    return scene.prompt.cue == walk_ || scene.prompt.cue == sit_ ? Prompt() : scene.prompt;
  }

  void step(const Scene& scene, PerInput<double>& truth) override {
    if (scene.patient == nullptr) return;
    if (!stamina_) stamina_ = stamina_of(scene.patient->body());
    const bool walks = scene.prompt.cue == walk_;
    if (walks && !was_walking_) walked_s_ = walked_m_ = effort_ = 0;
    was_walking_ = walks;
    walked_s_ += walks ? scene.step_s : 0;

    has_rested_ = scene.makes("rests-on-the-way") || (has_rested_ && walked_s_ > 0);
    const bool moves = walks && !(has_rested_ && kRest_s.holds(walked_s_));
    walked_m_ += moves ? stamina_->distance_m / kWalk_s * scene.step_s : 0;
    virtual_lab::relax(effort_, moves ? 1 : 0, scene.step_s, 55);

    const bool is_loose = scene.has("loose-probe") && walks && Range{200, 220}.holds(walked_s_);
    truth[saturation_] =
        is_loose ? 71 : std::round(std::lerp(stamina_->rest_pct, stamina_->nadir_pct, effort_));
    truth[pulse_] = std::round(76 + 46 * effort_);
  }

  std::optional<double> reference_reading(std::string_view key) override {
    if (!stamina_) return std::nullopt;
    const double lap = lap_m({});
    const auto rest_presses = !has_rested_               ? 0
                              : walked_s_ > kRest_s.to   ? 2
                              : walked_s_ > kRest_s.from ? 1
                                                         : 0;
    const std::array<std::pair<std::string_view, double>, 11> readings{
        {{kLaps, was_walking_ ? std::floor(walked_m_ / lap) : 0},
         {kRestKey, was_walking_ ? rest_presses : 0},
         {kPartLap.key, std::round(std::fmod(walked_m_, lap))},
         {kOxygen.key, 0},
         {kAid.key, 1},
         {kBorgBefore.key, stamina_->distance_m < 300 ? 2 : 0},
         {kBorgAfter.key, std::round(9 - stamina_->distance_m / 90)},
         {kReadAtRest.key, stamina_->rest_pct},
         {kReadLowest.key, stamina_->nadir_pct},
         {kPulseReadAtRest.key, 76},
         {kPulseReadAtEnd.key, 122}}};
    const auto* found =
        std::ranges::find(readings, key, &std::pair<std::string_view, double>::first);
    return found == readings.end() ? std::nullopt : std::optional(found->second);
  }

 private:
  static constexpr Range kRest_s{150, 190};

  Input saturation_ = saturation_input();
  Input pulse_ = pulse_input();
  Cue walk_ = walk_cue();
  Cue sit_ = sit_cue();
  std::optional<Stamina> stamina_;
  bool was_walking_ = false;
  bool has_rested_ = false;
  double walked_s_ = 0;
  double walked_m_ = 0;
  double effort_ = 0;
};

}  // namespace

virtual_lab::InstrumentInfo virtual_walker() {
  // The converter's steps fall on whole numbers, as an oximeter's do.
  const virtual_lab::Transducer digital{.range = {-2, 255}};
  return {.id = "oximeter",
          .sensors = {{saturation_input(), digital}, {pulse_input(), digital}},
          .mistakes = {"rests-on-the-way"},
          .faults = {"loose-probe"},
          .make = [] { return std::make_unique<VirtualWalker>(); },
          .truth =
              [](const Physiology& body) {
                const Stamina stamina = stamina_of(body);
                return Values{{kWalked, stamina.distance_m},
                              {"SpO2_rest", stamina.rest_pct},
                              {"SpO2_nadir", stamina.nadir_pct}};
              }};
}

}  // namespace pftlab::walk
