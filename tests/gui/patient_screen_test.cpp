#include <QGuiApplication>
#include <QRegularExpression>
#include <QScreen>
#include "apps/services/station/training_lab.hpp"
#include "tests/screen/at_the_screen.hpp"

namespace pftlab::testing {

TEST_CASE_METHOD(AtTheScreen,
                 "The patient sees a demonstration and the cues, and a child earns an incentive") {
  enter();
  open_prepared("child");
  train("The speed of time", "5 times");
  PatientView& view = *lab().patient();
  const auto cue = [&] { return view.property("cue").toString(); };
  click("Patient's screen…");
  choose("Incentive for a blow", "Rocket");
  shoot("patient-sheet");
  click("Show it");
  CHECK(view.demonstrating());
  await([&] { return cue() == "Breathe all the way in"; }, "the demonstration");
  shoot("patient-demonstration");

  run_until([&] { return readout("blown_share") > 0.7; });
  CHECK_FALSE(view.demonstrating());
  CHECK(readout("blast_share") > 0.5);
  shoot("patient-rocket");
  run_on();
  click("Balloon");
  CHECK(view.property("incentive") == 2);
  shoot("patient-choice");

  view.setLanguage(
      static_cast<int>(PatientView::languages().indexOf(QRegularExpression(".*\\(ar\\)"))));
  lab().testing()->addTest(
      static_cast<int>(Testing::tests().indexOf(QRegularExpression("Gas transfer.*"))), 0);
  run_until([&] { return view.property("countdown").toInt() > 0 && !view.demonstrating(); });
  CHECK(cue() == "احبس نفَسك");
  shoot("patient-hold");
  press(Qt::Key_Escape);
  await("Stopped by the operator");
  CHECK_FALSE(shows("Back to the technician"));

  click("Worklist");
  CHECK_FALSE(view.property("shown").toBool());
}

TEST_CASE("With a second monitor, the patient has that, and the technician keeps the first") {
  if (QCoreApplication::instance() != nullptr) {
    WARN("Skipped: this needs a process of its own.");
    return;
  }
  const Scratch folder;
  const std::string monitors = folder.write("monitors.json", R"({"screens": [
      {"name": "first", "x": 0, "y": 0, "width": 1366, "height": 768},
      {"name": "second", "x": 1366, "y": 0, "width": 1024, "height": 768}]})");
  setenv("QT_QPA_PLATFORM", ("offscreen:configfile=" + monitors).c_str(), 1);
  AtTheScreen screen;
  const auto patients_window = []() -> QWindow* {
    for (QWindow* window : QGuiApplication::topLevelWindows()) {
      if (window->isVisible() && window->screen()->name() == "second") return window;
    }
    return nullptr;
  };
  screen.enter();
  screen.open_prepared("healthy");
  screen.press(Qt::Key_F2);
  REQUIRE(patients_window() != nullptr);
  CHECK(patients_window()->geometry() == QRect(1366, 0, 1024, 768));
  CHECK(QGuiApplication::focusWindow() == &screen.window());
  CHECK_FALSE(screen.shows("Back to the technician"));
  screen.press(Qt::Key_F2);
  CHECK(patients_window() == nullptr);
}

TEST_CASE_METHOD(AtTheScreen,
                 "A physician edits a layout beside its preview, and signs in it by keys alone") {
  enter();
  become("physician");
  click("Layouts");
  choose("Layout", "Summary");
  type("Save it as", "ward");
  type("Head, such as", "Virtual ward 0");
  type("Rows, in their order", "FEV1, nonsense");
  await("not an index");
  type("Rows, in their order", "FEV1, FVC, TLC");
  click("Predicted");
  click("Move up: Predicted");
  await([&] { return lab().layouts()->preview()->pageCount() == 1 && !shows("not an index"); },
        "the preview");
  shoot("layouts");
  click("Save, and sign in it");

  press(Qt::Key_1, Qt::ControlModifier);
  press(Qt::Key_Space);
  CHECK(lab().reading()->mainNumbers()->count() == 4);
  press(Qt::Key_T, Qt::ControlModifier);
  CHECK(lab().reading()->review()->curves()->count() == 2);
  shoot("both-curves");
  press(Qt::Key_Escape);
  press(Qt::Key_L, Qt::ControlModifier);
  press(Qt::Key_Space);
  press(Qt::Key_Return, Qt::ControlModifier);
  click("Print or save");
  click("Save as PDF");
  pick_files(to_qt(home / "signed"));
  CHECK_THAT(
      pdf_text(read_file(home / "signed.pdf")),
      Contains("Virtual ward 0") && Contains("Pred.") && Contains("Signed by") && !Contains("PEF"));
}

TEST_CASE_METHOD(
    AtTheScreen,
    "A new virtual patient's lungs fit their body, and have the disease that was chosen") {
  Registry::installed();
  const References references;
  for (const auto& [sex, age_y, height_cm] : {std::tuple(Sex::female, 6, 115),
                                              {Sex::male, 15, 170},
                                              {Sex::female, 78, 150},
                                              {Sex::male, 25, 198}}) {
    const Subject subject{sex, age_y, height_cm};
    const virtual_lab::Physiology lungs = lungs_of(home.path(), {"N1"}, subject);
    CHECK(references.score("FVC", lungs.vc_L(), subject)->z == near(0, 1));
    CHECK(references.score("TLC", lungs.tlc_L, subject)->z == near(0, 1));
  }

  enter();
  click("New patient");
  type("Name", "Virtual, New");
  type("Record number", "N1");
  type("Date of birth", "1950-02-03");
  choose("Sex at birth", "Female");
  choose("Virtual lungs", "Small, stiff lungs");
  shoot("new-virtual-patient");
  click("Save");
  const Subject small{Sex::female, 77, 150};
  CHECK(references.score("TLC", lungs_of(training_folder(home.path()), {"N1"}, small).tlc_L, small)
            ->low());
}

TEST_CASE_METHOD(AtTheScreen, "In German, every page and every test has room on the screen") {
  enter();
  lab().preferences()->setText("screen.language", "de");
  settle();
  lab().worklist()->refresh();
  settle();
  const auto inspect = [&](const QString& name) {
    shoot(name);
    // The virtual lab's names, logins and requests are its data.
    QStringList english = untranslated();
    for (const virtual_lab::Physiology& kind : virtual_lab::all_patients())
      english.removeAll(to_qt(kind.description));
    english.removeIf([](const QString& line) {
      return line.contains(
          QRegularExpression("^(Virtual |technician$|physician$|engineer$|administrator$)"));
    });
    INFO(name.toStdString());
    CHECK_THAT(english.join("; ").toStdString(), Catch::Equals(""));
  };
  inspect("de-worklist");
  Testing& testing = *lab().testing();
  press(Qt::Key_Space);
  inspect("de-prepare");
  press(Qt::Key_Space);
  press(Qt::Key_Space);
  for (; lab().run()->running(); settle()) lab().training()->setProperty("speed", 4);
  inspect("de-trial");
  for (int place = 0; place < Testing::tests().size(); ++place) {
    testing.addTest(place, 0);
    settle();
    inspect(QString("de-test-%1").arg(place));
  }
  testing.close();
  settle();

  for (const auto& [role, pages] :
       {std::pair("physician", 6), {"engineer", 5}, {"administrator", 6}}) {
    lab().entrance()->become(role);
    settle();
    for (int page = pages; page > 0; --page) {
      press(static_cast<Qt::Key>(Qt::Key_0 + page), Qt::ControlModifier);
      inspect(QString("de-%1-%2").arg(role).arg(page));
    }
    if (role != std::string("physician")) continue;
    press(Qt::Key_Space);
    CHECK(lab().reading()->property("draft").toString().contains("Ventilationsstörung"));
    inspect("de-reading");
  }
}

}  // namespace pftlab::testing
