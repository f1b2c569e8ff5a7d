#pragma once

#include "apps/cli/terminal/store_options.hpp"

namespace pftlab {

/// The days of the tests that a question to the archive is about.
struct RangeOptions {
  std::string from;
  std::string to;

  void declare(Command& command);
};

void compare_all(Records& records, const RangeOptions& range, const std::vector<Key>& rules);
/// `study table` and `study quality`.
void declare_surveys(Command study_group);

}  // namespace pftlab
