#include "at_the_screen.hpp"

namespace pftlab::testing {

TEST_CASE_METHOD(AtTheScreen, "A study is read, signed, printed and amended") {
  const std::string printer = home.write("lp", "#!/bin/sh\ncat > \"$PFTLAB_HOME/printed.pdf\"\n");
  std::filesystem::permissions(printer, std::filesystem::perms::owner_all);
  setenv("PATH", (home.path().string() + ":" + std::getenv("PATH")).c_str(), 1);
  enter();
  become("physician");
  CHECK(shows("await reading: 1"));
  shoot("queue");
  press(Qt::Key_Space);
  CHECK(lab().reading()->headline().contains("obstruction", Qt::CaseInsensitive));
  shoot("reading");

  click("FEV1 (L)");
  CHECK(shows("Judged, chosen and graded by"));
  CHECK(shows("Virtual engineer"));
  shoot("provenance");
  press(Qt::Key_Escape);

  choose("Equations", "ECSC");
  CHECK(shows("Nothing is stored yet"));
  CHECK(shows("was "));
  shoot("other-rules");
  click("Back to the stored rules");
  CHECK_FALSE(shows("Nothing is stored yet"));

  type("Interpretation", "Severe obstruction & <air> trapping.");
  click("Preview");
  CHECK(lab().preview()->pageCount() > 0);
  shoot("preview");
  click("Cancel");
  press(Qt::Key_Return, Qt::ControlModifier);
  CHECK(shows("Signed by Virtual physician"));
  click("Print or save");
  click("Save as PDF");
  type("File name", to_qt(home / "saved"));
  click("Save");
  CHECK_THAT(pdf_text(read_file(home / "saved.pdf")), Contains("Signed by"));
  click("Print");
  CHECK_THAT(
      pdf_text(read_file(home / "printed.pdf")),
      Contains("Severe obstruction & <air> trapping.") && Contains("Signed by Virtual physician"));

  click("Amend");
  type("Interpretation", "Never mind");
  click("Queue");
  CHECK(shows("Every study has been read"));
  press(Qt::Key_Return);
  CHECK(shows("Severe obstruction"));
  CHECK_FALSE(shows("worked out anew"));
  click("Amend");
  type("Interpretation", "Moderate obstruction.");
  click("Sign the amendment");
  type("Reason", "A slip of the pen");
  press(Qt::Key_Return);
  press(Qt::Key_Space);
  CHECK(shows("Every study has been read"));
  CHECK(shows("Amended"));
  click("Outbox");
  CHECK(shows("Nothing has been sent"));
}

}  // namespace pftlab::testing
