#pragma once

#include <array>
#include <span>
#include <string>
#include <vector>

#include "models/study/stage.hpp"
#include "models/study/subject.hpp"

namespace pftlab::virtual_lab {

struct Compartment {
  double size = 0;         ///< Its share of the vital capacity and of the ventilated gas.
  double ventilation = 0;  ///< Its share of each quiet breath.
  double emptying_s = 0;   ///< Its time constant under flow limitation.
};

/// How far from a metronome a person breathes.
struct Habits {
  double wander_L = 0.035;    ///< The standard deviation of the end-expiratory level.
  double irregularity = 0.1;  ///< That of a breath's depth and length, and of a pant's, as a share.
  double sighs = 0.02;        ///< The share of breaths that are sighs.
  double swallows = 0.025;    ///< And of those that a swallow interrupts.
  double heartbeat_L = 0.005;  ///< The amplitude of the ripple that the heart makes.
  double effort = 0.008;       ///< The scale of a full breath's shortfall, as a share of the VC.
};

/// Gas that no airway reaches, and that mixes with the slow compartment through the alveolar walls.
struct Pockets {
  double share = 0;       ///< Of that compartment's gas at rest.
  double mixing_s = 300;  ///< Their time constant.
  /// How well the slow compartment fills in a quick breath, against the other.
  double quick_filling = 1;
};

struct Physiology {
  std::string_view id;
  std::string_view description;
  Sex sex = Sex::male;
  double age_y = 0;
  double height_cm = 0;
  double weight_kg = 0;

  double rv_L = 0;
  double frc_L = 0;
  double tlc_L = 0;
  double trapped_L = 0;  ///< In the chest, but never ventilated.
  std::array<Compartment, 2> compartments;
  double widest_flow_L_s = 20;  ///< What the central airway lets through.
  double raw_kPa_s_L = 0;

  double tidal_L = 0;
  double breaths_per_min = 0;
  double uptake_L_min = 0;   ///< Of O2, at STPD.
  double reversibility = 0;  ///< The share of its slowness that a bronchodilator removes.
  Habits habits;
  double supine_fall = 0.05;  ///< The share of the VC that is lost on lying down.
  Pockets pockets;

  double vc_L() const { return tlc_L - rv_L; }
  double pockets_L() const { return pockets.share * compartments[1].size * (frc_L - trapped_L); }
  Physiology after_bronchodilator() const;
  Physiology lying_down() const;
  Physiology in(const Stage& stage) const;
  /// Another person of the same kind.
  Physiology varied(unsigned seed) const;
};

std::span<const Physiology> all_patients();
/// Throws InputError, naming those that there are.
const Physiology& find_patient(std::string_view id);

/// `none`, and then those that the instruments know.
std::vector<std::string> mistake_names();
/// In its usual spelling. Throws InputError for an unknown one.
std::string parse_mistake(std::string_view name);

}  // namespace pftlab::virtual_lab
