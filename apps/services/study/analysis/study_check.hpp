#pragma once

#include <string>
#include <vector>

#include "apps/services/study/analysis/study.hpp"

namespace pftlab {

// The step between the tests and the interpretation, which holds each result against all others.

/// Withholds from each section what the whole study rules out.
void withhold_impossible(std::vector<Section>& sections, const StudyContext& stated);

/// Gas dilution finds only the gas that it reaches, so it cannot find more than the box. Where it
/// does, both keep their values, and the dilution gets a doubt.
void compare_methods(Study& study);

/// For the draft: what was withheld and why, and what rests on the operator's word.
std::vector<Statement> statements_of_check(const Study& study);

/// For the technician, while the patient is still there. A section that already shows its own
/// advice can be left out.
std::vector<Phrase> what_to_repeat(const Study& study, const Section* but = nullptr);

/// A TLC that rests on such a setting establishes no pattern.
void dispute_unusual_settings(Study& study);

}  // namespace pftlab
