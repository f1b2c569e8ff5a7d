#pragma once

#include <optional>
#include "apps/services/study/analysis/study.hpp"

namespace pftlab {

// How a study was made: on which instruments, on how well prepared a patient, and when.

/// Whether a check has failed, was overdue or was switched off, so that a physician must decide.
bool is_in_doubt(const Study& study);
std::optional<Statement> statement_of_calibration(const Study& study);

/// What the answers of the day mean for one test.
std::vector<Phrase> cautions_for(const TestInfo& test, const Facts& visit);
std::optional<Statement> statement_of_preparation(const Study& study);

/// The minutes after the bronchodilator in which its trials were made.
std::optional<Range> minutes_after_bronchodilator(const Section& section);
/// Whether it was begun before the wait after the bronchodilator was over.
bool was_made_in_the_wait(const Section& section);

}  // namespace pftlab
