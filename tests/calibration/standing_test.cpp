#include <random>
#include "apps/services/report/report.hpp"
#include "apps/services/station/lab_folder.hpp"
#include "apps/services/station/records.hpp"
#include "apps/services/study/analysis/stored_analysis.hpp"
#include "apps/services/study/analysis/study_conduct.hpp"
#include "apps/services/study/workflow/doubted_studies.hpp"
#include "apps/services/study/workflow/reading_queue.hpp"
#include "apps/services/study/workflow/workflow.hpp"
#include "db/store/access/accounts.hpp"
#include "db/store/studies/refiling.hpp"
#include "room.hpp"
#include "tests/store/test_store.hpp"

namespace pftlab::testing {
namespace {

/// A virtual spirometry room with its store, whose checks have all passed.
struct DoubtRoom {
  DoubtRoom() {
    if (std::getenv("PFTLAB_TEST_POSTGRES") != nullptr)
      address.postgres = server.emplace().connection();
    Database database(address);
    add_first_administrator(database, {"admin", "Test administrator", Role::administrator},
                            kPassword);
    Session admin(database, "admin", kPassword);
    add_account(admin, {"doctor", "Test physician", Role::physician}, kPassword);
    records.emplace(folder.path(), address,
                    [](Database& opened) { return Session(opened, "doctor", kPassword); });
    add_patient(session(), {"V1", "Virtual patient", "1980-01-01", "male"});
    commission(station, lab, folder / "control",
               Inputs{Input::flow, Input::barometer, Input::room_temperature});
  }

  Session& session() { return records->session; }
  StoredStudy stored(int number) { return open_study(session(), number); }
  Seen seen(int number) { return {number, stored(number).revision}; }
  int order() { return order_study(session(), "V1", {}, {{"height_cm", "178"}}); }

  std::string blow(int number) {
    lab.seat(virtual_lab::find_patient("healthy"));
    std::string id = new_uuid();
    station.run_trial(
        Registry::installed().test("forced"), {},
        {fact::kStudy(number), fact::kTrialId(id), fact::kCalibrationOverride("needed now")}, {});
    REQUIRE(records->catch_up().sent == 1);
    return id;
  }

  CheckRecord check(const char* id, bool calibrate = false) {
    lab.seat(std::nullopt);
    CheckRecord record = station.run_check(find_check(id), calibrate, "");
    records->catch_up();
    return record;
  }

  int finished() {
    const int number = order();
    blow(number);
    finish_stored(session(), number);
    return number;
  }

  bool qt = (start_headless_qt(), true);
  Scratch folder;
  std::optional<Postgres> server;
  StoreAddress address{store_file_in(folder.path(), true), true};
  virtual_lab::VirtualLab lab{{}};
  Station station{lab, {folder.path(), "Test engineer"}};
  std::optional<Records> records;
};

}  // namespace

TEST_CASE_METHOD(
    DoubtRoom,
    "A failed check reaches signed, waiting and moved studies, and its correction is an amendment",
    "[shared]") {
  const int sound = finished();
  const double true_L = analyse_stored(stored(sound)).before().values.at("FVC");
  records->sign(seen(sound), "", {});
  REQUIRE(check("syringe").passed());

  lab.faults().add("gain-error");
  const int signed_off = finished();
  records->sign(seen(signed_off), "", {});
  const int waiting = finished();
  const int wrong = order();
  const int right = order();
  const std::string trial = blow(wrong);
  move_trials(session(), seen(wrong), {trial}, right, "The wrong study");

  const CheckRecord failed = check("syringe");
  CHECK(studies_in_doubt(session(), failed) == std::vector{signed_off, waiting, right});
  CHECK_THROWS_WITH(station.switch_off(find_check("syringe"), "It fails"),
                    Contains("cannot be switched off"));
  CHECK(stored(sound).state == StudyState::signed_off);
  const std::vector<StudyLine> queue = reading_queue(session());
  REQUIRE(queue.size() == 2);
  CHECK((queue[0].is_in_doubt && queue[1].is_in_doubt));
  CHECK_THAT(text_of(queue[0].flagged), Contains("Syringe at three flows") && Contains("+4."));
  CHECK_THAT(pdf_text(records->report(stored(signed_off), {})),
             Contains("IN DOUBT") && !Contains("checks passed"));

  // A physician's own words cannot leave it out either.
  write_stored_draft(session(), seen(waiting), "Normal.");
  CHECK_THROWS_WITH(records->sign(seen(waiting), "", {}), Contains("is in doubt"));
  records->sign(seen(waiting), "", {}, true);
  CHECK_THAT(stored(waiting).reports.back().interpretation, Contains("failed next"));

  CHECK_THROWS_WITH(take_correction(session(), seen(signed_off)), Contains("no gain error"));
  REQUIRE(check("flow", true).calibrates);
  const int after_mending = finished();
  station.state_error(find_check("syringe"), {});
  records->catch_up();
  const std::vector<ErrorEffect> effects = effects_of(session(), failed);
  REQUIRE(effects.size() == 4);
  CHECK(effects[0].changes.at(1).before == near(1.05 * true_L, 0, 0.02));
  CHECK(effects[0].changes.at(1).after == near(true_L, 0, 0.02));
  CHECK_FALSE(offered_correction(stored(after_mending)));

  take_correction(session(), seen(signed_off));
  CHECK_FALSE(offered_correction(stored(signed_off)));
  CHECK_THROWS_WITH(uphold_report(session(), seen(signed_off), "It holds"),
                    Contains("needs an amendment"));
  records->sign(seen(signed_off), "Corrected", {}, true);
  CHECK(analyse_stored(stored(signed_off)).before().values.at("FVC") ==
        near(effects[0].changes.at(1).after, 1e-9));
  CHECK_THAT(stored(signed_off).reports.back().interpretation,
             Contains("corrected for an error of +4.9 %"));
}

TEST_CASE_METHOD(
    DoubtRoom, "A report that is upheld stays signed, and a trial made anyway is not called fit") {
  const int number = finished();
  records->sign(seen(number), "", {});
  lab.faults().add("gain-error");
  check("syringe");
  uphold_report(session(), seen(number), "The error came later");
  check("syringe");
  CHECK(stored(number).state == StudyState::signed_off);

  const Study anyway = analyse_stored(stored(finished()));
  for (const Study& study : {anyway, analyse_study(anyway.sections.at(0).recordings, {})})
    CHECK_THAT(study.interpretation.draft(),
               Contains("“Syringe at three flows” had failed (Mean error: +4.") &&
                   !Contains("fit to interpret"));
}

TEST_CASE_METHOD(DoubtRoom,
                 "No report says that the checks passed when one that it depends on did not") {
  std::mt19937 chance(GENERATE(1U, 2U));
  struct Made {
    std::string id;
    int study;
    bool is_doubtful;
    bool awaits_next_check = true;
  };
  std::vector<Made> trials;
  std::vector<int> studies{order()};
  bool has_failed = false;
  bool is_off = false;
  bool is_due = false;
  for (int turn = 0; turn < 40; ++turn) {
    const unsigned pick = chance() % 10;
    if (pick < 3) {
      studies.push_back(order());
      trials.push_back({blow(studies.back()), studies.back(), has_failed || is_off || is_due});
    } else if (pick < 6) {
      has_failed = !check("syringe").passed();
      is_due = false;
      if (!has_failed) check("flow-linearity");
      for (Made& one : trials) {
        if (std::exchange(one.awaits_next_check, false) && has_failed) one.is_doubtful = true;
      }
    } else if (pick == 6) {
      lab.faults().flow_gain = lab.faults().flow_gain == 1 ? 1.06 : 1;
    } else if (pick == 7) {
      const bool is_large = std::abs(check("flow", true).settings.at(kMoved)) > 3;
      for (Made& one : trials)
        one.is_doubtful = one.is_doubtful || (is_large && one.awaits_next_check);
      is_due = true;
    } else if (pick == 8 && has_failed && !is_off) {
      CHECK_THROWS(station.switch_off(find_check("syringe"), "No syringe"));
    } else if (pick == 8) {
      is_off = !is_off;
      is_off ? station.switch_off(find_check("syringe"), "No syringe")
             : station.switch_on(find_check("syringe"));
    } else if (!trials.empty() && trials.back().study != studies.front()) {
      move_trials(session(), seen(trials.back().study), {trials.back().id}, studies.front(),
                  "A mix-up");
      trials.back().study = studies.front();
    }
  }
  records->catch_up();
  std::map<int, bool> expected;
  for (const Made& one : trials) expected[one.study] = expected[one.study] || one.is_doubtful;
  REQUIRE(std::ranges::count(trials, true, &Made::is_doubtful) > 0);
  for (const auto& [number, is_doubtful] : expected) {
    INFO(number);
    const Study study = analyse_stored(stored(number));
    CHECK((study.interpretation.statement("calibration_doubt") != nullptr) == is_doubtful);
    CHECK((pdf_text(render_report(study, {})).find("checks passed") == std::string::npos) ==
          is_doubtful);
  }
}

}  // namespace pftlab::testing
