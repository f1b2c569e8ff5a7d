#pragma once

#include <optional>
#include <random>
#include <string>

#include "daq/recording/recording.hpp"
#include "models/signal/values.hpp"

namespace pftlab::testing {

/// A recording with its true values.
struct Drawn {
  Recording recording;
  Values truth;
};

/// A seeded person who is ill, or breathes irregularly, or both, and still does sound trials. It
/// shares no code with the virtual lab. A test may change any field before it asks for a trial.
class DrawnPerson {
 public:
  explicit DrawnPerson(unsigned seed);

  Drawn slow();
  Drawn helium();
  Drawn box();
  Drawn blow();
  /// Quiet breaths and then a vital capacity: `flow_L_s` as measured, and the true `chest_L`.
  Drawn quiet_then_capacity(double quiet_s);

  double between(double low, double high);
  double vc_L() const { return ic_L + erv_L; }

  std::string traits;
  double frc_L = 0;
  double ic_L = 0;
  double erv_L = 0;
  double tidal_L = 0;
  double breath_s = 0;
  double mixing_s = 0;
  double emptying_s = 0;
  double pant_Hz = 0;
  double wander_L = 0.015;
  /// Someone's recorded quiet breathing, in place of the drawn.
  std::optional<Signal> recorded;

  // What makes a trial unsound.
  double inspired_share = 1;
  bool holds = true;
  bool breathes_out = true;
  double loose_lips_L = 0;   ///< Exchanged with the room, halfway through the helium test.
  double past_lips_L = 0;    ///< Breathed in unseen, as the shutter opens.
  double level_climb_L = 0;  ///< Of the resting level, over the whole helium test.
  int breaths_after = 1;     ///< Quiet ones, after the box's manoeuvre.

 private:
  class Chest;

  bool has(std::string_view trait) const { return traits.find(trait) != std::string::npos; }
  double normal(double deviation);
  void breathe(Chest& chest, double seconds);
  void do_vital_capacity(Chest& chest, double level_L);
  Signal flow_of(const Signal& volume);
  Signal box_shift(const Signal& volume, const Signal& mouth, Range closed, double tgv_L);

  std::mt19937 random_;
};

/// 3 % of the largest true volume, or 0.1 L.
double allowed_error_L(const Values& truth);

}  // namespace pftlab::testing
