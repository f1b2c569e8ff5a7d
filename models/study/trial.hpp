#pragma once

#include <algorithm>
#include <map>
#include <span>

#include "models/signal/values.hpp"
#include "models/study/stage.hpp"

namespace pftlab {

/// More in one session seldom help (ATS/ERS 2005).
constexpr std::size_t kMostTrials = 8;

/// From best to worst.
enum class Status { acceptable, usable, rejected };

std::string_view to_string(Status status);
std::optional<Status> parse_status(std::string_view text);

/// Something seen in a trial, and what to do about it.
struct Finding {
  std::string id;
  double time_s = 0;
  Phrase advice;
  Values values;  ///< What was seen, where a number tells it.
};

/// An operator's verdict in place of the program's.
struct Overrule {
  Status status = Status::rejected;
  std::string reason;
};

struct Verdict {
  std::string index;
  Status automatic = Status::acceptable;
  std::optional<Overrule> overrule;

  Status status() const { return overrule ? overrule->status : automatic; }
};

/// One manoeuvre, measured and judged.
struct Trial {
  std::string source;
  std::size_t recording = 0;  ///< Its place among the test's recordings.
  Values values;
  Values margins;  ///< Half the 95 % interval of a value.
  Values marks;  ///< Where the analysis found things, such as `time_zero_s`, from the first sample.
  std::vector<Verdict> verdicts;
  std::vector<Finding> findings;

  /// Sets the program's verdict, and keeps any overrule.
  void judge(std::string_view index, Status status);
  /// Makes the program's verdict no better than `status`.
  void limit(std::string_view index, Status status);
  /// Rejected for an index that was not judged.
  Status status(std::string_view index) const;
  const Finding* finding(std::string_view id) const;
};

/// What the operator should do next in a session.
struct NextStep {
  enum class Action { another, done, limit_reached, stop };
  Action action = Action::another;
  Phrase advice;
  double wait_s = 0;  ///< From the end of the last trial until another may start.
  bool is_rest =
      false;  ///< That wait is for the patient to recover, and not for a gas to wash out.
};

std::string_view to_string(NextStep::Action action);

/// Why values that were measured cannot be true.
struct Doubt {
  enum class Cause { manoeuvre, setting, leak };

  Cause cause = Cause::manoeuvre;
  std::vector<std::string> indices;  ///< Those that are withheld for it. None only warns.
  Phrase what;                       ///< The chief of those, in words.
  Phrase evidence;                   ///< The values that rule each other out.
  Phrase advice;                     ///< The likely cause, and what to do.
  Values values;                     ///< Those of the evidence.
  /// The fault lies with the test that gave the TLC among `values`, and so is passed on to it.
  bool blames_volumes = false;
};

/// Why indices that belong to a test are absent from its result.
struct Withholding {
  std::vector<std::string> indices;
  Phrase reason;
};

/// The trials of one test in one stage, and what is reported from them.
struct TestResult {
  std::string test;
  std::string standard;

  std::vector<Trial> trials;
  Values values;
  Values margins;
  std::map<std::string, char> grades;
  std::optional<bool> repeatable;         ///< By the standard's own limit.
  std::optional<std::size_t> best_trial;  ///< The one whose curve is shown.
  NextStep next;
  std::vector<Withholding> withheld;
  std::vector<Phrase> notes;  ///< Rules that were borrowed or skipped, and assumptions.
  std::vector<Doubt> doubts;
  std::vector<std::string> overruled;  ///< The indices that rest on a trial accepted by hand.
  Stage stage;

  std::vector<Phrase> remarks;  ///< The notes that must stand under its table, on every report.
  std::string units;            ///< The lab's choice, where an index has views.
  Phrase typed_from;  ///< Where its values or readings were typed from. Empty if recorded.
  std::vector<std::string> overruled_grades;  ///< Those that a trial accepted by hand has raised.
  std::vector<std::string> lower_bounds;  ///< The volumes of a gas that had not finished mixing.
  std::vector<std::string> telling_estimates;  ///< Those that differ from the standard's figures.

  /// Its letter, with a star if an overrule has raised it.
  std::string grade_text(const std::string& index) const {
    return grades.at(index) + std::string(std::ranges::count(overruled_grades, index), '*');
  }
  void withhold(std::vector<std::string> indices, const Phrase& reason) {
    withheld.push_back({std::move(indices), reason});
  }
  /// Takes back every reason that was given for this index.
  std::vector<Phrase> reasons() const;
  void drop_reasons_for(std::string_view index);
};

/// The trials with this verdict on `judged` that have a value for it.
std::vector<const Trial*> trials_with(std::span<const Trial> trials, std::string_view judged,
                                      Status status);

/// The acceptable trials, or the usable ones if there are none.
std::vector<const Trial*> best_available(std::span<const Trial> trials, std::string_view judged);

/// One index of each trial that has it.
std::vector<double> values_of(std::span<const Trial* const> trials, std::string_view index);

}  // namespace pftlab
