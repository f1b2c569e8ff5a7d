#pragma once

#include <nlohmann/json.hpp>

#include "daq/recording/formats/writer.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {

using Words = std::vector<std::string>;

/// A virtual lab of its own, which a physician works by commands.
struct Terminal {
  Terminal() {
    for (const std::string role : {"administrator", "physician"})
      REQUIRE(tried({"account", "add", role, "--name", "Virtual", "--role", role}, "administrator")
                  .status == 0);
  }

  Outcome tried(Words words, const std::string& login = "physician") const {
    words.insert(words.begin(), {"env", "PFTLAB_HOME=" + home.path().string(),
                                 "PFTLAB_LANGUAGE=" + language, build_folder() / "bin/pftlab"});
    words.insert(words.end(), {"--virtual", "--user", login});
    return run(words, "only for the tests\nonly for the tests\n");
  }
  std::string done(const Words& words) const {
    const Outcome outcome = tried(words);
    INFO(words[0] << ' ' << words[1] << ": " << outcome.err);
    REQUIRE(outcome.status == 0);
    return outcome.out;
  }
  std::string refused(const Words& words) const {
    const Outcome outcome = tried(words);
    INFO(words[0] << ' ' << words[1] << ": " << outcome.out << outcome.err);
    CHECK(outcome.status == 2);
    return outcome.err;
  }

  /// A patient with one study.
  void admit(const std::string& id, const std::string& name, const Words& settings = {}) const {
    done({"patient", "add", id, "--name", name, "--sex", "male"});
    Words order{"study", "order", id};
    for (const std::string& setting : settings) order.insert(order.end(), {"--set", setting});
    done(order);
  }
  std::string blow(std::vector<Key> keys, double fvc_L = 4) {
    keys.push_back(fact::kSimulated("yes"));
    ++files;
    return home.write(fmt::format("blow{}.csv", files),
                      to_text(with_keys(Blow{fvc_L + 0.001 * files}.as_flow(100), keys)));
  }
  std::string revision(const std::string& study = "1") const {
    const std::string shown = done({"study", "show", study});
    return std::to_string(std::stoi(shown.substr(shown.find("revision ") + 9)));
  }
  nlohmann::json result(const std::string& study = "1") const {
    return nlohmann::json::parse(done({"study", "show", study, "--json"}));
  }

  Scratch home;
  std::string language = "en";
  int files = 0;
};

}  // namespace pftlab::testing
