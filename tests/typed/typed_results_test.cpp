#include <nlohmann/json.hpp>

#include "apps/services/exchange/signed_result.hpp"
#include "apps/services/study/views/result_tables.hpp"
#include "apps/services/study/views/study_json.hpp"
#include "apps/services/study/workflow/typed_results.hpp"
#include "db/store/studies/study_file.hpp"
#include "tests/store/test_store.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {
namespace {

struct Typist : TestStore {
  int number =
      order_study(*technician, "V1", {}, {{"height_cm", "168"}, {"test_date", "2024-05-02"}});

  void type(const char* test, const std::vector<Key>& values, const char* date = "",
            const char* from = "Ward <device>") {
    add_typed(*technician, number, {&Registry::installed().test(test), {}, from, date, "", values});
  }
  Study study() { return read_stored(*technician, open_study(*technician, number)); }
};

}  // namespace

TEST_CASE_METHOD(Typist, "Typed values are interpreted, and marked wherever they appear") {
  type("forced", {{"FEV1", "1,5"}, {"FVC", "3.2"}});
  type("plethysmography", {{"TLC", "6"}, {"RV", "2.8"}});
  set_facts(*technician, seen(number), checked_facts({{"hb_g_dL", "10.5"}}));
  const Study typed = study();
  CHECK(typed.interpretation.pattern == Pattern::obstruction);
  CHECK(typed.before().values.at("RV_TLC") == near(2.8 / 6, 1e-9));
  CHECK(typed.person.subject.hb_g_dL == 10.5);
  CHECK(typed.before().grades.empty());
  REQUIRE(typed.interpretation.statement("typed") != nullptr);
  for (const ResultTable& table : result_tables(typed)) {
    for (const ResultRow& row : table.rows) CHECK(row.typed);
  }
  CHECK(nlohmann::json::parse(to_json(typed))["typed"].size() == 6);

  finish_stored(*technician, number);
  sign(number);
  const StoredStudy stored = open_study(*technician, number);
  CHECK_THAT(pdf_text(stored.reports.back().pdf),
             Contains("FEV1†") && Contains("Typed: Ward <device>") && Contains("typed: 10.5"));
  const auto sent = signed_result(stored, 1).observations;
  CHECK(sent.size() >= 6);
  for (const Observation& one : sent) CHECK(one.grade == "typed");
}

TEST_CASE_METHOD(Typist, "Values that cannot be are refused, and nothing is stored") {
  CHECK_THROWS_WITH(type("forced", {{"FEV1", "3.5"}, {"FVC", "3.2"}}),
                    Contains("FEV1 exceeds FVC"));
  CHECK_THROWS_WITH(type("forced", {{"FEV1", "2500"}}), Contains("FEV1"));
  CHECK_THROWS_WITH(type("forced", {{"PEF", "380"}}), Contains("PEF"));
  CHECK_THROWS_WITH(type("forced", {{"FVC", "10.5"}}), Contains("FVC"));
  CHECK_THROWS_WITH(type("forced", {{"TLC", "5"}}), Contains("not a value of the test"));
  CHECK_THROWS_WITH(type("forced", {{"FEV1", "2"}}, "", " "), Contains("which device"));
  CHECK_THROWS_WITH(type("forced", {}), Contains("at least one"));
  CHECK_THROWS_WITH(type("forced", {{"FEV1", "2"}}, "2025-01-01"), Contains("not before"));
  CHECK_THROWS_WITH(type("forced", {{"FEV1", "2"}}, "1960-01-01"), Contains("birth"));
  CHECK_THROWS_WITH(checked_facts({{"hb_g_dL", "135"}}), Contains("hb_g_dL"));
  CHECK(open_study(*technician, number).trials.empty());
}

TEST_CASE_METHOD(Typist, "An entry replaces the last, and gives way to what is measured here") {
  type("forced", {{"FEV1", "2.1"}, {"FVC", "3"}});
  type("forced", {{"FEV1", "2.7"}});
  CHECK(study().before().values == Values{{"FEV1", 2.7}});
  type("forced", {});
  CHECK(study().sections.empty());

  add_recordings(*technician, number,
                 {with_keys(Blow().as_flow(), {{"overrule", "1=rejected:test"}})});
  type("forced", {{"FVC", "3"}});
  CHECK(study().before().values.at("FVC") == 3);
  add_recordings(*technician, number, {Blow{3.9}.as_flow()});
  CHECK(study().before().values.at("FVC") == near(3.9, 0.01));
  CHECK(study().interpretation.statement("typed") == nullptr);
}

TEST_CASE_METHOD(Typist, "A typed TLC is held against a measured FVC") {
  add_recordings(*technician, number, {Blow{4}.as_flow()});
  type("helium", {{"TLC", "3.6"}});
  CHECK_FALSE(study().before().values.has("TLC"));
  CHECK(study().interpretation.statement("inconsistent_volumes") != nullptr);
}

TEST_CASE_METHOD(Typist,
                 "Typed gas transfer and pressures get their other unit, and their statements") {
  set_facts(*technician, seen(number), {{"hb_g_dL", "10"}});
  CHECK_THROWS_WITH(type("dlco", {{"TLCO", "24"}}), Contains("mL/min/mmHg"));
  CHECK_THROWS_WITH(type("mip", {{"MIP", "80"}}), Contains("unit"));
  type("dlco", {{"DLCO", "11.948"}});
  CHECK(study().interpretation.statement("gas_transfer") != nullptr);
  type("dlco", {{"DLCO", "11.948"}, {"VA", "5"}});
  type("mip", {{"MIP_cmH2O", "25"}});
  type("snip", {{"SNIP", "3"}});
  const Study typed = study();
  CHECK(typed.before().values.at("TLCO_Hb") == near(4, 1e-6));
  CHECK(typed.before().values.at("KCO") == near(0.8, 1e-6));
  CHECK(typed.before().values.at("MIP") == near(2.452, 0.001));
  CHECK(typed.interpretation.statement("gas_transfer") != nullptr);
  CHECK(typed.interpretation.statement("muscle_strength") != nullptr);
  CHECK(typed.interpretation.statement("unreadable") == nullptr);
}

TEST_CASE_METHOD(Typist, "An earlier visit elsewhere joins the trends, also of later studies") {
  add_recordings(*technician, number, {Blow{3}.as_flow()});
  type("forced", {{"FEV1", "3.4"}, {"FVC", "4.1"}}, "2021-04-30");
  CHECK(study().before().values.at("FVC") == near(3, 0.01));
  CHECK(study().interpretation.statement("decline") != nullptr);
  finish_stored(*technician, number);
  sign(number);
  CHECK_THAT(pdf_text(open_study(*technician, number).reports.back().pdf),
             Contains("2021-04-30 were typed"));

  const int copy =
      import_study(*technician, folder.write("copy", export_study(*technician, number, false)));
  CHECK(open_study(*technician, copy).trials.size() == 1);
  number = finished_study("2025-05-02");
  CHECK(study().earlier.size() == 2);
}

TEST_CASE_METHOD(Typist, "A test's own readings are stored as trials") {
  type("rebreathing", {{"bag_L", "3"}, {"final_n2_pct", "26"}}, "", "");
  type("rebreathing", {{"bag_L", "3"}, {"final_n2_pct", "27"}}, "", "");
  CHECK(study().sections.at(0).result.trials.size() == 2);
  CHECK(result_tables(study()).at(0).rows.at(0).typed);
  CHECK_THROWS_WITH(type("rebreathing", {{"sex", "male"}}, "", ""), Contains("not a reading"));
}

TEST_CASE("A file of typed values joins a report, and pftlab type lists what a test takes") {
  const Scratch folder;
  const std::string file = folder.write(
      "ward.txt", "# test: forced\n# typed_from: Ward\n# typed_FEV1: 2.9\n# typed_FVC: 3.8\n");
  const Outcome made = run_pftlab({"report", file, "--json", "--out", folder / "report.pdf"});
  REQUIRE(made.status == 0);
  CHECK(nlohmann::json::parse(made.out)["values"]["FEV1"] == 2.9);
  CHECK_THAT(run_pftlab({"type", "forced"}).out, Contains("FEV1 (L)"));
}

}  // namespace pftlab::testing
