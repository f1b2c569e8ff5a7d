#pragma once

#include <memory>
#include "daq/virtual/instrument.hpp"
#include "modules/api/statement_rule.hpp"

namespace pftlab {

// For the equations and statements of a further test.

/// An equation that is one function.
std::shared_ptr<const Equation> equation_of(std::function<Predicted(const Subject&)> predict);

/// Those of one test, in the order of the stages.
std::vector<const TestResult*> results_of(const StudyResults& study, std::string_view test);

/// The first that has values. Null if none has.
const TestResult* first_with_values(std::span<const TestResult* const> results);

/// For a test that was tried in vain. Nothing if it was not done.
std::optional<Statement> nothing_trusted(std::span<const TestResult* const> results,
                                         const Phrase& title);

/// Such as "R5 0.31 kPa·s/L", in the lab's units.
Phrase named_value(const TestResult& result, std::string_view index);

/// The virtual side of a test that is only typed: it has values, and no sensors.
virtual_lab::InstrumentInfo virtual_analyser(
    std::string id, std::function<Values(const virtual_lab::Physiology&)> truth);

}  // namespace pftlab
