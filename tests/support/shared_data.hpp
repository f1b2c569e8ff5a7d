#pragma once

#include <map>

#include "daq/formats/readers.hpp"

/// Ends the test as skipped where the outside data is absent.
#define NEEDS_SHARED_DATA() \
  if (!pftlab::testing::has_shared_data()) return

namespace pftlab::testing {

/// Says so if not.
bool has_shared_data();
/// A path under ../shared/data.
std::string shared(const std::string& path);
Recording shared_recording(const std::string& path, const ReadOptions& options = {});

struct Row : std::map<std::string, std::string> {
  double number(const std::string& column) const;
};
std::vector<Row> read_rows(TextLines lines);
std::vector<Row> shared_rows(const std::string& path);

}  // namespace pftlab::testing
