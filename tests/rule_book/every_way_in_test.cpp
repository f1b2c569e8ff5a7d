#include "apps/services/station/training_lab.hpp"
#include "apps/services/study/views/study_json.hpp"
#include "db/store/studies/stored_study.hpp"
#include "db/store/studies/study_file.hpp"
#include "terminal.hpp"
#include "tests/screen/at_the_screen.hpp"
#include "tests/store/test_store.hpp"

namespace pftlab::testing {
namespace {

/// The keys of one file. Some files are of another person or another day.
std::vector<Key> random_keys(std::mt19937& random) {
  const std::vector<std::pair<const char*, Words>> choices{
      {"name", {"Virtual, Åse", "VIRTUAL ÅSE", "Åse Virtual", "Other, Two"}},
      {"patient_id", {"4-56", "4-56", "45-6"}},
      {"birth_date", {"1961-03-25", "25.03.1961", "1962-03-25"}},
      {"test_date", {"2024-05-02", "2 May 2024", "2024-05-03"}},
      {"height_cm", {"176", "176.5", "150"}},
      {"phase", {"pre", "post", "during"}},
      {"posture", {"sitting", "supine", "reclining"}},
      {"medication", {"none", "salbutamol"}}};
  std::vector<Key> keys;
  for (const auto& [name, values] : choices) {
    if (random() % 3 == 0) keys.push_back({name, values.at(random() % values.size())});
  }
  return keys;
}

/// All that a study holds, less its ids and the times at which it was stored.
std::string content_of(const StoredStudy& study) {
  std::string content = study.patient.record_id + study.patient.name + study.patient.birth_date;
  for (const FactInfo* daily : daily_facts())
    content += fmt::format("\n{}: {}", daily->key, Facts{study.facts}.written(*daily));
  for (const StoredTrial& trial : study.trials) content += uuid_from(to_text(trial.recording));
  for (const Section& section : analyse_stored(study).sections) {
    for (const auto& [index, value] : section.result.values)
      content += fmt::format("\n{} {} {}", section.stage().id(), index, value);
  }
  return content;
}

StoredStudy stored_at(const Terminal& lab, int number) {
  Database database({lab.home / "virtual.sqlite", true});
  return read_study(database, number);
}

}  // namespace

TEST_CASE_METHOD(
    AtTheScreen,
    "The screen, the commands and an import make the same study, and refuse the same files") {
  enter();

  Terminal terminal;
  Terminal importing;
  terminal.done({"patient", "add", "4-56", "--name", "Virtual, Åse", "--born", "1961-03-25",
                 "--sex", "male"});
  lab().worklist()->savePatient("", "4-56", "Virtual, Åse", "1961-03-25", "male", "");
  settle();
  int refusals = 0;
  int taken = 0;
  for (int number = 1; number <= 6; ++number) {
    INFO("seed " << number);
    std::mt19937 random(number);
    const std::string study = std::to_string(number);
    terminal.done({"study", "order", "4-56"});
    lab().worklist()->order("4-56", "", "");
    settle();
    Importer& importer = *lab().testing()->importer();
    for (int count = 0; count < 8; ++count) {
      std::vector<Key> keys = random_keys(random);
      if (count == 0) keys = {{"test_date", "2024-05-02"}};
      const std::string file = terminal.blow(keys, 3 + 0.01 * (random() % 100));
      const Outcome added = terminal.tried({"study", "add", study, file});
      importer.take({QUrl::fromLocalFile(to_qt(file))});
      settle();
      INFO(added.err);
      CHECK((added.status == 2) == (importer.refused() == 1));
      const QString told =
          importer.files()->data(importer.files()->index(0), Qt::UserRole + 2).toString();
      if (added.status != 0) CHECK_THAT(added.err, Contains(told.mid(1).chopped(1).toStdString()));
      ++(added.status == 0 ? taken : refusals);
    }
    const std::string content = content_of(stored_at(terminal, number));
    Database on_screen({home / "training/virtual.sqlite", true});
    CHECK(content_of(read_study(on_screen, lab().testing()->number())) == content);
    lab().testing()->close();
    settle();
    terminal.done({"study", "export", study, "--out", terminal.home / "study.json"});
    importing.done({"study", "import", terminal.home / "study.json"});
    CHECK(content_of(stored_at(importing, number)) == content);
  }
  CHECK(refusals > 8);
  CHECK(taken > 16);
}

TEST_CASE_METHOD(AtTheScreen, "The screen, the commands and an import refuse the same strangers") {
  enter();
  Terminal terminal;
  terminal.done({"patient", "add", "4-56", "--name", "Virtual, Åse", "--born", "1961-03-25",
                 "--sex", "male"});
  lab().worklist()->savePatient("", "4-56", "Virtual, Åse", "1961-03-25", "male", "");
  settle();
  terminal.done({"study", "order", "4-56"});
  lab().worklist()->order("4-56", "", "");
  settle();
  Importer& importer = *lab().testing()->importer();
  const Terminal elsewhere;
  elsewhere.done({"patient", "add", "4-56", "--name", "Virtual"});

  const Words names{"Virtual, Åse", "VIRTUAL ÅSE",   "Åse Virtual",
                    "Virtual, Ase", "Virtuall, Åse", "Other, Two"};
  const Words births{"1961-03-25", "1961-03-25", "1961-03-26", "1962-03-25"};
  std::set<int> statuses;
  for (int seed = 1; seed <= 12; ++seed) {
    std::mt19937 random(seed);
    const std::string& name = names.at(random() % names.size());
    const std::string& born = births.at(random() % births.size());
    INFO(name << ' ' << born);
    const std::string blow =
        terminal.blow({{"patient_id", "4-56"}, {"name", name}, {"birth_date", born}});
    const int status = terminal.tried({"study", "add", "1", blow}).status;
    statuses.insert(status);

    importer.take({QUrl::fromLocalFile(to_qt(blow))});
    settle();
    CHECK((importer.refused() == 1) == (status == 2));

    const std::string number = std::to_string(seed);
    const std::string file = elsewhere.home / (number + ".json");
    elsewhere.done({"patient", "edit", "4-56", "--name", name, "--born", born, "--sex", "male"});
    elsewhere.done({"study", "order", "4-56"});
    elsewhere.done({"study", "export", number, "--out", file});
    CHECK(terminal.tried({"study", "import", file}).status == status);
  }
  CHECK(statuses == std::set{0, 2});
}

TEST_CASE_METHOD(AtTheScreen, "A clock that is behind the records is confirmed on the screen") {
  enter();
  {
    Database database({home / "training/virtual.sqlite", true});
    Session(database, "physician", kTrainingPassword, [] {
      return system_time() + std::chrono::days(900);
    }).confirm_clock();
  }
  click("Virtual patient (healthy)");
  CHECK(shows("before the last entry"));
  CHECK_FALSE(lab().testing()->isOpen());
  click("The clock is right");
  click("Virtual patient (healthy)");
  CHECK(lab().testing()->isOpen());
}

}  // namespace pftlab::testing
