#pragma once

#include "modules/challenge/rules.hpp"

namespace pftlab::challenge {

/// The blows of one stage.
struct Measure {
  Stage stage;
  std::optional<double> fev1_L;  ///< An acceptable one, or failing that a usable one.
  std::size_t blows = 0;
  std::size_t acceptable = 0;
  double spread_L = 0;  ///< Of the acceptable ones.
  bool typed = false;
  std::vector<double> times_s;  ///< Of its blows, from the end of the dose.
  const TestResult* result = nullptr;
  std::optional<double> lowest_L;  ///< Of every blow that has an FEV1, however poor.
  bool are_far_apart = false;      ///< Its two best blows.
  bool is_half_filled = false;     ///< More air came in after its best blow than that had held.

  /// Two acceptable blows that can bear a decision are wanted, and one must do after three tries.
  bool is_complete() const {
    const bool can_bear = acceptable > 1 && !are_far_apart;
    return can_bear || (acceptable > 0 && blows > 2) || (typed && fev1_L);
  }
  /// Further blows would only delay the bronchodilator.
  bool has_failed() const { return acceptable == 0 && blows > 3; }
};

/// The FEV1 of every stage of a challenge, and what follows from it.
struct Course {
  Course(const Rules& agents_rules, const DosingData& data);

  Rules rules;
  std::optional<Measure> first;  ///< Before anything was given.
  std::optional<Measure> diluent;
  std::vector<Measure> steps;  ///< After each dose, or at each time after exercise.
  std::vector<Measure> recoveries;

  /// Null for a stage without blows.
  const Measure* find(const Stage& stage) const;
  /// What the falls are from.
  std::optional<double> baseline_L() const;
  /// What the patient must come back to.
  std::optional<double> first_L() const;
  /// At this FEV1 or under it, no further dose is given.
  std::optional<double> stop_L() const;
  std::optional<double> fall_pct(const Measure& measure) const;
  /// In whole millilitres.
  bool falls_by(const Measure& measure, double share_pct) const;
  /// Its fall, if that is too great.
  std::optional<double> fall_from_diluent_pct() const;
  /// Whether FEV1 fell enough since the dose before.
  bool drops_at(const Measure& step) const;
  /// The first step that is positive. Null if there is none.
  const Measure* first_positive() const;
  /// The step with the greatest fall. Null if none has an FEV1.
  const Measure* deepest() const;
  bool has_recovered(const Measure& measure) const;
};

/// Why the baseline allows no challenge. Empty if it does.
Phrase objection_to_baseline(const Course& course, const DosingData& data);

/// Why the patient may not leave yet.
Phrase why_still_down(const Course& course, const Facts& keys);

}  // namespace pftlab::challenge
