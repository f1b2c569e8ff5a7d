#include "modules/gas_transfer/analyser_checks.hpp"
#include <fmt/core.h>
#include <cmath>
#include "models/signal/statistics.hpp"
#include "modules/gas_transfer/signals.hpp"
#include "modules/gas_transfer/syringe_checks.hpp"
#include "modules/toolkit/common_steps.hpp"
#include "modules/toolkit/sensor_steps.hpp"

namespace pftlab::gas_transfer {
namespace {

constexpr std::array kDilutions{0.75F, 0.5F, 0.25F};
constexpr double kSettle_s = 5;

struct Gas {
  Input analyser;
  std::string name;  ///< In keys.
  const char* label;
};

std::array<Gas, 2> both_gases() {
  return {{{co_analyser(), "co", "CO"}, {tracer_analyser(), "tracer", "Tracer"}}};
}

/// Keeps what each analyser shows before any calibration, as the key GAS_`moment`.
std::vector<Step> read_both(const DeviceInfo& device, const std::string& moment, Phrase instruction,
                            float share) {
  const Prompt prompt{mixture_cue(), share};
  std::vector<Step> series{checks::instruct(std::move(instruction), prompt)};
  if (!has_rapid_analysers(device)) {
    for (const Gas& gas : both_gases())
      series.push_back(
          checks::ask(gas.name + "_" + moment,
                      phrase("{} meter: what does it show once it is steady, in %?", gas.label),
                      info_of(gas.analyser).plausible, prompt));
    return series;
  }
  const auto read = [moment](Live& live) {
    if (live.step_s < 2 * kSettle_s) return false;
    for (const Gas& gas : both_gases())
      live.recording.set(
          gas.name + "_" + moment,
          live.corrections.of(gas.analyser).reading_of(live.mean(gas.analyser, kSettle_s)));
    return true;
  };
  series.push_back({"read", "Reading both analysers.", prompt, read});
  for (Step& step : series) {
    step.aims = [share](const Live& live) {
      std::vector<Aim> aims;
      for (const Gas& gas : both_gases()) {
        const double full_pct =
            checks::stated(live, gas.name + "_certified_pct")
                .value_or(live.gains.settings.find(gas.name + "_inspired_pct").value_or(0));
        aims.push_back(checks::aim_at(live, gas.analyser, share * full_pct, 0.03 * full_pct));
      }
      return aims;
    };
  }
  return series;
}

std::vector<Step> read_air_and_gas(const DeviceInfo& device, const std::string& turn) {
  std::vector<Step> series = read_both(device, "air" + turn, "Let the analysers draw room air.", 0);
  steps::append(series, read_both(device, "gas" + turn, "Let them draw the test gas.", 1));
  return series;
}

Procedure on_analysers(const DeviceInfo& device, std::vector<Step> series) {
  const Inputs both{co_analyser(), tracer_analyser()};
  series.push_back(checks::hold("Turn the test gas off.", kSettle_s, {mixture_cue(), 0}));
  return checks::on_the_bench({.needs = both}, both & device.inputs, series);
}

Procedure span_procedure(const DeviceInfo& device) {
  std::vector<Step> series{
      checks::ask_certificate("co_certified_pct", "CO in the gas for gas transfer (%)",
                              "How much CO does the cylinder's certificate give, in %?",
                              {0.1, 0.5}),
      checks::ask_certificate("tracer_certified_pct", "Tracer in the gas for gas transfer (%)",
                              "And how much tracer, in %?", {0.1, 20})};
  for (const char* turn : {"", "_again"}) steps::append(series, read_air_and_gas(device, turn));
  return checks::thinned(on_analysers(device, series));
}

/// The first readings give the line, and the fresh ones are judged under the one in force.
CheckRecord judge_span(const CheckData& data) {
  CheckRecord record{
      .cause = "An analyser is off. Check the cylinder and the sample line, then calibrate."};
  for (const Gas& gas : both_gases()) {
    const auto read = [&](const char* moment) { return data.key(gas.name + moment); };
    const double certified_pct = read("_certified_pct");
    const Correction in_force = checks::correction_of(data, gas.analyser);
    const auto add = [&](const char* what, double read_pct, double target_pct, double limit) {
      record.figures.push_back(checks::within(fmt::format("{} {}", gas.label, what),
                                              100 * (read_pct - target_pct) / certified_pct,
                                              "% of the gas", limit, checks::kOwnLimit)
                                   .of(read_pct, target_pct, "%"));
    };
    add("span", in_force(read("_gas_again")), certified_pct, 3);
    add("zero", in_force(read("_air_again")), 0, 2);
    const double gain = certified_pct / std::max(read("_gas") - read("_air"), certified_pct / 10);
    record.figures.push_back(checks::against_wiring(gain, 30));
    record.figures.back().name = phrase("{} against the wiring file", gas.label);
    Correction{read("_air"), gain}.store_line(record.settings, info_of(gas.analyser).name);
    record.settings.set(gas.name + "_inspired_pct", certified_pct);
    const double moved_pct = 100 * (gain / in_force.gain - 1);
    if (std::abs(moved_pct) >= std::abs(record.settings.find(kMoved).value_or(0)))
      record.settings.set(kMoved, moved_pct);
  }
  record.remarks.emplace_back(
      "Each trial reads its own test gas, so an error of the span hardly reaches its result.");
  return record;
}

std::string diluted_to(float share) { return fmt::format("diluted_{:.0f}", 100 * share); }

Procedure linearity_procedure(const DeviceInfo& device) {
  std::vector<Step> series = read_air_and_gas(device, "");
  for (const float share : kDilutions)
    steps::append(series,
                  read_both(device, diluted_to(share),
                            phrase("Mix {:g} L of test gas with {:g} L of air in the syringe, "
                                   "and let the analysers draw it.",
                                   share * checks::kSyringe_L, (1 - share) * checks::kSyringe_L),
                            share));
  return checks::thinned(on_analysers(device, series));
}

CheckRecord judge_linearity(const CheckData& data) {
  CheckRecord record{.cause =
                         "If both analysers are off alike, mix the gas again. Otherwise the one "
                         "that is off needs service."};
  for (const Gas& gas : both_gases()) {
    const auto read = [&](const std::string& moment) { return data.key(gas.name + "_" + moment); };
    const double span_pct = std::max(read("gas") - read("air"), 1e-3);
    double worst = 0;
    for (const float share : kDilutions) {
      const double error = (read(diluted_to(share)) - read("air")) / span_pct - share;
      if (std::abs(error) > std::abs(worst)) worst = error;
    }
    record.figures.push_back(checks::within(phrase("{} linearity", gas.label), 100 * worst,
                                            "% of the gas", 1, kTransferClause));
  }
  return record;
}

Procedure response_procedure(const DeviceInfo& device) {
  if (!has_rapid_analysers(device)) return {};
  const Prompt air{mixture_cue(), 0};
  const Prompt gas{mixture_cue(), 1};
  return on_analysers(
      device,
      {checks::instruct("Let the analysers draw room air.", air),
       checks::hold("Reading room air.", kSettle_s, air),
       checks::hold("Now: switch the sample line to the test gas, in one quick move.", 10, gas),
       checks::hold("Reading the drift.", 30 + kSettle_s, gas)});
}

CheckRecord judge_response(const CheckData& data) {
  CheckRecord record{.cause =
                         "An analyser is slow or drifts. Let it warm up, and check its pump, its "
                         "filter and the sample line."};
  const Range steady = data.step_span(3);
  for (const Gas& gas : both_gases()) {
    const std::string channel = gas.name + "_pct";
    const double air_pct = data.mean_in(channel, data.step_span(1, 2));
    const double first_pct = data.mean_in(channel, {steady.from, steady.from + kSettle_s});
    const double drift_pct = data.mean_in(channel, {steady.to - kSettle_s, steady.to}) - first_pct;
    const double span_pct = std::max(first_pct - air_pct, 0.03);
    const Signal step = data.recording.raw(channel).part(data.step_span(2));
    const auto risen = std::ranges::find_if(
        step.samples, [&](double pct) { return pct > air_pct + 0.9 * span_pct; });
    const auto began = std::find_if(std::make_reverse_iterator(risen), step.samples.rend(),
                                    [&](double pct) { return pct < air_pct + 0.02 * span_pct; });
    const double rise_s =
        risen == step.samples.end() ? step.duration_s() : step.time_of(risen - began.base());
    record.figures.push_back({phrase("{} rise to 90 %", gas.label),
                              1000 * rise_s,
                              "ms",
                              {0, 150},
                              std::string(kTransferClause),
                              false});
    record.figures.push_back(
        gas.analyser == co_analyser()
            ? checks::within("CO drift in 30 s", 1e4 * drift_pct, "ppm", 10, kTransferClause)
            : checks::within("Tracer drift in 30 s", 100 * drift_pct / span_pct, "% of the gas",
                             0.5, kTransferClause));
  }
  return record;
}

}  // namespace

Check analysers_check() {
  return {.id = "transfer-analysers",
          .title = "Gas transfer: zero and span",
          .interval = kDaily,
          .guards = {co_analyser(), tracer_analyser()},
          .due_after = {"sensor", "repair"},
          .procedure = span_procedure,
          .judge = judge_span,
          .use = Check::Use::both,
          .place = 1110,
          .large_move_pct = 10,  // A trial reads its own test gas, so the gain cancels.
          .tool = kTransferGas};
}

Check linearity_check() {
  return {.id = "transfer-linearity",
          .title = "Gas transfer: linearity",
          .interval = kMonthly,
          .guards = {co_analyser(), tracer_analyser()},
          .due_after = {"sensor", "repair"},
          .procedure = linearity_procedure,
          .judge = judge_linearity,
          .place = 1120,
          .tool = kTransferGas};
}

Check response_check() {
  return {.id = "transfer-response",
          .title = "Gas transfer: response and drift",
          .interval = kMonthly,
          .guards = {co_analyser(), tracer_analyser()},
          .due_after = {"sensor", "repair"},
          .procedure = response_procedure,
          .judge = judge_response,
          .place = 1130,
          .tool = kTransferGas};
}

}  // namespace pftlab::gas_transfer
