#include "apps/services/exchange/formats.hpp"
#include "apps/services/exchange/orders/intake.hpp"
#include "apps/services/study/workflow/reading_queue.hpp"
#include "tests/store/test_store.hpp"
#include "tests/support/typed.hpp"
#include "typed_study.hpp"

namespace pftlab::testing {

TEST_CASE("An urgent study heads the list, and goes to the hospital as critical") {
  TestStore store(false);
  const int usual = store.finished_study("2020-05-02");
  const int grave = store.finished_study("2024-05-02", 0.8);
  const std::vector<StudyLine> queue = reading_queue(*store.physician);
  CHECK(queue.at(0).number == grave);
  CHECK(queue.at(1).number == usual);
  CHECK_THAT(queue[0].summary.text(), Contains("Forced") && Contains("Possible restriction"));
  for (const int number : {usual, grave}) {
    store.sign(number);
    const SignedResult result = signed_result(open_study(*store.physician, number), 1);
    const Envelope envelope{new_uuid()};
    CHECK((to_oru(result, envelope).find("|||AA|") != std::string::npos) == (number == grave));
    CHECK((to_fhir(result, envelope).find("conclusionCode") != std::string::npos) ==
          (number == grave));
  }
}

TEST_CASE("The list follows a study that changes after it was finished") {
  TestStore store(false);
  const int older = store.finished_study("2020-05-02");
  const int number = store.finished_study("2024-05-02");
  const auto first = [&] { return reading_queue(*store.physician).at(0); };
  REQUIRE(first().number == older);

  const bool was_signed = GENERATE(false, true);
  if (was_signed) store.sign(number);
  add_recordings(*store.technician, number,
                 {typed_values("blood-gas", {{"pH", 7.2}, {"PaO2", 6}, {"PaCO2", 9}},
                               {fact::kTestDate("2024-05-02")})});
  // A role that cannot renew the headline is not shown the old one.
  CHECK(list_with_summaries(*store.administrator, "", "V1").at(0).summary.empty());

  const Seen seen = store.seen(number);
  CHECK(first().number == number);
  CHECK(first().is_urgent);
  CHECK_THAT(first().summary.text(), Contains("Blood gases"));
  // Whoever has it open is not disturbed by that.
  overrule_stored(*store.physician, seen, "4=rejected:another patient's sample");
  CHECK(first().number == older);
  CHECK_THAT(reading_queue(*store.physician).at(1).summary.text(),
             Contains("pirometry") && !Contains("PaO2"));
}

TEST_CASE("A condition comes with the hospital's order, and is kept for the next visit") {
  TestStore store(false);
  const auto condition_of = [&](int number) {
    return Facts{open_study(*store.technician, number).facts}.written(fact::kCondition);
  };
  take_orders(
      *store.technician,
      store.folder.write("order.hl7",
                         "MSH|^~\\&|HIS||||202405020800||ORM^O01|1|P\rPID|1||V2||Virtual^Two\rORC|"
                         "NW|A\rOBR|1|||PFT\rDG1|1||Z94.2^Lung transplant status^I10"));
  CHECK(condition_of(1) == "transplant");
  CHECK(condition_of(order_study(*store.technician, "V2", {}, {{"condition", "copd"}})) ==
        "transplant copd");
  CHECK(condition_of(order_study(*store.technician, "V2", {}, {})) == "transplant copd");
  CHECK(condition_of(order_study(*store.technician, "V1", {}, {})).empty());
  CHECK_THROWS_WITH(checked_facts({{"condition", "fibrosis gout"}}), Contains("gout"));
}

}  // namespace pftlab::testing
