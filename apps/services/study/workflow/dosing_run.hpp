#pragma once

#include "apps/services/study/analysis/study.hpp"
#include "apps/services/study/workflow/protocol.hpp"
#include "db/store/studies/studies.hpp"
#include "models/study/stage_facts.hpp"

namespace pftlab {

/// A dosing at one moment. It is worked out from what is stored and from nothing else, so it is
/// the same after a restart. Each deed returns the facts that record it, or throws InputError if it
/// is not the thing to do now.
class DosingRun {
 public:
  /// Nothing if the protocol has no dosing. `ahead_s` is how far the virtual lab's clock has run
  /// ahead since the last dose.
  static std::optional<DosingRun> of(const Protocol& protocol, const std::vector<Key>& facts,
                                     const Study& study, Moment now, double ahead_s = 0);

  const Dosing& dosing() const { return *dosing_; }
  const std::vector<Contraindication>& contraindications() const { return contraindications_; }
  Phrase name() const { return dosing_->naming().noun; }
  const Test& test() const { return *test_; }
  const DosingGuide& guide() const { return guide_; }
  const DosingResult& result() const { return result_; }
  bool has_begun() const { return !given_.empty(); }
  /// That of the last dose or bronchodilator, or else the baseline.
  Stage last_given() const { return has_begun() ? given_.back().stage : Stage(); }
  bool offers_dose() const;
  const std::string& usual_bronchodilator() const { return bronchodilator_.what; }

  /// `ids` are the contraindications that apply.
  std::vector<Key> screen(std::vector<std::string> ids, const std::string& agreed_by) const;
  /// `bronchodilator` names that drug, if it is not the usual one.
  std::vector<Key> give(const std::string& bronchodilator = "") const;
  /// Before the first one's wait is over.
  std::vector<Key> relieve_again(const std::string& bronchodilator = "") const;
  /// For the stage that the patient is in. Either may be empty.
  std::vector<Key> observe(const std::string& spo2_pct, const std::string& symptoms) const;
  /// Stops the doses if one is being given. Otherwise there are none.
  std::vector<Key> interrupt() const;
  std::vector<Key> end_dose() const;
  std::vector<Key> stop(const std::string& reason) const;
  /// None unless there is a stop that is not stored yet.
  std::vector<Key> unrecorded_stop() const;

  /// Those that a trial in this stage starts with.
  std::vector<Key> keys_for_blow(const Stage& stage) const;
  /// Empty if the study may be finished.
  Phrase obstacle_to_finish() const;

 private:
  DosingRun() = default;
  StageStart relief(const std::string& bronchodilator) const;

  const Dosing* dosing_ = nullptr;
  const Test* test_ = nullptr;
  std::vector<Contraindication> contraindications_;
  Facts facts_;
  Dose bronchodilator_;
  Moment now_;
  std::vector<DosingProgress::Given> given_;
  DosingGuide guide_;
  DosingResult result_;
};

}  // namespace pftlab
