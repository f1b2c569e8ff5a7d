#include "apps/services/study/views/draft_basis.hpp"
#include "apps/services/study/views/signed_study.hpp"
#include "tests/store/test_store.hpp"
#include "tests/support/checks.hpp"

namespace pftlab::testing {

TEST_CASE_METHOD(TestStore, "An edited draft is not signed once its numbers have changed") {
  const int number = finished_study();
  write_stored_draft(*physician, seen(number), "Normal.");
  set_facts(*technician, seen(number), {{"comment", "Good effort"}});
  const StoredStudy commented = open_study(*physician, number);
  CHECK(changes_since(std::string(*Recording{{.keys = commented.facts}}.text(fact::kDraftBasis)),
                      analyse_stored(commented))
            .empty());
  set_facts(*technician, seen(number), {{"height_cm", "205"}});
  CHECK_THROWS_WITH(sign(number), Contains("FVC was") && Contains("The headline was"));
  write_stored_draft(*physician, seen(number), "Normal.");
  CHECK_NOTHROW(sign(number));

  const int untouched = finished_study("2024-06-02");
  set_facts(*technician, seen(untouched), {{"height_cm", "205"}});
  CHECK_NOTHROW(sign(untouched));
}

TEST_CASE_METHOD(TestStore,
                 "A study goes back to the technician with a reason, until it is signed") {
  const int number = finished_study();
  CHECK_THROWS_WITH(send_back(*physician, seen(number), " "), Contains("say why"));
  CHECK_THROWS(send_back(*technician, seen(number), "More blows"));
  send_back(*physician, seen(number), "More blows");
  CHECK(open_study(*technician, number).state == StudyState::in_progress);
  CHECK(Recording{{.keys = open_study(*technician, number).facts}}.text(fact::kSentBack) ==
        "More blows");
  finish_stored(*technician, number);
  CHECK_FALSE(Recording{{.keys = open_study(*technician, number).facts}}.text(fact::kSentBack));
  sign(number);
  CHECK_THROWS_WITH(send_back(*physician, seen(number), "Again"), Contains("cannot be sent back"));
  CHECK(open_study(*physician, number).state == StudyState::signed_off);
}

TEST_CASE_METHOD(TestStore, "A signed study is found by its patient or its number") {
  const int number = finished_study();
  finished_study("2024-06-02");
  sign(number);
  for (const std::string& words : {std::string(), std::string("V1"), std::to_string(number)})
    CHECK(find_signed(*physician, words).size() == 1);
  CHECK(find_signed(*physician, "nobody").empty());
}

TEST_CASE_METHOD(TestStore,
                 "The lab's equations serve a stored study, and stay with it once it is signed") {
  const std::string own =
      "title = 'Own'\ncitation = 'A test'\n"
      "[[equation]]\nindex = 'FVC'\nsex = 'male'\nages = [5, 90]\nmean = { constant = 8 }\nsd = { "
      "constant = 1 }\n"
      "[[equation]]\nindex = 'FVC'\nsex = 'female'\nages = [5, 90]\nmean = { constant = 8 }\nsd = "
      "{ constant = 1 }\n";
  const int earlier = finished_study("2023-05-02");
  sign(earlier);
  const int number = finished_study();
  set_facts(*physician, seen(number), {{"reference", ""}});
  const auto reading_of = [&](int which) {
    return analyse_stored(open_study(*physician, which)).reading;
  };
  physician->set_lab_rules([&] {
    return std::vector<Key>{{"reference", "ecsc-1993"}, {"own_equations", own}};
  });
  CHECK(reading_of(earlier).references.id() == "gli-2012");
  CHECK(reading_of(number).references.set_for("FEV1")->id == "ecsc-1993");
  CHECK(reading_of(number).references.set_for("FVC")->title == "Own");
  sign(number);
  physician->set_lab_rules({});
  const StoredStudy stored = open_study(*physician, number);
  CHECK(reading_of(number).references.set_for("FVC")->title == "Own");
  CHECK(is_as_signed(read_stored(*physician, stored), stored.reports.back().result));
}

}  // namespace pftlab::testing
