#include "modules/toolkit/bench_steps.hpp"
#include <fmt/core.h>
#include "modules/toolkit/spirogram.hpp"

namespace pftlab::checks {
namespace {

constexpr double kPatience_s = 900;
constexpr double kSettling_s = 20;  // Of a gas analyser.
constexpr const char* kGaveUp = "No one went on for 15 minutes.";

}  // namespace

Procedure on_the_bench(Procedure preparation, Inputs recorded, const std::vector<Step>& steps) {
  const std::size_t first = preparation.steps.size();
  preparation.steps.insert(preparation.steps.end(), steps.begin(), steps.end());
  preparation.steps.at(first).starts_recording = true;
  for (const InputInfo& info : known_inputs()) {
    if (recorded.has(info.input)) preparation.needs.set(info.input);
  }
  for (const Step& step : steps) {
    for (const OutputInfo& info : known_outputs()) {
      if (step.outputs.has(info.output)) preparation.drives.set(info.output);
    }
  }

  preparation.recorded = recorded;
  preparation.patient_present = false;
  preparation.records_step = true;
  return preparation;
}

Step instruct(Phrase text, Prompt prompt) {
  return {.phase = "prepare",
          .text = std::move(text),
          .prompt = prompt,
          .longest_s = kPatience_s,
          .if_too_long = kGaveUp,
          .waits_for_operator = true};
}

Step hold(Phrase text, double seconds, Prompt prompt) {
  return {"measure", std::move(text), prompt, {}, seconds};
}

Step ask(std::string key, Phrase text, Range plausible, Prompt prompt) {
  return {.phase = "enter",
          .text = text,
          .prompt = prompt,
          .longest_s = kPatience_s,
          .if_too_long = kGaveUp,
          .question = Question{std::move(key), std::move(text), plausible}};
}

Figure within(Phrase name, double value, std::string unit, double limit, std::string_view clause) {
  return {std::move(name), value, std::move(unit), {-limit, limit}, std::string(clause)};
}

Figure against(Phrase name, double read, double target, const std::string& unit, double limit,
               std::string_view clause) {
  return within(std::move(name), read - target, unit, limit, clause).of(read, target, unit);
}

Step ask_certificate(std::string key, Phrase label, Phrase text, Range plausible) {
  Step step = ask(std::move(key), std::move(text), plausible);
  step.question->certified = std::move(label);
  return step;
}

Step aiming(Step step, Aims aims) {
  step.aims = std::move(aims);
  return step;
}

Aim aim_at(const Live& live, Input input, std::optional<double> target, double tolerance) {
  const InputInfo& info = info_of(input);
  return {Phrase(info.label).capitalised(), live.mean(input, 0.5), std::string(info.unit), target,
          tolerance};
}

std::optional<double> stated(const Live& live, std::string_view key) {
  return live.recording.number({key, "", "", {-1e6, 1e6}});
}

Step Analyser::question() const {
  return ask_certificate(
      gas_key,
      phrase("{} in the circuit's test gas (%)", Phrase(info_of(input).label)).capitalised(),
      gas_question, gas_pct);
}

Aim Analyser::aim(const Live& live, bool is_in_air) const {
  return aim_at(live, input, is_in_air ? in_air_pct : stated(live, gas_key),
                is_in_air ? air_limit : gas_limit);
}

Procedure with_two_gases(const DeviceInfo& device, const std::vector<Analyser>& analysers) {
  std::vector<Step> series{instruct("Let the analysers draw room air.", {Cue::apply_room_air}),
                           hold("Reading room air.", kSettling_s + 10, {Cue::apply_room_air}),
                           instruct("Let them draw the test gas.", {Cue::apply_test_gas}),
                           hold("Reading the test gas.", kSettling_s + 10, {Cue::apply_test_gas}),
                           hold("Turn the test gas off.", kSettling_s, {Cue::apply_room_air})};
  for (Step& step : series) {
    step.aims = [analysers, is_in_air = step.prompt.cue == Cue::apply_room_air](const Live& live) {
      std::vector<Aim> aims;
      for (const Analyser& one : analysers) {
        if (live.device.inputs.has(one.input)) aims.push_back(one.aim(live, is_in_air));
      }
      return aims;
    };
  }
  Procedure preparation;
  for (const Analyser& one : analysers) {
    preparation.steps.push_back(one.question());
    preparation.needs.set(one.input);
  }
  return thinned(on_the_bench(preparation, preparation.needs & device.inputs, series));
}

double in_air(const CheckData& data, const char* channel) {
  return data.mean_in(channel, data.step_span(1, kSettling_s));
}
double in_gas(const CheckData& data, const char* channel) {
  return data.mean_in(channel, data.step_span(3, kSettling_s));
}

Step inject(float litres) {
  const auto is_in = [litres](Live& live) {
    return live.mean(Input::volume, 0.2) - live.mean(Input::volume, 0.2, live.step_s) >
               0.7 * litres &&
           live.spread(Input::volume, 1.5) < 0.01;
  };
  return aiming(
      {"inject",
       phrase("Empty {:g} L of room air from the syringe into the circuit, and close the port.",
              litres),
       {Cue::inject_air, litres},
       is_in,
       110,
       "The air did not arrive in the spirometer."},
      [litres](const Live& live) {
        return std::vector{
            Aim{"The bell has risen",
                live.mean(Input::volume, 0.2) - live.mean(Input::volume, 0.2, live.step_s), "L",
                litres, 0.07 * litres}};
      });
}

Step inject(const DeviceInfo& device, float litres) {
  Step step = inject(litres);
  return device.inputs.has(Input::volume) ? step : instruct(step.text, step.prompt);
}

Step rest() { return hold("Leave the bell at rest.", 2); }

Procedure thinned(Procedure procedure) {
  procedure.recorded_period_s = 0.05;
  return procedure;
}

SaturatedVolume bell_at(const CheckData& data, std::size_t step) {
  return {data.mean_in("volume_L", data.step_span(step, 0.5))};
}

GasConversion<GasState::ambient, GasState::saturated> room_to_bell(const CheckData& data) {
  return {btps_factor(room_conditions(data.recording)) /
          btps_factor(spirometer_conditions(data.recording))};
}

}  // namespace pftlab::checks
