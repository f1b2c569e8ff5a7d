#pragma once

#include <span>

#include "daq/recording/recording.hpp"

namespace pftlab {

/// Gives the channels their period from a time column, and resamples them if it is uneven.
/// `lines` has the file's line of each sample. Gaps and times out of order are refused.
void apply_time_column(Recording& recording, Samples times_s, std::span<const std::size_t> lines);

}  // namespace pftlab
