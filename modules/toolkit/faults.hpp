#pragma once

#include <span>

#include "daq/recording/recording.hpp"
#include "models/signal/signal.hpp"
#include "models/study/trial.hpp"

namespace pftlab {

/// A kind of finding: its name, what it costs the index that it spoils, and its coaching.
struct Fault {
  std::string_view id;
  Status status = Status::acceptable;  ///< Acceptable makes it advice only.
  std::string_view advice;
};

/// Adds the finding once, and limits the verdict on `index`.
void report(Trial& trial, std::string_view index, const Fault& fault, double time_s);
/// Likewise, for a finding that has values.
void report(Trial& trial, std::string_view index, Status status, Finding finding);

/// Where a reader has moved the plot's handle whose place this fact holds, if they have. It then
/// needs the key `edit_reason`, and gives `trial` the finding `edited`, which names `what` was
/// moved.
std::optional<double> moved_handle(const Recording& recording, const NumberFact& place_of_it,
                                   const Phrase& what, Trial& trial);

Phrase latest_words(std::span<const Trial> trials, const Phrase& otherwise);

/// The time at which `signal` first sticks at its highest or lowest value in a way that no
/// breathing does, between two times.
std::optional<double> find_clipping(const Signal& signal, double from_s, double to_s);

/// Throws InputError for a channel that holds fractions, where `stated` is in per cent.
void require_per_cent(const Recording& recording, std::string_view channel,
                      const NumberFact& stated);

}  // namespace pftlab
