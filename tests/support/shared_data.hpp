#pragma once

#include <map>

#include "daq/recording/formats/readers.hpp"

/// Ends the test as skipped where the outside data is absent.
#define NEEDS_SHARED_DATA()                    \
  do {                                         \
    if (!pftlab::testing::has_shared_data()) { \
      SUCCEED();                               \
      return;                                  \
    }                                          \
  } while (false)

namespace pftlab::testing {

/// Says so if not.
bool has_shared_data();
/// Says why, and marks the run as skipped unless a check has failed.
void skip(std::string_view reason);
bool was_skipped();
constexpr int kSkippedStatus = 77;  ///< As tests/CMakeLists.txt tells ctest.

/// A path under ../shared/data.
std::string shared(const std::string& path);
Recording shared_recording(const std::string& path, const ReadOptions& options = {});

struct Row : std::map<std::string, std::string> {
  double number(const std::string& column) const;
};
std::vector<Row> read_rows(TextLines lines);
std::vector<Row> shared_rows(const std::string& path);

}  // namespace pftlab::testing
