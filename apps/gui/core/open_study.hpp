#pragma once

#include <memory>

#include "apps/services/study/workflow/protocol.hpp"
#include "apps/services/study/workflow/workflow.hpp"
#include "models/words/errors.hpp"

namespace pftlab {

/// A study with all that its screens show, worked out off the screen's thread and never changed.
struct OpenStudy {
  StoredStudy stored;
  Study study;
  std::vector<std::vector<Plot>> plots;  ///< Of each section.
  std::vector<Visit> earlier;
  std::vector<Plot> last_visit;  ///< Its best curves.
  Protocol protocol;
  Phrase protocol_problem;  ///< Why the usual one stands in for the study's own.

  const std::vector<Plot>& plots_of(const Section& section) const {
    return plots.at(&section - study.sections.data());
  }
  /// The place among the stored trials of the recording that holds this one.
  std::size_t recording_of(const Section& section, const Trial& trial) const;
  /// The work of storing another verdict. An empty `index` stands for the whole trial, and a
  /// negative `status` for the program's own.
  std::function<void(Session&, Seen)> overruling(const Section& section, const Trial& trial,
                                                 const QString& index, int status,
                                                 const QString& reason) const;
  Seen seen() const { return {stored.number, stored.revision}; }
  Facts facts() const { return {stored.facts}; }
  std::string fact(const FactInfo& which) const { return facts().written(which); }
  StageStart start_of(const Stage& stage) const { return StageStart::in_study(facts(), stage); }
};

using StudyPointer = std::shared_ptr<const OpenStudy>;

/// With the patient's earlier visits.
StudyPointer load_study(Session& session, int number);

/// `stored` in place of what `before` held. `changes` as for `analyse_stored`.
StudyPointer reanalysed(const OpenStudy& before, StoredStudy stored,
                        const std::vector<Key>& changes = {});

/// Such as "V-copd · born 1958-03-02 · male · 68 years · 174 cm · 66 kg".
QString person_line(const OpenStudy& open);

}  // namespace pftlab
