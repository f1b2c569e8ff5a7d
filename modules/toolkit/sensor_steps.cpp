#include "modules/toolkit/sensor_steps.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace pftlab::checks {

Step steady_reading(const DeviceInfo& device, Input input, std::string key, double steady,
                    Prompt prompt) {
  constexpr double kSpan_s = 10;
  const InputInfo& info = info_of(input);
  if (!device.inputs.has(input)) {
    Step step = ask(std::move(key),
                    phrase("Wait until the {} meter is steady. What does it show, in {}?",
                           Phrase(info.label), info.unit),
                    info.plausible, prompt);
    step.question->meter = input;
    return step;
  }
  const auto read = [input, key = std::move(key), steady](Live& live) {
    const double now = live.mean(input, kSpan_s);
    if (live.step_s < 2 * kSpan_s || std::abs(now - live.mean(input, kSpan_s, kSpan_s)) >= steady)
      return false;
    live.recording.set(key, now);
    return true;
  };
  return {"read", phrase("Reading {} once it is steady.", Phrase(info.label)),
          prompt, read,
          120,    phrase("The {} reading did not settle. Check for a leak.", Phrase(info.label))};
}

Procedure two_point_procedure(const DeviceInfo& device, const Analyser& analyser) {
  constexpr double kMeterSettles_s = 30;
  const Prompt air{Cue::apply_room_air};
  const Prompt gas{Cue::apply_test_gas};
  std::vector<Step> series;
  for (const char* turn : {"", "_again"}) {
    for (const bool is_air : {true, false}) {
      const Prompt prompt = is_air ? air : gas;
      series.push_back(instruct(
          is_air ? "Let the analyser draw room air." : "Let it draw the test gas.", prompt));
      if (!device.inputs.has(analyser.input))
        series.push_back(hold("The meter is settling.", kMeterSettles_s, prompt));
      series.push_back(steady_reading(device, analyser.input,
                                      fmt::format("read_in_{}{}", is_air ? "air" : "gas", turn),
                                      analyser.air_limit / 20, prompt));
      if (device.inputs.has(analyser.input)) {
        for (Step& step : std::span(series).last(2))
          step.aims = [analyser, is_air](const Live& live) {
            return std::vector{analyser.aim(live, is_air)};
          };
      }
    }
  }
  series.push_back(hold("Turn the test gas off.", 10, air));
  Procedure procedure = thinned(on_the_bench({.steps = {analyser.question()}},
                                             Inputs{analyser.input} & device.inputs, series));
  procedure.needs.set(analyser.input);
  return procedure;
}

CheckRecord judge_two_points(const CheckData& data, const Analyser& analyser) {
  constexpr double kLargestGainError_pct = 30;
  const Correction before = correction_of(data, analyser.input);
  const auto read = [&](const char* key) { return before.reading_of(data.key(key)); };
  const double gas_pct = data.key(analyser.gas_key);
  const Knot air{read("read_in_air"), analyser.in_air_pct};
  const Knot gas{read("read_in_gas"), gas_pct};
  CheckRecord record{.cause =
                         "The analyser does not follow the gas, or does not repeat itself. Check "
                         "the cylinder and the sample line, then its cell."};
  if (gas.read - air.read < (gas.truth - air.truth) / 10) {
    record.figures = {against_wiring(10, kLargestGainError_pct)};
    return record;
  }
  const Correction fit = before.through(air, gas);
  record.figures = {against("Fresh test gas", fit(read("read_in_gas_again")), gas_pct,
                            analyser.unit, analyser.gas_limit, analyser.clause),
                    against("Fresh room air", fit(read("read_in_air_again")), air.truth,
                            analyser.unit, analyser.air_limit, analyser.clause),
                    against_wiring(fit.gain, kLargestGainError_pct)};
  record.remarks = {phrase(
      "Air read {:.2f} for {:.2f}, and the gas {:.2f} for {:.2f}. The fit is {:.4f} x (reading "
      "{:+.3f}).",
      data.key("read_in_air"), air.truth, data.key("read_in_gas"), gas_pct, fit.gain, -fit.zero)};
  fit.store_line(record.settings, info_of(analyser.input).name);
  record.settings.set(kMoved, 100 * (gas_pct / data.key("read_in_gas") - 1));
  return record;
}

Correction correction_of(const CheckData& data, Input input) {
  return Correction::of(data.gains.settings, info_of(input).name);
}

Figure against_wiring(double gain, double limit_pct) {
  return within("Against the wiring file", std::clamp(100 * (gain - 1), -1e3, 1e3), "%", limit_pct,
                kOwnLimit);
}

}  // namespace pftlab::checks
