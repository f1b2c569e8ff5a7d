#pragma once

#include <optional>
#include <span>
#include <vector>

#include "models/physiology/breaths.hpp"
#include "models/physiology/subdivisions.hpp"

namespace pftlab {

/// One person's quiet breath: the yardstick for all else that they do.
struct UsualBreath {
  double size_L = 0;
  double full_hold_s = 0;   ///< How long it lingers at the end of the inspiration.
  double empty_hold_s = 0;  ///< And at the end of the expiration.
};

/// How far an attempt at a vital capacity went to one side, and what shows that it was the limit.
struct Reach {
  double time_s = 0;
  double beyond_L = 0;  ///< From the resting level.
  double hold_s = 0;
  bool tried = false;     ///< It went further, or stayed longer, than a quiet breath does.
  bool held = false;      ///< It ended in a plateau.
  bool lingered = false;  ///< It nearly did, or something broke the plateau.
  bool far = false;       ///< No quiet breath comes near it.
};

struct Manoeuvre {
  Reach in;
  Reach out;
  Subdivisions parts;  ///< Of the sides that were tried.
  double tidal_volume_L = 0;

  double range_L() const { return in.beyond_L + std::max(0.0, out.beyond_L); }
  bool two_sided() const { return in.tried && out.tried; }
  /// Whether it shows by itself that it was a full effort. A small one must have a plateau.
  bool convincing() const;
};

/// A stretch of a spirogram as breaths, without the ripples of heartbeats, swallows and steps.
/// Volume rises with expiration, and times are those of the whole spirogram.
class Breathing {
 public:
  explicit Breathing(const Signal& volume) : Breathing(volume, {0, volume.duration_s()}) {}
  /// A stretch with few quiet breaths of its own is given the `usual` one from elsewhere.
  Breathing(const Signal& volume, Range span_s, std::optional<UsualBreath> usual = {});

  const std::vector<Turn>& turns() const { return turns_; }
  /// Those are tidal that have the usual size and no plateau.
  const std::vector<Breath>& breaths() const { return breaths_; }
  const UsualBreath& usual() const { return usual_; }

  /// The quiet breaths, in the runs that other breaths leave.
  std::vector<std::vector<Breath>> quiet_runs() const;
  /// Between two times, against a resting `level` whose end-expirations scatter by `scatter_L`.
  Manoeuvre manoeuvre(Range span_s, const Line& level, double scatter_L) const;

 private:
  double hold_s(const Turn& turn) const;
  bool is_held(const Turn& turn, double longer_s = 0) const;
  void learn_usual_breath();
  void mark_tidal();

  std::vector<Turn> turns_;
  std::vector<double> holds_s_;  ///< Of each turn.
  std::vector<Breath> breaths_;
  UsualBreath usual_;
  double start_L_ = 0;
};

}  // namespace pftlab
