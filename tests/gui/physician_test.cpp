#include <QApplication>
#include <QPrintDialog>
#include <QPrinter>
#include "apps/gui/results/pdf_pages.hpp"
#include "tests/screen/at_the_screen.hpp"

namespace pftlab::testing {

TEST_CASE_METHOD(AtTheScreen, "A study is read, signed, printed and amended") {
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
  pick_files(to_qt(home / "saved"));
  CHECK_THAT(pdf_text(read_file(home / "saved.pdf")), Contains("Signed by"));
  choose("Layout", "Patient");
  CHECK_THAT(lab().preview()->property("fileName").toString().toStdString(),
             Catch::StartsWith("V-copd_20"));
  shoot("patient-layout");
  click("Print");
  QPrintDialog* dialog = nullptr;
  for (QWidget* widget : QApplication::topLevelWidgets())
    dialog = widget->isVisible() && widget->inherits("QPrintDialog")
                 ? qobject_cast<QPrintDialog*>(widget)
                 : dialog;
  REQUIRE(dialog != nullptr);
  dialog->printer()->setOutputFileName(to_qt(home / "printed.pdf"));
  dialog->done(QDialog::Accepted);
  await("printed.pdf");
  CHECK_THAT(pdf_text(read_file(home / "printed.pdf")),
             Contains("Your breathing tests") && Contains("From the report signed by"));
  window().requestActivate();
  click("Cancel");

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

TEST_CASE_METHOD(AtTheScreen,
                 "A trial is overruled beneath an edited draft, and signing then asks") {
  enter();
  become("physician");
  press(Qt::Key_Space);
  CHECK(shows("ULN"));
  click("Phrases");
  click("Edit the list");
  type("One phrase on each line", "Advise <smoking> cessation.");
  click("Save the list");
  shoot("phrases");
  click("Advise <smoking> cessation.");
  CHECK(lab().reading()->property("draft").toString().endsWith(". Advise <smoking> cessation."));

  click("Every trial");
  CHECK(lab().reading()->review()->figures()->count() >= 3);
  shoot("every-trial");
  TrialTable& table = *lab().reading()->review()->table();
  for (int trial = 0; trial < 2; ++trial) {
    table.choose(trial);
    click("Overrule");
    choose("It is", "Not usable");
    type("Reason", "A leak");
    press(Qt::Key_Return);
    settle();
  }
  click("Close");
  press(Qt::Key_Return, Qt::ControlModifier);
  CHECK(shows("; it is now "));
  CHECK_FALSE(shows("Signed by"));
  shoot("changed");
  click("My words still hold");
  CHECK(shows("Signed by"));

  click("Queue");
  type("Find a signed study", "asthma");
  settle();
  CHECK(lab().reading()->queue()->count() == 2);
}

TEST_CASE_METHOD(AtTheScreen,
                 "Space leaves a signed study signed, and a corrected patient flags it") {
  enter();
  become("physician");
  type("Find a signed study", "asthma");
  click("Virtual patient (asthma)");
  for (int presses = 0; presses < 2; ++presses) press(Qt::Key_Space);
  click("Queue");
  CHECK(shows("await reading: 1"));

  click("Patients");
  type("Search by name", "asthma");
  await([&] { return lab().worklist()->found()->count() == 1; }, "the patient");
  click("Virtual patient (asthma), V-asthma, ");
  click("Correct the details");
  type("Date of birth", "1950-01-01");
  click("Save");
  click("Cancel");
  click("Reading");
  CHECK(shows("await reading: 3"));
  shoot("flagged-queue");
  click("Virtual patient (asthma)");
  CHECK(shows("became '1950-01-01'"));
  shoot("flagged");
  click("The report still holds");
  type("Reason", "Obstructed at either age");
  press(Qt::Key_Return);
  CHECK(shows("Signed by"));
}

TEST_CASE_METHOD(AtTheScreen, "A study is sent back, and the technician reads why") {
  enter();
  become("physician");
  press(Qt::Key_Space);
  const int number = lab().reading()->details().section("study ", 1).section(' ', 0, 0).toInt();
  click("Send back");
  type("Reason", "Please add a slow VC");
  press(Qt::Key_Return);
  await("Every study has been read");
  become("technician");
  lab().testing()->open(number);
  await("sent this study back: Please add a slow VC");
}

}  // namespace pftlab::testing
