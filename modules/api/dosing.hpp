#pragma once

#include <span>

#include "daq/recording/recording.hpp"
#include "daq/virtual/patients.hpp"
#include "models/interpretation/interpretation.hpp"
#include "models/study/plot.hpp"
#include "models/study/trial.hpp"

namespace pftlab {

/// For a patient whom the first did not bring back.
inline Stage second_bronchodilator() { return {.phase = Phase::post, .name = "second dose"}; }

/// The forced spirometry of one stage.
struct StageBlows {
  const TestResult* result = nullptr;
  std::span<const Recording> recordings;
};

struct DosingData {
  Subject subject;
  std::optional<double> predicted_fev1_L;
  std::vector<StageBlows> stages;  ///< In their order, without any made lying down.
  Facts keys;                      ///< `fact::kOfDosing`, and the lab's settings.
  Facts visit;                     ///< The answers of the day, such as the drugs that were taken.
  bool has_low_peak_flow = false;  ///< At baseline.
  std::vector<MeasuredStage> measured;  ///< The values of every test.
};

/// What is reported of a dosing.
struct DosingResult {
  struct Step {
    Stage stage;
    Phrase label;
    std::optional<double> fev1_L;
    std::optional<double> fall_pct;
    Phrase times;  ///< Of its blows, after the dose.
  };

  std::string agent;
  Phrase title;
  std::string standard;
  Values values;
  std::vector<std::string> trends;  ///< The indices that are followed from visit to visit.
  std::optional<bool> positive;     ///< Nothing if it ended without an answer.
  std::string category;             ///< Empty if the doses do not settle it.
  Phrase outcome;                   ///< The result in one line.
  std::vector<Step> steps;
  std::optional<Plot> plot;
  std::vector<Phrase> remarks;
  Phrase still_down;  ///< Why the patient may not leave. Empty once they may.
  Statement statement;
};

/// How far a live dosing has come.
struct DosingProgress {
  struct Given {
    Stage stage;
    double since_s = 0;              ///< From its start.
    std::optional<double> lasted_s;  ///< Once the operator has said that it is over.
  };

  std::vector<Stage> plan;   ///< The protocol's stages with this agent.
  std::vector<Given> given;  ///< In their order, bronchodilators included.
  double bronchodilator_wait_s = 0;
  bool is_today = true;  ///< The study's trials are today's.
};

/// The one thing to do next.
struct DosingGuide {
  enum class Action {
    screen,   ///< Ask the questions.
    refused,  ///< It may not begin.
    give,     ///< A dose, or in a stage of the phase `post` a bronchodilator.
    giving,   ///< Without a wait, until the operator says that it is over.
    blow,
    decide,  ///< Only a physician can let the patient go.
    done,
  };

  Action action = Action::screen;
  Stage stage;  ///< That is to be given or measured.
  Phrase title;
  Phrase text;
  double wait_s = 0;  ///< Until it is due, or while a dose is given until that ends.
  std::optional<double> since_dose_s;  ///< From its end; while it is given, from its start.
  std::optional<Stage> may_blow_in;
  Phrase stop;                     ///< Why no further dose may follow.
  Phrase details;                  ///< The drug, and the FEV1 at which the doses stop.
  Phrase alarm;                    ///< A blow has fallen past that, whether or not it will count.
  bool may_relieve_again = false;  ///< A second bronchodilator need not wait for its turn.
};

/// Something to ask before the first dose.
struct Contraindication {
  std::string id;
  Phrase text;
  bool physician_may_agree = false;
  bool is_known_to_apply = false;  ///< From what the study holds, whatever is answered.
};

/// What users call a series of doses.
struct DosingNames {
  std::string command;  ///< Of the command line, and its page of the manual.
  Phrase noun;          ///< As in "stop the ...".
  Phrase summary;       ///< Of that command.
};

/// Reads and leads the stages that have one agent. Every method is a pure function.
class Dosing {
 public:
  virtual ~Dosing() = default;

  virtual std::string agent() const = 0;
  virtual DosingNames naming() const = 0;
  /// The lab's settings that it reads.
  virtual FactList settings() const = 0;
  virtual std::vector<Contraindication> contraindications(const DosingData& data) const = 0;
  /// To be read before the questions, such as which drugs to withhold.
  virtual Phrase preparation() const = 0;

  /// What is wrong with a protocol's stages of this agent. Empty if nothing is.
  virtual Phrase problem_with(std::span<const Stage> plan) const = 0;

  /// Throws InputError for a bad key.
  virtual DosingResult analyse(const DosingData& data) const = 0;
  virtual DosingGuide guide(const DosingData& data, const DosingProgress& progress) const = 0;

  /// A virtual patient in one of its stages.
  virtual virtual_lab::Physiology provoked(const virtual_lab::Physiology& body,
                                           const Stage& stage) const = 0;
  /// What a perfect dosing of them would give.
  virtual Values truth(const virtual_lab::Physiology& body) const = 0;
};

}  // namespace pftlab
