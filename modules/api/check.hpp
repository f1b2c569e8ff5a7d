#pragma once

#include <chrono>

#include "models/instruments/quality_records.hpp"
#include "modules/api/procedure.hpp"

namespace pftlab {

constexpr std::chrono::hours kDaily{24};
constexpr std::chrono::hours kWeekly = 7 * kDaily;
constexpr std::chrono::hours kMonthly = 31 * kDaily;
constexpr std::chrono::hours kQuarterly = 92 * kDaily;

/// What a check is judged from.
struct CheckData {
  const Recording& recording;
  const Gains& gains;
  const Apparatus& apparatus;

  /// The samples of the recording's `number`th step, less `skip_s` at its start.
  Range step_span(std::size_t number, double skip_s = 0) const;
  double mean_in(std::string_view channel, Range span) const;
  double key(std::string_view name) const {
    return recording.required({name, "", "", {-1e6, 1e6}});
  }
};

/// How a check sets its gains, where that takes other steps than verifying them.
struct Calibration {
  Procedure (*procedure)(const DeviceInfo&) = nullptr;
  /// Gives the new settings, with figures from a fresh reading under them.
  CheckRecord (*judge)(const CheckData&) = nullptr;
};

/// The calibration that mends a check's failed figures of this unit.
struct Remedy {
  std::string_view unit;
  std::string_view calibration;
};

/// A check that is made from a study of a healthy member of staff, against their own mean.
struct BiologicalControl {
  std::string_view test;  ///< That gives the indices.
  /// Each may shift by its share, and by no more than its absolute amount where one is given.
  std::vector<std::pair<std::string_view, Tolerance>> limits;
  std::string_view clause;
  std::string_view cause;
};

/// Among a calibration's settings: how far it moved a typical reading, in per cent.
constexpr std::string_view kMoved = "moved_pct";
/// Among a control's settings: it lies outside what that person's earlier results allow.
constexpr std::string_view kBeyondOwnScatter = "beyond_own_scatter";

/// Those that several checks use.
namespace tool {
constexpr std::string_view kReferences = "The reference instruments";
constexpr std::string_view kSyringe = "The syringe, on the flow sensor";
constexpr std::string_view kCircuit = "The syringe, on the circuit";
constexpr std::string_view kTestGas = "The circuit's test gas";
constexpr std::string_view kManometer = "The manometer";
}  // namespace tool

/// A calibration or verification: how it is done, how it is judged, and when it is due.
struct Check {
  enum class Use { verifies, both, calibrates };

  std::string_view id;
  std::string_view title;
  std::optional<std::chrono::hours> interval;
  Inputs guards;                            ///< A test that needs one of these depends on it.
  std::vector<std::string_view> due_after;  ///< Kinds of logbook entry, or calibrations.
  Procedure (*procedure)(const DeviceInfo&) = nullptr;
  /// Gives figures, settings and the cause that a failure would have.
  CheckRecord (*judge)(const CheckData&) = nullptr;
  Use use = Use::verifies;
  /// Its order in the schedule, after those that it relies on. The common ones are under 1000.
  int place = 1000;
  /// With `calibrates`, it makes a calibration that is never due: the wiring serves until then.
  Calibration calibration;
  std::vector<Remedy> remedies;
  double large_move_pct = 3;  ///< A calibration that moves further puts earlier trials in doubt.
  std::optional<BiologicalControl> control;  ///< In place of a procedure and a judge.
  /// What is fetched and connected for it. The guided round keeps those with one tool together.
  std::string_view tool;
  /// The input whose gain it measures, as its first figure in per cent, or sets.
  std::optional<Input> gain_of;
  bool (*applies)(const DeviceInfo&) = nullptr;  ///< Where its guards alone do not tell.

  Check with(std::string_view its_tool, std::optional<Input> its_gain = {}) && {
    tool = its_tool;
    gain_of = its_gain;
    return std::move(*this);
  }
  bool is_on_demand() const { return use == Use::calibrates && calibration.procedure != nullptr; }
  /// Null for one that is made from a study.
  auto procedure_to(bool calibrate) const {
    return calibrate && calibration.procedure != nullptr ? calibration.procedure : procedure;
  }
};

}  // namespace pftlab
