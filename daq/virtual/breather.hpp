#pragma once

#include <optional>
#include <string>

#include "daq/device/device.hpp"
#include "daq/virtual/patients.hpp"
#include "daq/virtual/physics.hpp"

namespace pftlab::virtual_lab {

/// What an instrument has a patient do in one step of time, beyond what any cue asks.
struct Deviation {
  std::optional<double> flow_L_s;  ///< A forced one, in place of the chest's own movement.
  bool is_rhythmic = false;        ///< They go on breathing, although the cue is not a common one.
  // Of the breaths that begin now.
  std::optional<double> breath_s;
  std::optional<double> top_L;
  double raised_L = 0;
  std::optional<bool> sighs;
  // At the lips.
  bool bypasses = false;  ///< Air passes the nose, and not the mouthpiece.
  double leaking_share = 0;
  // Against a closed shutter.
  std::optional<double> efforts_Hz;
  bool glottis_is_shut = false;
  double cheeks_lag_s = 0;
};

/// How a patient moves their chest when asked to.
class Breather {
 public:
  Breather(const Physiology& body, unsigned seed)
      : body_(body), chance_(seed), volume_L_(body.frc_L) {}

  /// Each step of time begins with this, and ends with `move`. The instruments lead in between.
  void hear(double step_s, Prompt prompt);
  void move(double step_s, bool shutter_closed);

  /// For the manoeuvres until they next leave the mouthpiece.
  void plan(std::string mistake) { mistake_ = std::move(mistake); }
  void become(const Physiology& body) { body_ = body; }

  const Physiology& body() const { return body_; }
  const std::string& mistake() const { return mistake_; }
  /// The one that they have reacted to, and whether that was in this step.
  Cue cue() const { return cue_; }
  bool has_just_begun() const { return has_just_begun_; }
  int breaths() const { return breaths_; }
  bool is_breathing_out() const { return to_L_ < from_L_; }
  bool on_mouthpiece() const { return cue_ != Cue::off_mouthpiece; }
  /// The gas in the chest, were it at the room's pressure.
  double volume_L() const { return volume_L_ + ripple_L_; }
  double flow_L_s() const { return flow_L_s_; }
  double alveolar_kPa() const { return alveolar_kPa_; }
  /// What reaches the mouth of that, against a closed shutter.
  double transmitted_kPa() const { return transmitted_kPa_; }
  bool bypasses_mouth() const { return deviation.bypasses; }
  /// The share of each breath that passes loose lips.
  double leaking_share() const { return deviation.leaking_share; }

  // For the instruments that lead.
  Deviation deviation;
  Chance& chance() { return chance_; }
  void aim(double target_L, double duration_s);
  void fall_short(double litres) { to_L_ -= litres; }
  /// The flow that takes the chest towards its aim.
  double glide(double step_s);

 private:
  void begin(Prompt prompt);
  void begin_inspiration();
  void begin_expiration();
  double quiet_flow(double step_s);
  double heartbeat_flow(double step_s, bool felt);
  void strain(double step_s);

  Physiology body_;
  Chance chance_;
  std::string mistake_;
  Cue cue_ = Cue::off_mouthpiece;
  Cue heard_ = Cue::off_mouthpiece;
  double heard_s_ = 0;
  bool has_just_begun_ = false;

  double volume_L_;
  double flow_L_s_ = 0;
  double alveolar_kPa_ = 0;
  double transmitted_kPa_ = 0;

  double from_L_ = 0;
  double to_L_ = 0;
  double glide_s_ = 0;
  double glided_s_ = 0;
  bool steady_ = false;  ///< A full breath is taken at the flow that its prompt asks for.
  int breaths_ = 0;
  double wander_L_ = 0;  ///< Of the resting level, from FRC.
  double breath_s_ = 4;
  double guided_L_ = 0;       ///< The depth that the prompt asks of quiet breaths.
  double swallow_at_s_ = -1;  ///< In the present glide.
  double swallowing_s_ = 0;
  double ripple_L_ = 0;
  double lived_s_ = 0;
  double effort_turns_ = 0;
  double effort_kPa_ = 0;
  double effort_pace_ = 1;
};

}  // namespace pftlab::virtual_lab
