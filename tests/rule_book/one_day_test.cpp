#include "daq/recording/spool.hpp"
#include "db/backup/store_check.hpp"
#include "terminal.hpp"
#include "tests/store/test_store.hpp"

namespace pftlab::testing {

TEST_CASE("A clock that is years behind dates nothing until it is confirmed") {
  Terminal lab;
  lab.admit("V1", "Virtual, One");
  const auto years_ago = [&](Words words, const char* login) {
    words.insert(words.begin(), {"env", "PFTLAB_HOME=" + lab.home.path().string(), "faketime", "-f",
                                 "-3y", build_folder() / "bin/pftlab"});
    words.insert(words.end(), {"--virtual", "--user", login});
    return run(words, "only for the tests\n");
  };
  const Outcome order = years_ago({"study", "order", "V1"}, "physician");
  CHECK(order.status == 2);
  CHECK_THAT(order.err, Contains("before the last entry"));
  CHECK(
      years_ago({"record", "forced", "--study", "1", "--override", "a test"}, "physician").status ==
      2);
  CHECK(years_ago({"db", "confirm-clock"}, "physician").status == 0);
  CHECK(years_ago({"study", "order", "V1"}, "physician").status == 0);
}

TEST_CASE("The terminal keeps to the screen's rules") {
  Terminal lab;
  const Words record{"record", "forced", "--study", "1", "--override", "a test"};
  SECTION("A blow after the bronchodilator does not join the baseline") {
    lab.admit("V1", "Virtual, One", {"age_y=58", "height_cm=176"});
    lab.done(record);
    CHECK_THAT(lab.done({"study", "show", "1"}), Contains("contraindications"));
    Words after = record;
    after.insert(after.end(), {"--set", "phase=post"});
    lab.done(after);
    CHECK_THAT(lab.done(record), Contains("after bronchodilator"));
    after.back() = "phase=pre";
    lab.refused(after);
  }
  SECTION("A study of five years ago takes no live trial") {
    lab.admit("V1", "Virtual, One", {"test_date=2019-05-02"});
    CHECK_THAT(lab.refused(record), Contains("2019-05-02"));
  }
}

TEST_CASE("Stages after a bronchodilator are in the order of their times") {
  Terminal lab;
  lab.admit("V1", "Virtual, One", {"age_y=58", "height_cm=176"});
  for (const auto& [stage, fvc_L] : {std::pair("3 h", 3.12), {"", 3.0}, {"20 min", 3.7}}) {
    const std::vector<Key> keys{{"stage", stage}, {"phase", *stage == 0 ? "pre" : "post"}};
    lab.done(
        {"study", "add", "1", lab.blow(keys, fvc_L), lab.blow(keys, fvc_L), lab.blow(keys, fvc_L)});
  }
  const std::string shown = lab.done({"study", "show", "1"});
  CHECK(shown.find("20 min") < shown.find("3 h"));
  CHECK_THAT(shown.substr(shown.find("\nSignificant response")),
             Contains("20 min") && Contains("3 h"));
}

TEST_CASE("An empty value removes a fact of any kind") {
  CHECK_NOTHROW(
      checked_facts({{"cohb_pct", ""}, {"pregnant", ""}, {"condition", ""}, {"test_date", ""}}));
}

TEST_CASE("A posture that is not known to be upright is a stage of its own") {
  TestStore store(false);
  const int number = order_study(*store.technician, "V1", {}, {});
  add_recordings(*store.technician, number,
                 {with_keys(Blow{3.8}.as_flow(), {{"posture", "Seated"}}),
                  with_keys(Blow{4.4}.as_flow(), {{"posture", "reclining"}})});
  const Study study = analyse_stored(open_study(*store.technician, number));
  REQUIRE(study.stages.size() == 2);
  CHECK(study.baseline().values.at("FVC") == near(3.8, 0.02));
}

TEST_CASE("A physician signs only the words that they were shown") {
  Terminal lab;
  lab.admit("V1", "Virtual, One", {"age_y=58", "height_cm=176"});
  lab.done({"study", "add", "1", lab.blow({}, 3), lab.blow({}, 3), lab.blow({}, 3)});
  lab.done({"study", "finish", "1"});
  const std::string revision = lab.revision();
  lab.home.write("settings.toml", "[reading]\nreference = \"ecsc-1993\"\n");
  CHECK_THAT(lab.refused({"study", "sign", "1", "--revision", revision}),
             Contains("FEV1 was") && Contains("it is now"));
  lab.done({"study", "sign", "1", "--revision", lab.revision()});
}

TEST_CASE("A trial with one bad byte in the spool is named, and what is left of it is saved") {
  TestStore store(false);
  order_study(*store.technician, "V1", {}, {});
  {
    Spool spool(store.folder / "spool/whole.csv");
    spool.append(to_text(with_keys(Blow().as_flow(100), {{"study", "1"}, {"trial_id", "whole"}})));
    spool.finish();
  }
  const std::string whole = read_file(store.folder / "spool/whole.csv");
  std::filesystem::remove(store.folder / "spool/whole.csv");
  std::mt19937 random(1);
  for (int round = 0; round < 60; ++round) {
    const std::size_t place = random() % (round % 2 == 0 ? whole.size() : 120);
    std::string spoilt = whole;
    spoilt[place] = static_cast<char>(spoilt[place] ^ (1U << (random() % 8)));
    INFO("byte " << place << " became " << +spoilt[place]);
    const Scratch folder;
    folder.write("spool/whole.csv", spoilt);
    const Delivery delivery = deliver_trials(*store.technician, folder / "spool");
    CHECK(delivery.problems.empty());
    REQUIRE(delivery.notices.size() == 1);
    CHECK_THAT(delivery.notices[0].text(), Contains("damaged"));
    CHECK((delivery.sent == 1 || !std::filesystem::is_empty(folder / "spool/damaged")));
  }
  const StoredStudy stored = open_study(*store.technician, 1);
  REQUIRE_FALSE(stored.trials.empty());
  CHECK(stored.trials[0].recording.raw("flow_L_s").size() > 700);
  CHECK_FALSE(analyse_stored(stored).baseline().values.has("FVC"));
}

}  // namespace pftlab::testing
