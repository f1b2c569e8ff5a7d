#include "apps/services/exchange/formats.hpp"
#include "apps/services/exchange/orders/intake.hpp"
#include "tests/store/test_store.hpp"
#include "typed_study.hpp"

namespace pftlab::testing {

TEST_CASE("An urgent study heads the list, and goes to the hospital as critical") {
  TestStore store(false);
  const int usual = store.finished_study("2020-05-02");
  const int grave = store.finished_study("2024-05-02", 0.8);
  const std::vector<StudyLine> queue = reading_queue(*store.physician);
  CHECK(queue.at(0).number == grave);
  CHECK(queue.at(1).number == usual);
  CHECK_THAT(Facts{queue[0].facts}.message(fact::kSummary).text(),
             Contains("Forced") && Contains("Possible restriction"));
  for (const int number : {usual, grave}) {
    store.sign(number);
    const SignedResult result = signed_result(open_study(*store.physician, number), 1);
    const Envelope envelope{new_uuid()};
    CHECK((to_oru(result, envelope).find("|||AA|") != std::string::npos) == (number == grave));
    CHECK((to_fhir(result, envelope).find("conclusionCode") != std::string::npos) ==
          (number == grave));
  }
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
