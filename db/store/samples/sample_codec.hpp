#pragma once

#include "daq/recording/recording.hpp"

namespace pftlab {

// A converter gives few different values, and neighbours in time are near in size. So each channel
// is kept as the sorted list of its values, and the steps from place to place in that list.

/// Exact for samples of at most seven digits, as the text format has them. Nothing for any other.
std::optional<std::string> encode_samples(const Recording& recording);

/// No text begins as they do.
bool are_encoded_samples(std::string_view bytes);
/// Throws std::out_of_range if they are not whole.
Recording decode_samples(std::string_view bytes);

}  // namespace pftlab
