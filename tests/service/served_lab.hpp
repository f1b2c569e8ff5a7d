#pragma once

#include <nlohmann/json.hpp>
#include <set>

#include "apps/services/station/records.hpp"
#include "daq/recording/formats/writer.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"
#include "tests/store/certificates.hpp"
#include "tests/store/running.hpp"
#include "tests/store/test_store.hpp"
#include "tests/support/checks.hpp"

namespace pftlab::testing {

/// A real lab, whose home is the store's folder.
struct ServedLab : TestStore {
  ServedLab() : TestStore(false) {}

  static std::vector<std::string> command_in(const std::string& home,
                                             std::vector<std::string> words) {
    words.insert(words.begin(), {"env", "PFTLAB_HOME=" + home, build_folder() / "bin/pftlab"});
    return words;
  }
  Outcome pftlab(const std::vector<std::string>& words,
                 const std::string& typed = std::string(kPassword) + '\n') const {
    return run(command_in(folder.path(), words), typed);
  }
  std::string done(const std::vector<std::string>& words) const {
    const Outcome outcome = pftlab(words);
    INFO(outcome.out << outcome.err);
    REQUIRE(outcome.status == 0);
    return outcome.out + outcome.err;
  }

  /// `clock` is an offset as libfaketime takes it, such as +2h.
  std::unique_ptr<Running> serve(const std::string& clock = "") const {
    std::vector<std::string> command = command_in(folder.path(), {"serve"});
    if (!clock.empty()) {
      const std::string library(
          trimmed(run({"faketime", "-m", "-f", "+0", "printenv", "LD_PRELOAD"}).out));
      command.insert(command.begin() + 1, {"LD_PRELOAD=" + library, "FAKETIME=" + clock,
                                           "FAKETIME_DONT_FAKE_MONOTONIC=1"});
    }
    return std::make_unique<Running>(command, folder / "service.log");
  }

  int count(const std::string& rows) {
    return database->query("SELECT COUNT(*) FROM " + rows).at(0).whole(0);
  }
};

}  // namespace pftlab::testing
