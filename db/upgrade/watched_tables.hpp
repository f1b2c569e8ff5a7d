#pragma once

#include <array>

namespace pftlab {

/// A table whose new and changed rows are noted in `changed`, under this column's value and the
/// length of the audit trail then. Whoever removes a row must note a new `start` there.
struct WatchedTable {
  const char* name;
  const char* key;
  std::size_t since_version = 3;
};

constexpr auto kWatchedTables = std::to_array<WatchedTable>({{"checks", "id"},
                                                             {"logbook", "id"},
                                                             {"accounts", "id"},
                                                             {"patients", "id"},
                                                             {"studies", "id"},
                                                             {"orders", "study"},
                                                             {"trials", "id"},
                                                             {"overrules", "trial"},
                                                             {"results", "study"},
                                                             {"reports", "study"},
                                                             {"outbox", "id"},
                                                             {"inbox", "id"},
                                                             {"seals", "subject"},
                                                             {"key_slots", "holder", 4},
                                                             {"latest_messages", "subject", 4},
                                                             {"imports", "number", 4},
                                                             {"visits", "id", 4}});

}  // namespace pftlab
