#pragma once

#include <functional>
#include "apps/services/tables/table_layout.hpp"
#include "apps/services/tables/workbook.hpp"
#include "db/store/visits/past_visit.hpp"

namespace pftlab {

/// A visit as a file has it, before anyone has asked whose it is or whether it can be true.
struct FoundVisit {
  Facts facts;  ///< With its file and line.
  std::vector<PastValue> values{};
  std::string pdf{};
  std::string origin{};
  std::string issued{};
  bool is_withdrawal = false;
  std::string order_id{};
  Phrase problem{};                        ///< Why it cannot be taken.
  std::vector<std::string> passed_over{};  ///< The names of what is not an index.
};

struct ReadingOfFiles {
  TableMapping mapping;
  TableChoice choice;
  std::string method;  ///< Of the static volumes, where the file does not say.
  bool is_after_bronchodilator = false;
  std::vector<Key> settings;  ///< They fill in what a visit lacks.
  std::string facility;
  bool takes_tests = false;  ///< Results that are marked as simulated, or as tests.
};

/// Where a reader puts what it finds.
struct Findings {
  std::function<void(FoundVisit)> take;
  std::function<void(const Phrase&)>
      note;  ///< How the file was understood, and what was passed over.
};

constexpr const char* kMarkedAsTest =
    "it is marked as simulated or as a test, so it changes no record";

}  // namespace pftlab
