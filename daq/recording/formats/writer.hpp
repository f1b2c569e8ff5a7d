#pragma once

#include "daq/recording/recording.hpp"

namespace pftlab {

/// The text format, with seven significant digits.
std::string to_text(const Recording& recording);
/// With every digit of the samples.
std::string to_exact_text(const Recording& recording);

// Its parts, for writing a recording while it is made.
std::string text_header(const Recording& recording);
std::string text_key(const Key& key);
void append_text_row(std::string& text, double time_s, Samples samples);

}  // namespace pftlab
