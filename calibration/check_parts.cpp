#include "calibration/check_parts.hpp"

namespace pftlab::checks {
namespace {

constexpr double kPatience_s = 900;
constexpr const char* kGaveUp = "No one went on for 15 minutes.";

}  // namespace

Procedure on_the_bench(Procedure preparation, Inputs recorded, const std::vector<Step>& steps) {
  const std::size_t first = preparation.steps.size();
  preparation.steps.insert(preparation.steps.end(), steps.begin(), steps.end());
  preparation.steps.at(first).starts_recording = true;
  for (const InputInfo& info : all_inputs()) {
    if (recorded.has(info.input)) preparation.needs.set(info.input);
  }
  for (const Step& step : steps) {
    for (const OutputInfo& info : all_outputs()) {
      if (step.outputs.has(info.output)) preparation.drives.set(info.output);
    }
  }
  preparation.recorded = recorded;
  preparation.patient_present = false;
  preparation.records_step = true;
  return preparation;
}

Step instruct(std::string text, Prompt prompt) {
  return {.phase = "prepare",
          .text = std::move(text),
          .prompt = prompt,
          .longest_s = kPatience_s,
          .if_too_long = kGaveUp,
          .waits_for_operator = true};
}

Step hold(std::string text, double seconds, Prompt prompt) {
  return {"measure", std::move(text), prompt, {}, seconds};
}

Step ask(std::string key, std::string text, Range plausible, Prompt prompt) {
  return {.phase = "enter",
          .text = text,
          .prompt = prompt,
          .longest_s = kPatience_s,
          .if_too_long = kGaveUp,
          .question = Question{std::move(key), std::move(text), plausible}};
}

Figure within(std::string name, double value, std::string unit, double limit,
              std::string_view clause) {
  return {std::move(name), value, std::move(unit), {-limit, limit}, std::string(clause)};
}

}  // namespace pftlab::checks
