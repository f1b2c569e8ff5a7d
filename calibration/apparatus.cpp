#include "calibration/apparatus.hpp"

#include "modules/host/registry.hpp"
#include "modules/toolkit/bench_steps.hpp"

namespace pftlab {
namespace {

constexpr const char* kHoldsWater = "spirometer_holds_water";

std::vector<RigNotice> all_effects() {
  std::vector<RigNotice> effects{
      {[](const DeviceInfo& device) {
         return device.inputs.has(Input::flow) && !device.knows(Input::sensor_temperature);
       },
       "The flow sensor is taken as unheated. If it is heated, volumes read about 4 % high until "
       "its temperature is known.",
       "sensor_temperature_C",
       "If the flow sensor is heated, what is its thermostat set to, in °C? Give 0 if it is not "
       "heated.",
       {0, 50}},
      {[](const DeviceInfo& device) {
         return device.knows(Input::volume) && !device.apparatus.dry_seal;
       },
       "The spirometer is taken to have a water seal.",
       kHoldsWater,
       "Does the spirometer have a water seal? Give 1 for yes, and 0 for a dry seal or a bellows.",
       {0, 1}},
      {[](const DeviceInfo& device) {
         return device.has_circuit() && !device.inputs.has(Input::co2);
       },
       "Nothing measures CO2. A spent absorber shows as deepening breaths, and as a bell that "
       "rises with too little oxygen."},
      {[](const DeviceInfo& device) {
         return device.knows(Input::volume) && device.apparatus.bell_capacity_L < 8;
       },
       "The bell holds under the 8 L that ECSC 1993 (3.5.1.1) asks for."}};
  std::ranges::copy(Registry::installed().notices(), std::back_inserter(effects));
  return effects;
}

/// The virtual lab's rigs have just the effects that they state.
std::vector<RigNotice> open_effects(const DeviceInfo& device) {
  std::vector<RigNotice> effects = all_effects();
  std::erase_if(effects,
                [&](const RigNotice& one) { return device.simulated || !one.applies(device); });
  return effects;
}

bool lacks_a_figure(const DeviceInfo& device) {
  return std::ranges::any_of(open_effects(device),
                             [](const RigNotice& one) { return one.key != nullptr; });
}

Procedure ask_for_figures(const DeviceInfo& device) {
  std::vector<Step> series{checks::hold("Have the data sheets of the apparatus at hand.", 1)};
  for (const RigNotice& effect : open_effects(device)) {
    if (effect.key != nullptr)
      series.push_back(checks::ask(effect.key, effect.question, effect.plausible));
  }
  return checks::on_the_bench({}, device.inputs & Inputs{Input::flow, Input::volume}, series);
}

CheckRecord keep_figures(const CheckData& data) {
  CheckRecord record{.cause =
                         "A dry seal changes how the circuit is flushed. Put dry_seal = true under "
                         "[apparatus] in the wiring."};
  for (const RigNotice& effect : all_effects()) {
    if (effect.key == nullptr || !data.recording.text(effect.key)) continue;
    const bool must_be_yes = std::string_view(effect.key) == kHoldsWater;
    record.settings.set(effect.key, data.key(effect.key));
    record.figures.push_back({Phrase::verbatim(effect.key), data.key(effect.key), "",
                              must_be_yes ? Range{1, 1} : effect.plausible, checks::kOwnLimit,
                              false});
  }
  return record;
}

}  // namespace

Check apparatus_check() {
  return {.id = "apparatus",
          .title = "Figures of the apparatus",
          .guards = {Input::flow, Input::volume},
          .procedure = ask_for_figures,
          .judge = keep_figures,
          .use = Check::Use::calibrates,
          .place = 5,
          .applies = lacks_a_figure};
}

std::vector<Key> stated_apparatus(const QualityLog& log, const DeviceInfo& device) {
  const Values settings = gains_in_force(log).settings;
  std::vector<Key> keys;
  for (const RigNotice& effect : open_effects(device)) {
    // A meter's answer to oxygen is taken out as it is sampled.
    const auto is_applied_live = [&](const InputInfo& info) {
      return info.oxygen_error == effect.key;
    };
    if (effect.key != nullptr && settings.find(effect.key).value_or(0) != 0 &&
        std::ranges::none_of(known_inputs(), is_applied_live))
      keys.push_back({effect.key, fmt::format("{}", settings.at(effect.key))});
  }
  return keys;
}

std::vector<Phrase> accuracy_notices(const QualityLog& log, const DeviceInfo& device) {
  const Values settings = gains_in_force(log).settings;
  std::vector<Phrase> notices;
  for (const RigNotice& effect : open_effects(device)) {
    if (effect.key == nullptr)
      notices.emplace_back(effect.text);
    else if (!settings.has(effect.key))
      notices.push_back(
          in_turn({effect.text, "The calibration “Figures of the apparatus” asks for it."}));
  }
  return notices;
}

}  // namespace pftlab
