#include "modules/nitrogen/analyser_checks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "modules/nitrogen/alignment.hpp"
#include "modules/nitrogen/facts.hpp"
#include "modules/nitrogen/procedures.hpp"
#include "modules/nitrogen/signals.hpp"
#include "modules/nitrogen/washout_faults.hpp"
#include "modules/toolkit/common_steps.hpp"
#include "modules/toolkit/sensor_steps.hpp"

namespace pftlab::nitrogen {
namespace {

using checks::within;

constexpr std::string_view kConsensus = "ERS/ATS 2013, table 2";
constexpr std::array kLinearityGases_pct{40.0F, 10.0F, 2.0F};
constexpr double kFrcPerMillisecond_pct = 0.12;
// The consensus allows the analyser 100 ms. The front has also spread on its way there.
constexpr double kLongestFall_ms = 150;

Figure missing(std::string what) {
  return {std::move(what), 0, "found", {1, 1}, std::string(checks::kOwnLimit), false};
}

/// Keeps the sensor's own reading, so that any calibration can be laid over it.
std::vector<Step> read_gas_step(std::string instruction, Prompt prompt, std::string key) {
  const auto read = [key = std::move(key)](Live& live) {
    const double now = live.mean(mouth_nitrogen(), 2);
    if (live.step_s < 6 || std::abs(now - live.mean(mouth_nitrogen(), 2, 2)) > 0.03) return false;
    live.recording.set(key, live.corrections.of(mouth_nitrogen()).reading_of(now));
    return true;
  };
  const auto aims = [prompt](const Live& live) {
    const double target_pct = prompt.cue == Cue::apply_room_air ? kInAir_pct : prompt.target;
    return std::vector{checks::aim_at(live, mouth_nitrogen(), target_pct,
                                      prompt.target > 0 ? 0
                                      : target_pct > 0  ? 0.5
                                                        : 0.1)};
  };
  return {checks::aiming(checks::instruct(std::move(instruction), prompt), aims),
          checks::aiming({"read", "Reading nitrogen once it is steady.", prompt, read, 60,
                          "The nitrogen reading did not settle. Check the sample line for a leak."},
                         aims)};
}

Procedure two_points_procedure(const DeviceInfo& /*device*/) {
  std::vector<Step> series;
  for (const std::string turn : {"", "_again"}) {
    steps::append(series, read_gas_step("Let the analyser draw pure oxygen.", {apply_nitrogen(), 0},
                                        "read_in_oxygen" + turn));
    steps::append(series, read_gas_step("Let it draw room air.", {Cue::apply_room_air},
                                        "read_in_air" + turn));
  }
  return checks::thinned(checks::on_the_bench({}, {mouth_nitrogen()}, series));
}

CheckRecord judge_air_and_oxygen(const CheckData& data) {
  const Correction in_force = checks::correction_of(data, mouth_nitrogen());
  const Knot oxygen{data.key("read_in_oxygen"), 0};
  const Knot air{data.key("read_in_air"), kInAir_pct};
  CheckRecord record{.cause =
                         "The nitrogen analyser has drifted, or does not repeat itself. Check the "
                         "oxygen and the sample line, then calibrate it."};
  if (air.read - oxygen.read < kInAir_pct / 2) {
    record.figures = {missing("A difference between air and oxygen")};
    return record;
  }
  const Correction fit = in_force.through(oxygen, air);
  // A washout ends near 2 %, where 5 % of the reading is 0.1 points.
  record.figures = {checks::against("Oxygen", in_force(data.key("read_in_oxygen_again")), 0, "% N2",
                                    0.1, kConsensus),
                    checks::against("Room air", in_force(data.key("read_in_air_again")), kInAir_pct,
                                    "% N2", 0.5, checks::kOwnLimit),
                    checks::against_wiring(fit.gain, 20)};
  fit.store_line(record.settings, info_of(mouth_nitrogen()).name);
  record.remarks.emplace_back(
      "The reading that counts is that near 2 %, where a washout ends. The gain cancels in FRC.");
  record.settings.set(kMoved, -100 * in_force(oxygen.read) / (kEndFraction * kInAir_pct));
  return record;
}

Procedure linearity_procedure(const DeviceInfo& /*device*/) {
  std::vector<Step> series;
  for (const float pct : kLinearityGases_pct) {
    series.push_back(checks::ask_certificate(
        fmt::format("gas_{:g}_n2_pct", pct), phrase("N2 in the gas near {:g} % (%)", pct),
        phrase("Take a certified gas with about {:g} % of N2 in oxygen. How much does it hold?",
               pct),
        {pct / 2, 1.5 * pct}));
    steps::append(series, read_gas_step("Let the analyser draw that gas.", {apply_nitrogen(), pct},
                                        fmt::format("read_in_gas_{:g}", pct)));
  }
  series.push_back(checks::hold("Turn the gas off.", 3, {Cue::apply_room_air}));
  return checks::thinned(checks::on_the_bench({}, {mouth_nitrogen()}, series));
}

CheckRecord judge_linearity(const CheckData& data) {
  const Correction in_force = checks::correction_of(data, mouth_nitrogen());
  CheckRecord record{.cause =
                         "The nitrogen analyser is not linear. Calibrate it on air and oxygen and "
                         "try again; if it still fails, it needs its maker's service."};
  for (const float pct : kLinearityGases_pct) {
    const double truth = data.key(fmt::format("gas_{:g}_n2_pct", pct));
    record.figures.push_back(checks::against(
        phrase("Near {:g} %", pct), in_force(data.key(fmt::format("read_in_gas_{:g}", pct))), truth,
        "% N2", std::min(0.01 * kInAir_pct, 0.05 * truth), kConsensus));
  }
  return record;
}

/// Strokes of air, and then of oxygen until `is_enough`.
Procedure with_syringe(const DeviceInfo& device, const std::string& pace, float hertz,
                       std::function<bool(Live&)> is_enough) {
  const Prompt pump{pump_syringe(), hertz};
  const auto has_four = [](Live& live) {
    if (live.step_s < 0.1) live.breaths.reset();
    return live.breaths.ends().size() >= 4 && live.volume_change_L(0.1) > 0.03;
  };
  Procedure preparation = with_nitrogen_analyser(device);
  preparation.steps.push_back(checks::instruct(
      "Flush a 3 L syringe with room air, set it to 2 L, and put it on the mouthpiece."));
  preparation.keys.insert(
      preparation.keys.end(),
      {fact::kIsSyringe("yes"), fact::kBtpsInspiration("1"), fact::kBtpsExpiration("1")});
  const Phrase text = phrase("Pump between 2 and 3 L, {}.", Phrase(pace));
  return checks::on_the_bench(
      preparation, preparation.recorded,
      {{"air", text, pump, has_four, 120, "No strokes were seen."},
       {"oxygen",
        in_turn({"The oxygen is on.", text}),
        pump,
        std::move(is_enough),
        240,
        "The syringe did not wash out. Check the oxygen, and look for a leak.",
        {washout_valve()}},
       checks::hold("Stop pumping.", 2)});
}

std::function<bool(Live&)> after_strokes(std::size_t count) {
  return [count, from = std::optional<std::size_t>()](Live& live) mutable {
    if (!from) from = live.breaths.total();
    return live.breaths.total() > *from + count;
  };
}

Procedure delay_procedure(const DeviceInfo& device) {
  return with_syringe(device, "briskly, with a sharp start to each pull", 0.7F, after_strokes(8));
}

CheckRecord judge_delay(const CheckData& data) {
  CheckRecord record{.cause =
                         "The analyser's delay has changed, or it answers slowly. Check the sample "
                         "line for water and kinks, then calibrate the delay."};
  const auto found = measure_alignment(read_washout(data.recording));
  if (!found) {
    record.figures = {missing("Three falls of nitrogen")};
    return record;
  }
  const double in_force_s = data.gains.settings.find("n2_delay_s").value_or(data.key("n2_delay_s"));
  const double delay_s = data.key("n2_delay_s") + found->late_s;
  const double change_ms = 1000 * (delay_s - in_force_s);
  record.figures = {within("Alignment", change_ms, "ms", 10, kConsensus),
                    {"Fall from 90 to 10 %",
                     1000 * found->fall_s,
                     "ms",
                     {0, kLongestFall_ms},
                     std::string(checks::kOwnLimit),
                     false}};
  record.remarks = {phrase("The gas follows the flow by {:.0f} ms.", 1000 * delay_s)};
  record.settings = {{"n2_delay_s", delay_s},
                     {std::string(kMoved), kFrcPerMillisecond_pct * change_ms}};
  return record;
}

Procedure syringe_washout_procedure(const DeviceInfo& device) {
  const auto is_washed_out = [seen = std::size_t{0}](Live& live) mutable {
    return std::exchange(seen, live.breaths.total()) != live.breaths.total() &&
           read_washout(live.recording).end.has_value();
  };
  Procedure procedure =
      with_syringe(device, "evenly, about 15 times a minute", 0.25F, is_washed_out);
  procedure.steps.insert(
      procedure.steps.begin(),
      checks::ask_certificate(
          "syringe_rest_L", "The syringe at its 2 L mark, with its nozzle (L)",
          "How much does the syringe hold at its 2 L mark, with its nozzle, in L?", {1.9, 2.5}));
  return procedure;
}

CheckRecord judge_syringe_washout(const CheckData& data) {
  const Washout run = read_washout(data.recording);
  CheckRecord record{.cause =
                         "The washout does not find the syringe's volume. Look for a leak; then "
                         "check the flow, the analyser's delay and the dead spaces."};
  const auto spoiling = run.first ? find_spoiling(run, *run.first, run.last()) : std::nullopt;
  const auto found_L = run.end && !spoiling ? run.lung_L(run.end->breath) : std::nullopt;
  if (spoiling) record.cause = spoiling->fault->advice;
  record.figures = {found_L ? within("Volume", 100 * (*found_L / data.key("syringe_rest_L") - 1),
                                     "%", 3, checks::kOwnLimit)
                            : missing("A whole washout without a leak")};
  return record;
}

}  // namespace

std::vector<Check> analyser_checks() {
  const Inputs analyser{mouth_nitrogen()};
  const std::vector<std::string_view> events{"sensor", "repair"};
  std::vector<Check> all{
      {"nitrogen-analyser",
       "Nitrogen analyser on air and oxygen",
       kDaily,
       analyser,
       events,
       two_points_procedure,
       judge_air_and_oxygen,
       Check::Use::both,
       1100,
       {},
       {},
       10},
      {"nitrogen-delay", "Delay of the nitrogen analyser", kDaily, analyser, events,
       delay_procedure, judge_delay, Check::Use::both, 1101},
      {"nitrogen-linearity", "Linearity of the nitrogen analyser", 365 * kDaily, analyser, events,
       linearity_procedure, judge_linearity, Check::Use::verifies, 1102},
      {"nitrogen-syringe", "Nitrogen washout of a syringe", kWeekly, analyser, events,
       syringe_washout_procedure, judge_syringe_washout, Check::Use::verifies, 1103}};
  for (Check& check : all) check.tool = "The nitrogen analyser's gases";
  return all;
}

}  // namespace pftlab::nitrogen
