#include "apps/services/study/workflow/corrections.hpp"
#include <QDateTime>
#include "db/store/studies/refiling.hpp"
#include "db/store/studies/study_file.hpp"
#include "tests/store/test_store.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {
TEST_CASE_METHOD(TestStore, "Trials move to the right patient, and a study can be voided") {
  const int wrong = finished_study();
  add_patient(*technician, {"V2", "Virtual other", "1980-01-01", "male"});
  const int right = order_study(*technician, "V2", {}, {{"height_cm", "190"}});
  const std::string id = open_study(*technician, wrong).trials.at(0).id;
  CHECK_THROWS_WITH(move_trials(*technician, seen(wrong), {id}, right, " "),
                    Contains("needs a reason"));
  move_trials(*technician, seen(wrong), {id}, right, "Wrong wristband");
  const Study study = analyse_stored(open_study(*technician, right));
  CHECK(study.baseline().values.at("FVC") == near(4, 0.01));
  CHECK(study.person.subject.height_cm == 190);
  CHECK(analyse_stored(open_study(*technician, wrong)).baseline().values.at("FVC") ==
        near(3.95, 0.01));
  for (const int number : {wrong, right})
    CHECK(std::ranges::count(read_audit(*database, study_subject(number), 99), "move trials",
                             &AuditEntry::action) == 1);

  void_study(*technician, seen(wrong), "Never came");
  CHECK(list_studies(*technician, "in-progress", "").size() == 1);
  CHECK(open_study(*technician, wrong).trials.size() == 2);
  const int signed_one = finished_study();
  sign(signed_one);
  CHECK_THROWS_WITH(void_study(*physician, seen(signed_one), "Too late"),
                    Contains("has a signed report"));
}

TEST_CASE_METHOD(TestStore,
                 "A bronchodilator that was never given is taken back, with the trials after it") {
  const int number = finished_study();
  const Stage after{Phase::post};
  const auto minutes_ago = [](int minutes) {
    return QDateTime::currentDateTimeUtc()
        .addSecs(-60L * minutes - 5)
        .toString(Qt::ISODate)
        .toStdString();
  };
  set_facts(*technician, seen(number),
            {{"bronchodilator", "Salbutamol"},
             {"bronchodilator_time", minutes_ago(3)},
             {"bronchodilator_wait_min", "15"}});
  add_trial(*technician, number, "late",
            with_keys(Blow{4.05}.as_flow(), {{"phase", "post"}, {"trial_id", "late"}}));
  const auto study = [&] { return analyse_stored(open_study(*technician, number)); };
  CHECK(study().sections.at(1).result.trials.at(0).finding("too_soon") != nullptr);
  CHECK_THAT(study().sections.at(1).result.remarks.at(0).text(), Contains("may read low"));

  correct_stage(*technician, seen(number), after, {"Ipratropium", parse_moment(minutes_ago(15))},
                "It was given on the ward");
  CHECK(study().sections.at(1).result.trials.at(0).finding("too_soon") == nullptr);
  CHECK(study().stated(fact::kBronchodilator) == std::vector<std::string>{"Ipratropium"});

  take_back_stage(*technician, seen(number), after, "Wrong patient");
  CHECK(study().sections.size() == 1);
  CHECK(study().baseline().values.at("FVC") == near(4.05, 0.01));
  CHECK(study().stated(fact::kBronchodilator).empty());
  const int copy = import_study(
      *technician, folder.write("copy.json", export_study(*technician, number, false)));
  CHECK(analyse_stored(open_study(*technician, copy)).sections.at(0).result.trials.size() == 4);
  CHECK_THROWS_WITH(take_back_stage(*technician, seen(number), {Phase::dosed}, "No"),
                    Contains("stays on the record"));
}

}  // namespace pftlab::testing
