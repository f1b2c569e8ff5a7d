#include "tests/support/people.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "models/physiology/breaths.hpp"
#include "models/signal/filters.hpp"
#include "models/signal/statistics.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {
namespace {

using std::numbers::pi;

constexpr double kPeriod_s = 0.005;
constexpr double kDry_kPa = 100 - 6.28;

Recording named(const char* test, std::vector<Channel> channels) {
  static int count = 0;
  return {{.keys = {{"test", test}, {"conditions", "BTPS"}},
           .source = "drawn" + std::to_string(++count)},
          std::move(channels)};
}

}  // namespace

/// The volume breathed out, from FRC.
class DrawnPerson::Chest {
 public:
  double now_s() const { return volume.duration_s(); }
  double level_L() const { return volume.samples.back(); }
  double last_ends_L(std::size_t count) const {
    return mean(Samples(ends_L).last(std::min(count, ends_L.size())));
  }

  void glide(double to_L, double seconds) {
    const double from_L = level_L();
    const auto steps = std::lround(seconds / kPeriod_s);
    for (int k = 1; k <= steps; ++k)
      volume.samples.push_back(std::lerp(from_L, to_L, (1 - std::cos(pi * k / steps)) / 2));
  }
  void hold(double seconds) { glide(level_L(), seconds); }

  Signal volume{{0}, kPeriod_s};
  std::vector<double> ends_L;
  double wander_L = 0;
};

double DrawnPerson::between(double low, double high) {
  return std::uniform_real_distribution(low, high)(random_);
}

double DrawnPerson::normal(double deviation) {
  return deviation * std::normal_distribution()(random_);
}

DrawnPerson::DrawnPerson(unsigned seed) : random_(seed) {
  struct Kind {
    const char* name;
    Range frc, ic, erv, tidal, breath, mixing, emptying;
  };
  // clang-format off
  constexpr auto kinds = std::to_array<Kind>({
    {"healthy",       {2.5, 3.7}, {2.3, 3.6},   {0.8, 1.8},   {0.5, 0.8},   {3.5, 5},   {15, 30}, {0.4, 0.7}},
    {"obese",         {1.4, 2.0}, {2.5, 3.2},   {0.08, 0.2},  {0.55, 0.75}, {3, 4},     {12, 20}, {0.4, 0.7}},
    {"hyperinflated", {5.2, 6.6}, {0.95, 1.1},  {0.55, 0.8},  {0.62, 0.78}, {3.4, 4.2}, {35, 60}, {2.5, 5}},
    {"fibrosis",      {1.3, 1.6}, {0.8, 1.0},   {0.4, 0.5},   {0.33, 0.42}, {2, 2.5},   {12, 20}, {0.3, 0.4}},
    {"weak",          {2.2, 2.7}, {0.63, 0.86}, {0.14, 0.25}, {0.35, 0.45}, {2.6, 3.2}, {20, 30}, {0.4, 0.5}},
    {"deep_breather", {3.0, 3.7}, {2.2, 3.4},   {1.0, 1.8},   {1.2, 1.5},   {5.5, 6.8}, {15, 25}, {0.4, 0.7}},
    {"aged_five",     {0.6, 0.8}, {0.7, 0.9},   {0.25, 0.35}, {0.16, 0.22}, {2.1, 2.7}, {10, 15}, {0.25, 0.35}},
  });
  // clang-format on
  const Kind& kind = kinds.at(seed % kinds.size());
  const auto in = [&](Range range) { return between(range.from, range.to); };
  traits = kind.name;
  frc_L = in(kind.frc);
  ic_L = in(kind.ic);
  erv_L = in(kind.erv);
  tidal_L = in(kind.tidal);
  breath_s = in(kind.breath);
  mixing_s = in(kind.mixing);
  emptying_s = in(kind.emptying);
  pant_Hz = between(0.65, 0.95);
  for (const std::string trait :
       {"wander", "sigh", "swallow", "heartbeat", "stepwise", "flow_imbalance", "oxygen_by_hand",
        "coarse", "open_panting", "uneven_pants", "rumble", "hum", "saw_tooth"}) {
    if (between(0, 1) < (trait == "wander" ? 0.5 : 0.25)) traits += " " + trait;
  }
  if (has("wander")) wander_L = std::min(between(0.05, 0.09), tidal_L / 6);
}

void DrawnPerson::breathe(Chest& chest, double seconds) {
  const double until_s = chest.now_s() + seconds;
  if (recorded && seconds > 15) {
    const std::vector<Breath> breaths =
        tidal_only(find_breaths(breathing_turns(*recorded), recorded->duration_s()));
    const Line level = resting_level(breaths)->trend;
    for (auto k = static_cast<std::size_t>(between(0, 1) * breaths.size()); chest.now_s() < until_s;
         ++k) {
      // Each breath keeps its own shape and its end, and starts where the last one ended.
      const Breath& breath = breaths[k % breaths.size()];
      const double gap_L = chest.level_L() - (breath.start.value - level.at(breath.start.time_s));
      for (int i = 1; i * kPeriod_s <= breath.duration_s(); ++i) {
        const double time_s = breath.start.time_s + i * kPeriod_s;
        chest.volume.samples.push_back(recorded->at(time_s) - level.at(time_s) +
                                       gap_L * (1 - i * kPeriod_s / breath.duration_s()));
      }
      chest.ends_L.push_back(chest.level_L());
    }
    return;
  }
  const double unevenness = has("wander") ? 0.22 : 0.07;
  do {
    const auto uneven = [&](double share) {
      return std::exp(std::clamp(normal(share), -2 * share, 2 * share));
    };
    const bool sighs = has("sigh") && between(0, 1) < 0.08;
    const double period_s = breath_s * uneven(unevenness * 0.7) * (sighs ? 1.4 : 1);
    const double top_L = chest.level_L() - tidal_L * (sighs ? 2.5 : uneven(unevenness));
    chest.glide(std::max(top_L, -0.9 * ic_L), 0.38 * period_s);
    chest.wander_L = 0.6 * chest.wander_L + normal(0.8 * wander_L);
    const double end_L = std::min(chest.wander_L, 0.8 * erv_L) - (sighs ? 0.08 : 0);
    if (has("swallow") && between(0, 1) < 0.1) {
      chest.glide((chest.level_L() + end_L) / 2, 0.25 * period_s);
      chest.hold(between(1, 2));
      chest.glide(chest.level_L() - 0.05, 0.3);
    }
    chest.glide(end_L, 0.5 * period_s);
    chest.hold(0.12 * period_s);
    chest.ends_L.push_back(end_L);
  } while (chest.now_s() < until_s);
}

void DrawnPerson::do_vital_capacity(Chest& chest, double level_L) {
  const auto reach = [&](double to_L, double seconds) {
    if (has("stepwise")) {
      const double way_L = to_L - chest.level_L();
      chest.glide(to_L - 0.13 * way_L, seconds);
      chest.glide(chest.level_L() - std::copysign(std::min(0.06, std::abs(way_L) / 10), way_L),
                  0.6);
      seconds = 1.5;
    }
    chest.glide(to_L, seconds);
    if (holds) chest.hold(between(1, 1.6));
  };
  const bool out_first = between(0, 1) < 0.5;
  if (breathes_out && out_first) reach(level_L + erv_L, between(4, 6));
  reach(level_L - inspired_share * ic_L, between(1.8, 2.6));
  if (breathes_out && !out_first) reach(level_L + erv_L, between(3.5, 6));
  chest.glide(level_L, 2);
}

Signal DrawnPerson::flow_of(const Signal& volume) {
  Signal flow = differentiated(volume);
  const double imbalance = has("flow_imbalance") ? between(-0.02, 0.02) : 0;
  for (std::size_t i = 0; i < flow.size(); ++i) {
    const double time_s = flow.time_of(i);
    if (has("heartbeat") && std::abs(flow[i]) + std::abs(volume[i] - volume[0]) > 0)
      flow.samples[i] += 0.007 * 2 * pi * 1.2 * std::cos(2 * pi * 1.2 * time_s);
    flow.samples[i] += imbalance * std::abs(flow[i]) + normal(0.005) +
                       (has("hum") ? 0.03 * std::sin(2 * pi * 50 * time_s + 1) : 0);
  }
  return flow;
}

Drawn DrawnPerson::slow() {
  Chest chest;
  chest.hold(0.5);
  breathe(chest, between(8, 12) * breath_s);
  do_vital_capacity(chest, chest.last_ends_L(3));
  breathe(chest, 2.5 * breath_s);
  return {named("slow", {{"flow_L_s", flow_of(chest.volume)}}),
          {{"VC", vc_L()}, {"IC", ic_L}, {"ERV", erv_L}}};
}

Drawn DrawnPerson::quiet_then_capacity(double quiet_s) {
  Chest chest;
  chest.hold(0.5);
  breathe(chest, quiet_s);
  do_vital_capacity(chest, 0);
  breathe(chest, breath_s);
  return {named("slow", {{"flow_L_s", flow_of(chest.volume)}, {"chest_L", chest.volume}}),
          {{"FRC", frc_L}, {"TLC", frc_L + ic_L}, {"RV", frc_L - erv_L}}};
}

Drawn DrawnPerson::helium() {
  constexpr double start_s = 10;
  constexpr double circuit_L = 7.5;
  Chest chest;
  chest.hold(start_s);
  breathe(chest, std::max(220.0, 9 * mixing_s));
  const double quiet_s = chest.now_s();
  do_vital_capacity(chest, 0);
  breathe(chest, 2.5 * breath_s);

  Signal bell = resampled(chest.volume, 0.05);
  Signal helium = bell;
  const double surplus_L_s = between(-0.015, 0.015) / 60;
  const double fit_s = between(18, 30);
  double reached_L = 0;
  double lost_L = 0;
  double meter_pct = 6;
  double shown_pct = 6;
  for (std::size_t i = 0; i < bell.size(); ++i) {
    const double since_s = std::max(0.0, bell.time_of(i) - start_s);
    // Helium mixes as air moves, so a sigh hurries it and a swallow holds it up.
    const double moved_L = std::abs(chest.volume.slope(bell.time_of(i) - 0.05, bell.time_of(i)));
    reached_L += (frc_L + 0.1 - reached_L) * 0.05 * moved_L /
                 (2 * (recorded ? 1 : tidal_L) / breath_s * mixing_s);
    if (std::abs(bell.time_of(i) - quiet_s / 2) < 4) lost_L += loose_lips_L * 0.05 / 8;
    const double oxygen_L =
        surplus_L_s * since_s +
        (has("oxygen_by_hand") ? 0.004 * (fit_s / 2 - std::fmod(since_s + fit_s / 2, fit_s)) : 0);
    meter_pct += (6 * circuit_L / (circuit_L + reached_L + lost_L + oxygen_L) - meter_pct) / 60;
    if (!has("coarse") || i % 20 == 0)
      shown_pct = std::round(100 * (meter_pct + normal(has("coarse") ? 0.008 : 0.003))) / 100;
    helium.samples[i] = shown_pct;
    // The lungs fill a little more and more, and empty to the same RV.
    const double climbed_L =
        bell.time_of(i) < quiet_s ? level_climb_L * (since_s / quiet_s - 0.5) : 0;
    bell.samples[i] += 5 + oxygen_L + normal(0.001) - (since_s > 0 ? climbed_L : 0) +
                       (has("heartbeat") && since_s > 0 ? 0.007 * std::sin(7.5 * since_s) : 0);
  }
  Signal tap = sampled([](double time_s) { return time_s >= start_s; }, bell.duration_s(), 20);
  return {with_keys(named("helium", {{"volume_L", bell}, {"helium_pct", helium}, {"tap", tap}}),
                    {{"pressure_kPa", "100"},
                     {"temperature_C", "37"},
                     {"humidity_pct", "100"},
                     {"air_added_L", "3"},
                     {"helium_before_air_pct", "10"},
                     {"helium_after_air_pct", "6"},
                     {"dead_space_L", "0.1"}}),
          {{"FRC", frc_L}, {"TLC", frc_L + ic_L}, {"RV", frc_L - erv_L}}};
}

Signal DrawnPerson::box_shift(const Signal& volume, const Signal& mouth, Range closed,
                              double tgv_L) {
  Signal shift = differentiated(volume);
  double rumble_L = 0;
  for (std::size_t i = 0; i < shift.size(); ++i) {
    const double time_s = shift.time_of(i);
    const double squeezed_L = closed.holds(time_s)
                                  ? (tgv_L + 0.1) * (kDry_kPa / (kDry_kPa + mouth[i]) - 1)
                                  : -0.8 * shift[i] / kDry_kPa;
    if (has("rumble")) rumble_L += normal(0.00018) - rumble_L * kPeriod_s / 0.3;
    shift.samples[i] = squeezed_L - 0.06 * volume[i] + 0.001 * time_s + rumble_L + normal(0.0002) +
                       (has("hum") ? 0.004 * std::sin(2 * pi * 60 * time_s) : 0);
  }
  return shift;
}

Drawn DrawnPerson::box() {
  Chest chest;
  chest.hold(0.5);
  breathe(chest, between(7, 11) * breath_s);
  const double level_L = chest.last_ends_L(4);
  for (int k = 0; has("open_panting") && k < 5; ++k) {
    chest.glide(level_L - std::min(0.45, 0.6 * ic_L), k == 0 ? 0.5 : 0.35);
    chest.glide(level_L - std::min(0.45, 0.6 * ic_L) + 0.18, 0.35);
  }
  chest.glide(chest.level_L() - 0.03, 0.3);
  const double tgv_L = frc_L + level_L - chest.level_L();

  Signal mouth{std::vector<double>(chest.volume.size()), kPeriod_s};
  Range closed{chest.now_s(), 0};
  const double effort_kPa = between(0.5, 0.9);
  for (int half = 0, halves = 2 * static_cast<int>(between(3, 6)); half < halves; ++half) {
    const bool uneven = has("uneven_pants");
    const double kPa = effort_kPa * (uneven ? between(0.5, 1.5) : 1) * (half % 2 == 0 ? -1 : 1);
    const auto steps = std::lround(0.5 / pant_Hz / kPeriod_s * (uneven ? between(0.75, 1.25) : 1));
    for (int k = 1; k <= steps; ++k) mouth.samples.push_back(kPa * std::sin(pi * k / steps));
  }
  chest.volume.samples.resize(mouth.size(), chest.level_L());
  closed.to = chest.now_s();
  chest.hold(0.1);
  if (past_lips_L != 0) chest.glide(chest.level_L() - past_lips_L, 0.5);
  const double sealed_s = chest.now_s();
  do_vital_capacity(chest, level_L);
  chest.wander_L = level_L;
  for (int k = 0; k < breaths_after; ++k) breathe(chest, 0);
  mouth.samples.resize(chest.volume.size());

  Signal pressure = box_shift(chest.volume, mouth, closed, tgv_L);
  Signal flow = flow_of(chest.volume);
  for (std::size_t i = 0; i < flow.size(); ++i) {
    if (Range{closed.from, sealed_s}.holds(flow.time_of(i))) flow.samples[i] = normal(0.005);
    mouth.samples[i] += 0.05 * flow[i] + normal(0.003);
    flow.samples[i] += 0.01;
    pressure.samples[i] /= 6.0 * (800 - 70 / 1.07) / 800;
  }
  const Signal shutter =
      sampled([&](double time_s) { return closed.holds(time_s); }, flow.duration_s(), 200);
  return {with_keys(named("plethysmography", {{"flow_L_s", flow},
                                              {"mouth_kPa", mouth},
                                              {"box_kPa", pressure},
                                              {"shutter", shutter}}),
                    {{"pressure_kPa", "100"},
                     {"weight_kg", "70"},
                     {"box_volume_L", "800"},
                     {"box_gain_L_per_kPa", "6"},
                     {"dead_space_L", "0.1"}}),
          {{"FRC", frc_L}, {"TLC", frc_L + ic_L}, {"RV", frc_L - erv_L}}};
}

Drawn DrawnPerson::blow() {
  Chest chest;
  chest.hold(0.5);
  breathe(chest, 2.5 * breath_s);
  chest.glide(-ic_L, 1.5);
  chest.hold(0.3);
  const double start_s = chest.now_s();
  const double flutter_Hz = between(9, 25);
  const double flutter = has("saw_tooth") ? between(0.15, 0.4) : 0;
  // A fast part and a slow one, which in emphysema takes far longer than anyone can blow.
  const double slow_share = emptying_s > 2 ? 0.85 : 0.1;
  const double slow_s = emptying_s * (emptying_s > 2 ? between(1, 4) : 2.5);
  for (int k = 1; k * kPeriod_s < std::min(15.3, 6 * slow_s); ++k) {
    const double time_s = k * kPeriod_s;
    const double fast_s = std::min(emptying_s, 0.6);
    const double flow = vc_L() * ((1 - slow_share) / fast_s * std::exp(-time_s / fast_s) +
                                  slow_share / slow_s * std::exp(-time_s / slow_s));
    const double swing = time_s > 0.12 ? flutter * std::sin(2 * pi * flutter_Hz * time_s) : 0;
    chest.volume.samples.push_back(chest.level_L() +
                                   flow * std::min(1.0, time_s / 0.04) * (1 + swing) * kPeriod_s);
  }
  const Values truth{{"FVC", chest.level_L() + ic_L},
                     {"FEV1", chest.volume.at(start_s + 1.02) + ic_L}};
  chest.glide(-ic_L, 1.2);
  return {named("forced", {{"flow_L_s", flow_of(chest.volume)}}), truth};
}

double allowed_error_L(const Values& truth) {
  double largest_L = 0;
  for (const auto& entry : truth) largest_L = std::max(largest_L, entry.second);
  return std::max(0.1, 0.03 * largest_L);
}

}  // namespace pftlab::testing
