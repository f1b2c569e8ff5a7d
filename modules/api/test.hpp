#pragma once

#include <memory>
#include <span>

#include "daq/recording/recording.hpp"
#include "models/interpretation/response.hpp"
#include "models/study/plot.hpp"
#include "models/study/trial.hpp"
#include "models/study/volume_method.hpp"
#include "modules/api/section.hpp"
#include "modules/api/trace.hpp"

namespace pftlab {

struct Request {
  std::string standard;  ///< One of the test's own.
  StudyContext context;
  bool repeats_baseline = false;  ///< The study has this test at baseline too.
};

struct StandardInfo {
  std::string id;
  std::string title;
};

struct TestInfo {
  /// Which of the study's common rules apply to it. All values of `forced` and `slow` tests join
  /// the study's. Those of `volumes` are ranked by `method`, and held against the body and each
  /// other. Of any other test, those join that its section shows or exports.
  enum class Role { forced, slow, ventilation, volumes, other };

  std::string id;
  std::string title;
  Role role = Role::forced;
  std::optional<VolumeMethod> method;
  /// It needs one channel from each list.
  std::vector<std::vector<std::string>> channels;
  std::vector<StandardInfo> standards;    ///< The first is the default.
  std::vector<std::string> main_indices;  ///< For a table of trials.
  FactList facts;           ///< Those it reads. The lab's settings may give any of them.
  std::string short_title;  ///< For the row of steps; `title` if empty.
  std::string panel;        ///< Its QML file, from the plugins' folder; a plain one if empty.
  SectionInfo section;      ///< Without an id, it gets a table of its `main_indices`.
  MethodInfo naming;        ///< Without a name, a test of volumes goes by its id.
  /// A file that names no test is taken for this one if it has this key, and otherwise never. Empty
  /// leaves it to the channels.
  std::string recognised_by;
  /// Its own indices that are computed from its FRC or TLC, and so are withheld with them.
  std::vector<std::string> resting_on_volumes;
  /// For a test that can be computed from typed readings: its form. Each is among its `facts`.
  FactList readings;
  std::vector<std::string> screen_indices;  ///< In place of `main_indices`, for the trial screen.
  /// What the answers of the day mean for this test, for its step and the draft. Empty if nothing.
  Phrase (*caution)(const Facts& visit) = nullptr;
  bool is_only_typed =
      false;  ///< A device of its own measures it, and sends its results or shows them.
};

// With the defaults for what the test leaves out.
SectionInfo section_of(const TestInfo& test);
MethodInfo naming_of(const TestInfo& test);

/// Its `main_indices`, in the units that the lab has chosen.
std::vector<std::string> shown_indices(const TestInfo& test, const TestResult& result);

/// One kind of lung function test. Every method is a pure function of its arguments.
class Test {
 public:
  virtual ~Test() = default;

  virtual const TestInfo& info() const = 0;

  /// The manoeuvres in a recording: at least one, however poor. Throws InputError for a bad file.
  virtual std::vector<Trial> analyse(const Recording& recording, const Request& request) const = 0;

  /// Judges `result.trials` as a set, and fills in the rest of `result`.
  virtual void summarise(TestResult& result, std::span<const Recording> recordings,
                         const Request& request) const = 0;

  virtual std::vector<Plot> plots(const TestResult& result,
                                  std::span<const Recording> recordings) const = 0;

  /// How to run one trial live. Nothing for a test that only analyses recordings.
  virtual std::optional<Procedure> procedure(const DeviceInfo& /*device*/,
                                             const StudyContext& /*context*/) const {
    return std::nullopt;
  }

  /// What the screen draws while the procedure runs.
  virtual std::vector<Trace> traces(const StudyContext& /*context*/) const {
    return {breathing_sweep(30)};
  }

  /// Nothing for a test that does not judge a bronchodilator.
  virtual std::optional<ResponseCriterion> response_criterion(const Request& /*request*/) const {
    return std::nullopt;
  }

  /// Adds what follows from values that were typed from another device.
  /// Throws InputError if they rule each other out.
  virtual void complete_typed(TestResult& /*result*/, const Recording& /*recording*/,
                              const Request& /*request*/) const {}
};

}  // namespace pftlab
