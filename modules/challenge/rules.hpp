#pragma once

#include "modules/api/dosing.hpp"

namespace pftlab::challenge {

enum class Agent { methacholine, mannitol, exercise };

/// The figures of Coates et al. (Eur Respir J 2017;49:1601526) and Hallstrand et al. (Eur Respir J
/// 2018). Those that could not be confirmed are settings.
struct Rules {
  Agent agent = Agent::methacholine;
  std::string name;
  Phrase title;
  std::string standard;

  double floor_pct = 0;  ///< Of the predicted FEV1.
  double adult_floor_L = 0;
  double positive_pct = 0;         ///< The fall of FEV1.
  std::optional<double> step_pct;  ///< A fall between two doses that is positive too.
  double diluent_pct = 10;         ///< A greater fall without any agent ends the challenge.
  double recovered_pct = 90;       ///< Of the first FEV1.
  bool takes_smallest = false;     ///< Of the acceptable FEV1s after a dose, and not the largest.

  std::string index;  ///< The provoking dose's. Empty for exercise.
  std::string dose_label;
  std::string unit;
  double ug_per_unit = 1;
  bool by_concentration = false;           ///< Its stages state no dose.
  std::optional<double> delivered_mL_min;  ///< By the nebuliser.
  double full_dose = 0;                    ///< No fall up to this dose is a normal result.
  std::vector<double> limits;              ///< Between the categories, falling.

  std::optional<double> giving_s;  ///< Nothing where the operator says that it is over.
  std::vector<double> blows_s;     ///< From the end of a dose.
  double interval_s = 0;           ///< From the start of one dose to that of the next.
  double longest_gap_s = 0;        ///< pftlab's own: after this, a dose has worn off.

  bool has_doses() const { return agent != Agent::exercise; }
  /// In `unit`.
  double dose_of(const Stage& stage) const {
    return by_concentration ? stage.concentration_mg_mL.value_or(0)
                            : stage.dose_ug.value_or(0) / ug_per_unit;
  }
  bool states_dose(const Stage& stage) const {
    return stage.dose_ug == 0.0 || (by_concentration ? stage.concentration_mg_mL : stage.dose_ug);
  }
  /// As it is stated, or from the nebuliser's output.
  std::optional<double> concentration_mg_mL(const Stage& stage) const;
  Phrase label_of(const Stage& stage) const;
};

/// Throws InputError for a bad setting.
Rules rules_for(Agent agent, const Facts& settings = {}, std::span<const Stage> stages = {});

/// From a stage's name, such as `10 min`.
std::optional<double> minutes_after_exercise(const Stage& stage);

}  // namespace pftlab::challenge
