#pragma once

#include <algorithm>
#include <cmath>
#include <deque>
#include <random>

#include "models/signal/filters.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {

/// One stirred lung behind tubes through which gas moves unmixed. It shares no code with the
/// virtual lab.
struct DrawnWashout {
  double frc_L = 3;
  double airways_L = 0.14;
  double oxygen_from_s = 26.5;
  double delay_s = 0.3;
  Range leak_s;  ///< While this share of each breath in comes from the room, unseen.
  double leak_share = 0.5;
  double tissue_L_s = 0;

  static constexpr double kBeforeAnalyser_L = 0.036;
  static constexpr double kBeyondAnalyser_L = 0.020;

  /// Even breaths of 4 s, then an IC of 2.5 L and an ERV of 1.2 L.
  Recording recording(int breaths = 40, double tidal_L = 0.9) const {
    std::vector<Point> turns{{0, 0}};
    add_breaths(turns, breaths, 0, tidal_L);
    const double from_s = turns.back().x;
    for (const Point turn : {Point{2.5, -2.5}, {4, -2.5}, {9, 1.2}, {10.5, 1.2}, {12, 0}, {13, 0}})
      turns.push_back({from_s + turn.x, turn.y});
    const Signal chest = sampled(through(turns), turns.back().x, 200);
    return of(chest, differentiated(chest));
  }

  /// `chest` is the volume breathed out from FRC, and `flow` what the sensor gave for it.
  Recording of(const Signal& chest, Signal flow) const {
    constexpr double kParcel_L = 0.001;
    const auto parcels = [](double litres) { return std::lround(litres / kParcel_L); };
    std::deque<double> tubes(parcels(kBeyondAnalyser_L + kBeforeAnalyser_L + airways_L), 78);
    const auto analyser = tubes.size() - parcels(kBeforeAnalyser_L + airways_L);
    double alveolar_pct = 78;
    double out_L = chest[0];
    double leaked = 0;
    Signal gas = chest;
    std::mt19937 random(5);
    std::normal_distribution noise(0.0, 0.02);
    for (std::size_t i = 0; i < chest.size(); ++i) {
      const double time_s = chest.time_of(i);
      const double share = time_s > 0 && leak_s.holds(time_s) && flow[i] < 0 ? leak_share : 0;
      const auto alveoli_L = [&] { return frc_L - airways_L - out_L; };
      for (; chest[i] - out_L >= kParcel_L; out_L += kParcel_L) {
        tubes.pop_front();
        tubes.push_back(alveolar_pct);
      }
      while (out_L - chest[i] >= kParcel_L) {
        out_L -= kParcel_L;
        leaked += share;
        if (leaked >= 1)
          tubes.insert(tubes.end() - parcels(airways_L), 78);
        else
          tubes.push_front(time_s >= oxygen_from_s ? 0 : 78);
        leaked -= std::floor(leaked);
        alveolar_pct += (tubes.back() - alveolar_pct) * kParcel_L / alveoli_L();
        tubes.pop_back();
      }
      if (time_s >= oxygen_from_s) alveolar_pct += 100 * tissue_L_s * chest.period_s / alveoli_L();
      flow.samples[i] *= 1 - share;
      gas.samples[i] = (tubes[analyser - 1] + tubes[analyser]) / 2 + noise(random);
    }
    Recording made{
        {.keys = {{"test", "nitrogen"}, {"conditions", "BTPS"}}, .source = "drawn washout"},
        {{"flow_L_s", std::move(flow)}, {"n2_pct", advanced(gas, -delay_s)}}};
    made.set("dead_space_L", kBeforeAnalyser_L);
    made.set("post_dead_space_L", kBeyondAnalyser_L);
    made.set("n2_delay_s", delay_s);
    return made;
  }
};

}  // namespace pftlab::testing
