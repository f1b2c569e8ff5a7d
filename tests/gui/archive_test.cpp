#include "tests/screen/at_the_screen.hpp"

namespace pftlab::testing {

TEST_CASE_METHOD(AtTheScreen, "A physician asks the archive its three questions") {
  enter();
  become("physician");
  click("Archive");
  shoot("archive");

  click("Show the lab's quality");
  await("Grades A and B: ");
  await("Virtual technician");
  shoot("archive-quality");
  click("Save as PDF");
  pick_files(to_qt(home / "quality"));
  CHECK_THAT(pdf_text(read_file(home / "quality.pdf")), Contains("Virtual technician"));

  click("Compare the studies");
  await("would change");
  CHECK(lab().archive()->changes()->count() == 0);
  choose("Standard", "ATS 1987");
  click("Compare the studies");
  await("would change");
  CHECK(lab().archive()->changes()->count() > 0);
  shoot("archive-compared");

  const auto saved_table = [&](const char* name) {
    click("Save as one table");
    pick_files(to_qt(home / name));
    await(name);
    return read_file(home / name);
  };
  CHECK_THAT(saved_table("anonymous.csv"), Contains("FEV1") && !Contains("Virtual patient"));
  click("With pseudonyms");
  CHECK_THAT(saved_table("named.csv"), Contains("Virtual patient"));

  type("From", "next week");
  click("Show the lab's quality");
  await("is not a date");
  type("From", "2200-01-01");
  click("Show the lab's quality");
  await("No test was graded");

  type("From", " ");
  // As it begins, since so small an archive is through before a click.
  const auto stopper =
      QObject::connect(lab().archive(), &ArchiveRoom::changed, lab().archive(), &ArchiveRoom::stop);
  click("Show the lab's quality");
  await("Stopped before the end");
  QObject::disconnect(stopper);

  click("Compare the studies");
  await("would change");
  become("technician");
  CHECK(lab().archive()->changes()->count() == 0);
  CHECK_FALSE(shows("Archive"));
}

}  // namespace pftlab::testing
