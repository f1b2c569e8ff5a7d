#pragma once

#include "daq/recording/text/table_reader.hpp"

namespace pftlab {

/// Gives a key such as `age` or `gender` the name that the tests read, if its value fits that.
Key with_usual_name(const Key& key);
/// The key that a column of this name gives to each trial, such as `phase`. Empty for any other.
std::string_view key_of_column(std::string_view name);

}  // namespace pftlab
