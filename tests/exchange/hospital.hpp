#pragma once

#include "apps/services/exchange/sending.hpp"
#include "apps/services/station/records.hpp"
#include "db/store/studies/studies.hpp"
#include "tests/store/test_store.hpp"
#include "tests/support/checks.hpp"

namespace pftlab::testing {

constexpr const char* kFamily = "=Müller|Ø^berg&Söhne~\\\"x\"";
constexpr const char* kGiven = "Zoë Łucja; 王";

/// A lab whose one patient has a name full of delimiters, and whose clock can be moved on.
struct Hospital : TestStore {
  Hospital() {
    edit_patient(*technician, "V1", {.name = std::string(kFamily) + ", " + kGiven});
    records.emplace(folder.path(), address, [this](Database& opened) {
      return Session(opened, "physician", kPassword, [this] { return system_time() + later; });
    });
  }

  void set(const std::string& name, const decltype(SettingChange::value)& value) const {
    change_settings(folder.path(), {{"exchange", name, value}});
  }

  int signed_study() {
    const int number = finished_study();
    save_draft(*physician, seen(number), "First line | with ^ signs.\n@Second line: z ≥ −1.");
    records->sign(seen(number), "", {});
    return number;
  }

  void amend(int number) {
    save_draft(*physician, seen(number), "On second thoughts, normal.");
    records->sign(seen(number), "A slip", {});
  }

  SignedResult result(int number) {
    const StoredStudy study = open_study(*physician, number);
    return signed_result(study, study.reports.back().version);
  }

  Envelope envelope() const {
    return {new_uuid(), records->session.now(), records->settings().exchange};
  }
  std::vector<Letter> send() {
    return send_due(records->session, records->database, records->settings().exchange);
  }

  std::chrono::minutes later{0};
  std::optional<Records> records;
};

}  // namespace pftlab::testing
