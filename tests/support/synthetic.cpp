#include "tests/support/synthetic.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>

#include "models/words/text.hpp"
#include "modules/host/registry.hpp"

namespace pftlab::testing {

using std::numbers::pi;

Signal sampled(const Curve& curve, double duration_s, double rate_Hz) {
  Signal signal{std::vector<double>(std::lround(duration_s * rate_Hz) + 1), 1 / rate_Hz};
  for (std::size_t i = 0; i < signal.size(); ++i) signal.samples[i] = curve(signal.time_of(i));
  return signal;
}

Recording recording_of(std::string_view channel, const Curve& curve, double duration_s,
                       double rate_Hz) {
  static int count = 0;
  return {{.keys = {{"conditions", "BTPS"}}, .source = fmt::format("synthetic{}", ++count)},
          {{std::string(channel), sampled(curve, duration_s, rate_Hz)}}};
}

Recording with_keys(Recording recording, const std::vector<Key>& keys) {
  recording.set(keys);
  return recording;
}

Recording with_noise(Recording recording, std::string_view channel, double standard_deviation,
                     unsigned seed) {
  std::mt19937 random(seed);
  std::normal_distribution<double> noise(0, standard_deviation);
  Signal signal = recording.raw(channel);
  for (double& sample : signal.samples) sample += noise(random);
  recording.set_channel(channel, signal);
  return recording;
}

double Blow::flow(double time_s) const {
  const double since_s = time_s - lead_in_s;
  const double peak = fvc_L / (tau_s + rise_s / 2);
  return since_s <= 0
             ? 0
             : peak * (since_s < rise_s ? since_s / rise_s : std::exp((rise_s - since_s) / tau_s));
}

double Blow::volume(double time_s) const {
  const double since_s = time_s - lead_in_s;
  return since_s < rise_s ? flow(time_s) * since_s / 2 : fvc_L - flow(time_s) * tau_s;
}

Recording Blow::as_flow(double rate_Hz) const {
  return recording_of(
      "flow_L_s", [this](double time_s) { return flow(time_s); }, lead_in_s + duration_s, rate_Hz);
}

Recording Blow::as_volume(double rate_Hz) const {
  return recording_of(
      "volume_L", [this](double time_s) { return volume(time_s); }, lead_in_s + duration_s,
      rate_Hz);
}

Recording Blow::edited(const std::function<double(double, double)>& edit, double longer_s) const {
  return recording_of(
      "flow_L_s", [&](double time_s) { return edit(time_s - lead_in_s, flow(time_s)); },
      lead_in_s + duration_s + longer_s);
}

Curve through(std::vector<Point> turns) {
  return [turns = std::move(turns)](double time_s) {
    const auto after = std::ranges::upper_bound(turns, time_s, {}, &Point::x);
    if (after == turns.begin() || after == turns.end())
      return after == turns.end() ? turns.back().y : after->y;
    const Point& before = after[-1];
    return std::lerp(before.y, after->y,
                     (1 - std::cos(pi * (time_s - before.x) / (after->x - before.x))) / 2);
  };
}

void add_breaths(std::vector<Point>& turns, int count, double level_L, double tidal_L) {
  for (int k = 0; k < count; ++k) {
    turns.push_back({turns.back().x + 2, level_L - tidal_L});
    turns.push_back({turns.back().x + 2, level_L});
  }
}

Recording Dilution::recording() const {
  constexpr double start_s = 10;
  std::vector<Point> turns{{0, 0}, {start_s, 0}};
  add_breaths(turns, breaths, switch_in_above_L);
  const double quiet_s = turns.back().x;
  for (const auto& [after_s, volume_L] : {Point{2, -0.5}, {7, erv_L}, {12, -2.5}, {15, 0}})
    turns.push_back({quiet_s + after_s, switch_in_above_L + volume_L});
  add_breaths(turns, 1, switch_in_above_L);
  const auto surplus_L = [&](double time_s) {
    return surplus_L_min * std::max(0.0, time_s - start_s) / 60;
  };
  const Curve breathing = through(turns);
  const auto helium = [&](double time_s) {
    const double since_s = std::max(0.0, time_s - start_s);
    const double reached_L =
        (frc_L + switch_in_above_L + 0.1) * (1 - std::exp(-since_s / mixing_s));
    return 10 * 6 / (6 + reached_L + surplus_L(time_s)) * std::exp(-leak_per_s * since_s);
  };
  const double end_s = turns.back().x;
  Recording made = recording_of(
      "volume_L", [&](double time_s) { return 5 + breathing(time_s) + surplus_L(time_s); }, end_s,
      rate_Hz);
  made.set_channel("helium_pct", sampled(helium, end_s, rate_Hz));
  made.set_channel(
      "tap", sampled([](double time_s) { return time_s >= start_s ? 1 : 0; }, end_s, rate_Hz));
  return with_keys(made, {{"test", "helium"},
                          {"conditions", "ATPS"},
                          {"pressure_kPa", "101.3"},
                          {"temperature_C", "37"},
                          {"humidity_pct", "100"},
                          {"spirometer_temperature_C", "37"},
                          {"air_added_L", "2"},
                          {"helium_before_air_pct", "15"},
                          {"helium_after_air_pct", "10"},
                          {"dead_space_L", "0.1"}});
}

Recording BoxRun::recording() const {
  constexpr double dry_kPa = 100 - 6.28;
  constexpr double gain = 6.0 * (800 - 70 / 1.07) / 800;
  std::vector<Point> turns{{0, 0}};
  add_breaths(turns, 6);
  for (const Point turn : {Point{26, -0.5},
                           {kClosed_s, -shutter_above_L},
                           {kOpened_s, -shutter_above_L},
                           {36, -ic_L},
                           {42, erv_L},
                           {44, -0.5},
                           {46, 0}})
    turns.push_back(turn);
  const Curve volume = through(turns);
  const auto flow = [&](double time_s) {
    return (volume(time_s + 1e-4) - volume(time_s - 1e-4)) / 2e-4;
  };
  const auto closed = [](double time_s) { return time_s >= kClosed_s && time_s <= kOpened_s; };
  const auto mouth = [&](double time_s) {
    return closed(time_s) ? pant_kPa * std::sin(2 * pi * pant_Hz * (time_s - kClosed_s))
                          : 0.05 * flow(time_s);
  };
  const auto shift = [&](double time_s) {
    const double gas_L = frc_L + shutter_above_L + 0.1;
    const double squeezed_L = closed(time_s) ? gas_L * (dry_kPa / (dry_kPa + mouth(time_s)) - 1)
                                             : -sraw_kPa_s * flow(time_s) / dry_kPa;
    return squeezed_L - 0.06 * volume(time_s) + 0.001 * time_s;
  };
  Recording made = recording_of(
      "flow_L_s", [&](double time_s) { return flow(time_s) + 0.01; }, 46, rate_Hz);
  made.set_channel("mouth_kPa", sampled(mouth, 46, rate_Hz));
  made.set_channel("box_kPa",
                   sampled([&](double time_s) { return shift(time_s) / gain; }, 46, rate_Hz));
  made.set_channel("shutter", sampled(closed, 46, rate_Hz));
  return with_keys(made, {{"test", "plethysmography"},
                          {"pressure_kPa", "100"},
                          {"weight_kg", "70"},
                          {"box_volume_L", "800"},
                          {"box_gain_L_per_kPa", "6"},
                          {"dead_space_L", "0.1"}});
}

Recording single_breath(double tlc_L, double ivc_L, double hold_s) {
  constexpr double airways_L = 0.154;
  const double end_s = 7 + hold_s;
  Recording made = recording_of(
      "volume_L", through({{0, -0.5}, {2, 0}, {4, -ivc_L}, {3 + hold_s, -ivc_L}, {end_s, 0}}),
      end_s);
  const double alveolar_pct = 10 * (ivc_L - 0.1 - airways_L) / (tlc_L - airways_L);
  made.set_channel("helium_pct",
                   sampled([&](double time_s) { return time_s < 3.3 + hold_s ? 10 : alveolar_pct; },
                           end_s, 200));
  return with_keys(made, {{"test", "single-breath"},
                          {"helium_inspired_pct", "10"},
                          {"dead_space_L", "0.1"},
                          {"weight_kg", "70"}});
}

Recording slow_manoeuvre(double ic_L, double erv_L) {
  std::vector<Point> turns{{0, 0}};
  add_breaths(turns, 5);
  for (const Point turn : {Point{23, -ic_L}, {30, erv_L}, {32, -0.5}, {34, 0}})
    turns.push_back(turn);
  add_breaths(turns, 2);
  return with_keys(recording_of("volume_L", through(turns), turns.back().x, 100),
                   {{"test", "slow"}});
}

Recording sine_ventilation(double litres_per_min, double stroke_L, double duration_s) {
  const double frequency_Hz = litres_per_min / stroke_L / 60;
  return with_keys(
      recording_of(
          "volume_L",
          [&](double time_s) { return stroke_L / 2 * std::sin(2 * pi * frequency_Hz * time_s); },
          duration_s),
      {{"test", "mvv"}});
}

TestResult analysed(std::string_view test, const std::vector<Recording>& recordings,
                    const Request& request, const std::vector<TrialOverrule>& overrules) {
  return run_test(Registry::installed().test(test), recordings, request, overrules);
}

Trial analysed_one(std::string_view test, const Recording& recording, const Request& request) {
  return analysed(test, {recording}, request).trials.at(0);
}

std::string findings(const Trial& trial) {
  std::vector<std::string> ids;
  ids.reserve(trial.findings.size());
  for (const Finding& finding : trial.findings) ids.push_back(finding.id);
  return joined(ids, " ");
}

}  // namespace pftlab::testing
