#pragma once

#include "apps/services/archive/cohort.hpp"
#include "apps/services/exchange/imports/archive_import.hpp"
#include "tests/store/test_store.hpp"
#include "tests/support/checks.hpp"

namespace pftlab::testing {

constexpr const char* kArchiveHead = "patient_id,name,birth_date,sex,date,height_cm,FEV1,FVC\n";

struct MovingLab : TestStore {
  ImportOutcome take(const std::string& file, const ReadingOfFiles& reading = {},
                     bool is_dry_run = false) {
    ArchiveImport import(*administrator,
                         {.source = file, .reading = reading, .is_dry_run = is_dry_run});
    import.read(file);
    return import.finish();
  }
  ImportOutcome take_rows(const std::string& rows) {
    return take(folder.write(new_uuid() + ".csv", kArchiveHead + rows));
  }

  /// Each visit's day and values.
  std::string course(const std::string& record_id) {
    std::string text;
    for (const PastVisit& visit : course_of(*physician, record_id))
      text += to_string(visit.day) + " " + values_text(visit).text() + "\n";
    return text;
  }
  int count(const std::string& rows) {
    return database->query("SELECT COUNT(*) FROM " + rows).at(0).whole(0);
  }
  std::vector<std::string> command(std::vector<std::string> words) const {
    words.insert(words.begin(), {"env", "PFTLAB_HOME=" + folder.path().string(),
                                 "PFTLAB_USER=physician", build_folder() / "bin/pftlab"});
    return words;
  }
};

inline std::string refusals_of(const ImportOutcome& outcome) {
  return in_turn(outcome.refusals, "\n").text();
}

}  // namespace pftlab::testing
