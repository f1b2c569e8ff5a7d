#pragma once

#include "apps/gui/core/open_study.hpp"
#include "apps/gui/core/rows.hpp"

namespace pftlab {

/// One of the row of steps that a study is made in.
struct StudyStep {
  enum class Kind { prepare, test, wait, finish, dosing };
  Kind kind = Kind::prepare;
  const Test* test = nullptr;
  Stage stage;

  QString title(const OpenStudy& open) const;
  /// Good once it is done, Begun while it is under way, and bad if it was skipped.
  tone::Level progress(const OpenStudy& open) const;
  QString caution(const OpenStudy& open) const;
  bool operator==(const StudyStep&) const = default;
};

/// Stage by stage: the step that begins it, the protocol's tests that the device can run, and any
/// others that the study has or that were `added`.
std::vector<StudyStep> steps_of(const OpenStudy& open, const std::optional<DeviceInfo>& device,
                                std::span<const StudyStep> added);
/// Those of the protocol, then any others that the study has.
std::vector<Stage> stages_of(const OpenStudy& open);
/// Null for a stage that is not in the protocol.
const ProtocolStage* plan_of(const OpenStudy& open, const Stage& stage);
bool has_begun(const OpenStudy& open, const Stage& stage);
/// What the protocol asks for before a trial in this stage. Empty if nothing.
QString step_before(const OpenStudy& open, const Stage& stage);
/// Nothing if the device cannot run the test.
std::optional<Procedure> procedure_on(const std::optional<DeviceInfo>& device, const Test& test);

/// The titles of the steps that were neither begun nor skipped, apart from a stage that the
/// protocol does not always ask for.
QStringList undone_among(std::span<const StudyStep> steps, const OpenStudy& open);

}  // namespace pftlab
