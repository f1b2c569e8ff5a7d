#pragma once

#include "apps/services/study/analysis/study.hpp"
#include "db/store/studies/studies.hpp"

namespace pftlab {

struct TypedField {
  std::string key;
  Phrase label;  ///< With its unit.
};

/// What someone types for one test.
struct TypedEntry {
  const Test* test = nullptr;
  Stage stage;
  std::string from;  ///< The device or the lab. Empty for the test's own readings.
  std::string visit_date;
  std::string visit_height_cm;
  std::vector<Key> values;        ///< By the keys of `typed_fields`. None withdraws the last entry.
  std::vector<Key> lab_settings;  ///< For all tests. The entry keeps those that its own reads.
};

/// The test's own readings, or else its indices.
std::vector<TypedField> typed_fields(const TestInfo& test);

/// Throws InputError, and stores nothing, for values that cannot be this patient's.
void add_typed(Session& session, int number, const TypedEntry& entry);

/// Leaves today's recordings, with only the latest typed entry for each test and stage. Adds the
/// entries of earlier visits to `study.earlier`. Nothing if none is typed.
std::optional<std::vector<Recording>> sort_out_typed(const std::vector<Recording>& recordings,
                                                     Study& study, const StudyRules& rules,
                                                     const Registry& registry);

/// Where a section has both, leaves it the recorded trials, unless they give no value and the typed
/// values came after them. True if it has set typed values aside.
bool choose_recorded_or_typed(Section& section, const Request& request);

/// The indices of a stage whose values were typed.
std::vector<std::string> typed_in(const Study& study, const std::optional<Stage>& stage);

/// For the draft. Nothing if nothing was typed.
std::optional<Statement> statement_of_typed(const Study& study);

/// As it is stored, without the person.
Recording typed_recording(const TypedEntry& entry);

}  // namespace pftlab
