#include "apps/services/archive/archive_table.hpp"
#include "apps/services/archive/comparison.hpp"
#include "apps/services/archive/lab_quality.hpp"
#include "db/backup/store_check.hpp"
#include "db/store/studies/refiling.hpp"
#include "db/store/studies/study_file.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"
#include "tests/store/test_store.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {
namespace {

/// Three studies of V1 in two years, the last of them with one blow after a bronchodilator, and a
/// voided one.
struct Archive : TestStore {
  Archive() {
    sign(finished_study("2023-05-02", 4));
    // Between the lower limits of FVC by GLI 2012 and by ECSC 1993.
    sign(finished_study("2024-05-02", 2.65));
    add_recordings(*physician, finished_study("2024-06-03", 4.2),
                   {with_keys(Blow{4.3}.as_flow(), {{"phase", "post"}})});
    void_study(*technician, seen(finished_study("2024-06-04")), "A test of the rig");
  }
};

}  // namespace

TEST_CASE_METHOD(Archive, "A comparison lists what other rules would change, and alters nothing") {
  const std::string before = export_study(*physician, 2, true);
  const Comparison same = compare_archive(*physician, {}, {});
  CHECK(same.coverage.studies == 3);
  CHECK(same.changed.empty());

  std::size_t reported = 0;
  const Comparison other =
      compare_archive(*physician, {{"reference", "ecsc-1993"}},
                      {.progress = [&](std::size_t done, std::size_t) { reported = done; }});
  CHECK(reported == 3);
  REQUIRE(other.changed.size() == 1);
  CHECK_THAT(other.changed.at(2).changes.at(0),
             Catch::StartsWith("pattern ") && Catch::EndsWith("→ normal"));
  CHECK(export_study(*physician, 2, true) == before);
  CHECK(std::ranges::count(read_audit(*database, "", 99), "survey the archive",
                           &AuditEntry::action) == 2);

  CHECK(compare_archive(*physician, {}, {parse_date("2024-05-02"), parse_date("2024-06-02")})
            .coverage.studies == 1);
  CHECK_THROWS_AS(compare_archive(*technician, {}, {}), Refused);
  CHECK_THROWS_WITH(compare_archive(*physician, {{"height_cm", "150"}}, {}),
                    Contains("none of these"));
  std::stop_source stop;
  CHECK_THROWS_AS(
      compare_archive(*physician, {},
                      {.progress = [&](std::size_t, std::size_t) { stop.request_stop(); },
                       .stop = stop.get_token()}),
      Stopped);
}

TEST_CASE_METHOD(Archive, "The archive's table has a row for each study and stage") {
  edit_patient(*technician, "V1", {.name = "=Virtual, Zoë"}, true);
  const std::vector<std::string> lines = split(tabulate_archive(*physician, true, {}).csv, "\r\n");
  REQUIRE(lines.size() == 5);
  CHECK_THAT(lines[0], Contains(",FVC (L),FVC predicted,FVC z,FVC grade,"));
  CHECK_THAT(
      lines[1],
      Catch::StartsWith(
          "1,V1,\"'=Virtual, Zoë\",1970-03-25,2023-05-02,signed,no,female,53.1,168.0,,pre,") &&
          Contains(",4.000,"));
  CHECK_THAT(lines[4], Contains(",post,") && Contains(",4.300,"));

  const std::string anonymous = tabulate_archive(*physician, false, {}).csv;
  CHECK_THAT(anonymous, !Contains("Virtual") && !Contains("1970-") && !Contains("2024-") &&
                            !Contains(",V1,") && Contains(",366,signed,no,female,54,"));
  CHECK(anonymous == tabulate_archive(*physician, false, {}).csv);
}

TEST_CASE_METHOD(Archive,
                 "The lab's quality is told by month and by technician, and damage is named") {
  const LabQuality quality = survey_quality(*administrator, {});
  CHECK(quality.by_month.size() == 3);
  CHECK(quality.by_month.at("2024-06").good_percent() == 50);
  CHECK(quality.by_technician.at("Test technician").good_percent() == 100);
  CHECK(quality.by_technician.at("Test physician").trials == 1);
  CHECK_THAT(pdf_text(render_quality(quality, {})),
             Contains("2024-06") && Contains("Test technician"));
  CHECK(QualityTally{.findings = {{"cough", 2}, {"early_end", 5}, {"leak", 1}, {"slow_rise", 3}}}
            .commonest_findings() == "early end (5), slow rise (3), cough (2)");

  database->query("UPDATE trials SET recording = SUBSTR(recording, 1, 200) WHERE id = ?",
                  {open_study(*physician, 1).trials.at(0).id});
  const Coverage coverage = survey_quality(*physician, {}).coverage;
  CHECK(coverage.studies == 2);
  CHECK_THAT(text_of(coverage.left_out.at(0)), Contains("study 1"));
}

}  // namespace pftlab::testing
