#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "models/words/phrase.hpp"

namespace pftlab {

/// What the patient has been given: nothing, a bronchodilator, or a dose of an agent.
enum class Phase { pre, post, dosed };

std::string_view to_string(Phase phase);

constexpr std::string_view kSupine = "supine";

/// One state of the patient. Trials of different stages are never pooled. As made, the baseline.
struct Stage {
  Phase phase = Phase::pre;
  std::string posture;                        ///< Empty for an upright one.
  std::string agent;                          ///< Of the dose.
  std::optional<double> dose_ug;              ///< 0 for the diluent.
  std::string name;                           ///< Tells apart stages that are otherwise alike.
  std::optional<double> concentration_mg_mL;  ///< Beside its dose, or in place of it.

  bool supine() const { return posture == kSupine; }
  /// Such as `pre`, `post`, `supine` or `post-20-min`.
  std::string id() const;
  /// Such as "after bronchodilator, lying down". Empty for the baseline.
  Phrase title() const;
  /// One or two words, to stand over a column.
  Phrase heading() const;

  /// In a study: the baseline, any doses, and then the bronchodilator. A name that is a time, such
  /// as
  /// `20 min`, counts as that. Stages that this does not tell apart stay in the order of their
  /// trials.
  bool comes_before(const Stage& other) const;
  /// Nothing unless its name is a time.
  std::optional<double> minutes() const;

  bool operator==(const Stage&) const = default;
};

/// Such as "Spirometry, lying down".
Phrase in_stage(const Phrase& what, const Stage& stage);

/// Over the column of a stage that a `later` one is compared with.
Phrase first_heading(const Stage& stage, const Stage& later);

/// The stage that a study's pattern is read from, and the one that differs from it only by a
/// bronchodilator.
struct MainStages {
  std::optional<Stage> before;
  std::optional<Stage> after;
};

/// `stages` are in their order.
MainStages main_stages(std::span<const Stage> stages);

}  // namespace pftlab
