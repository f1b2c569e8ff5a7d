#pragma once

#include "models/study/stage_facts.hpp"
#include "modules/api/test.hpp"

namespace pftlab {

/// An operator's verdict on one trial.
struct TrialOverrule {
  std::size_t trial = 0;             ///< From 1, in the order of the result.
  std::string index;                 ///< Empty for every index that the trial is judged on.
  std::optional<Overrule> overrule;  ///< Nothing gives the program's own verdict back.
};

/// In place of a status, it undoes the overrules before it.
constexpr std::string_view kRestored = "restored";

/// From `TRIAL[.INDEX]=STATUS:REASON`.
TrialOverrule parse_overrule(std::string_view text);

/// Null if the test has no such standard. An empty `id` gives the default.
const StandardInfo* find_standard(const TestInfo& test, std::string_view id);

/// Analyses and summarises the recordings of one test in one stage. A recording's own key
/// `overrule` is applied too.
TestResult run_test(const Test& test, std::span<const Recording> recordings, Request request,
                    std::span<const TrialOverrule> overrules = {});

}  // namespace pftlab
