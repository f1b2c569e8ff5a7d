#include <nlohmann/json.hpp>

#include "apps/services/report/document.hpp"
#include "apps/services/station/virtual_study.hpp"
#include "modules/nitrogen/signals.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/rig.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {
namespace {

using virtual_lab::parse_mistake;

bool oxygen_is_on(Rig& rig) { return rig.lab.outputs().has(nitrogen::washout_valve()); }

/// A virtual lab whose flow sensor and nitrogen analyser have just passed their checks.
struct WashoutRoom {
  WashoutRoom() { commission(station, lab, folder / "control", Rig().procedure("nitrogen").needs); }

  CheckRecord check(std::string_view id, bool calibrate = false) {
    lab.seat(std::nullopt);
    return station.run_check(find_check(id), calibrate, "Syringe 7");
  }

  Recording washout() {
    lab.seat(virtual_lab::find_patient("healthy"));
    return station.run_trial(Registry::installed().test("nitrogen"), {}, {}, folder / "trial.csv")
        .recording.value();
  }

  bool qt = (start_headless_qt(), true);
  Scratch folder;
  virtual_lab::VirtualLab lab{virtual_lab::VirtualLab::Options()};
  Station station{lab, {folder.path(), "Engineer"}};
};

}  // namespace

TEST_CASE("Each virtual patient washes out: even lungs read true, and obstructed ones low") {
  for (const virtual_lab::Physiology& patient : virtual_lab::all_patients()) {
    Rig rig(patient);
    rig.setup.context.subject.age_y = patient.age_y;
    const TestResult result = analysed("nitrogen", {rig.record("nitrogen")});
    INFO(patient.id << ' ' << findings(result.trials[0]));
    REQUIRE(result.values.has("RV"));
    const double ventilated_L = patient.frc_L - patient.trapped_L;
    if (patient.trapped_L == 0) {
      CHECK(result.values.at("FRC") == near(patient.frc_L, 0.06, 0.03));
      CHECK(result.values.at("LCI") < 7.5);
    } else {
      CHECK(Range{0.7, 1.01}.holds(result.values.at("FRC") / ventilated_L));
      CHECK(result.values.at("LCI") > 6.5);
    }
    CHECK_FALSE(oxygen_is_on(rig));
  }
}

TEST_CASE("No oxygen is given to a patient who may retain CO2, unless a physician consents") {
  const char* test = GENERATE("nitrogen", "nitrogen-single-breath");
  for (const int choice : {2, 3}) {
    Rig rig;
    rig.setup.attended = true;
    ProcedureRun run(rig.lab, rig.procedure(test), rig.setup);
    REQUIRE(run_to(run, "enter", 5));
    CHECK_THROWS_AS(run.answer(2.5), InputError);
    run.answer(choice);
    bool had_oxygen = false;
    while (!had_oxygen && run.step()) had_oxygen = oxygen_is_on(rig);
    CHECK(had_oxygen == (choice == 2));
    if (!had_oxygen) CHECK_THAT(text_of(run.finish().failure), Contains("consent"));
  }
}

TEST_CASE("A leak is called within two breaths, and the oxygen then ends by itself") {
  Rig rig;
  ProcedureRun run(rig.lab, rig.procedure("nitrogen"), rig.setup);
  REQUIRE(run_to(run, "quiet", 1));
  rig.lab.patient().plan(parse_mistake("loose-lips"));
  while (rig.lab.patient().leaking_share() == 0) REQUIRE(run.step());
  CHECK(run.live().spoilt.empty());
  // The breath before the leak is counted only as the next one begins.
  const std::size_t before = run.live().breaths.total() + 1;
  while (run.live().spoilt.empty() && run.step()) {
  }
  CHECK(run.live().breaths.total() <= before + 2);
  const RunOutcome outcome = run.finish();
  CHECK_THAT(text_of(outcome.failure), Contains("check the lips"));
  CHECK_FALSE(oxygen_is_on(rig));
  CHECK(analysed_one("nitrogen", outcome.recording.value()).finding("lip_leak") != nullptr);
}

TEST_CASE("Every fault of a washout returns the patient to air, and keeps the recording") {
  const auto [cause, is_mistake, words] = GENERATE(
      table<const char*, bool, const char*>({{"no-washout-oxygen", false, "No oxygen reached"},
                                             {"air-in-oxygen", false, "Air came with the oxygen"},
                                             {"nitrogen-in-supply", false, "which cylinder"},
                                             {"wet-nitrogen-line", false, ""},
                                             {"stops-breathing", true, "No air has moved"},
                                             {"mouth-off", true, "past the mouthpiece"},
                                             {"lip-leak", true, "steady leak"}}));
  INFO(cause);
  Rig rig;
  ProcedureRun run(rig.lab, rig.procedure("nitrogen"), rig.setup);
  REQUIRE(run_to(run, "quiet", 1));
  if (is_mistake)
    rig.lab.patient().plan(parse_mistake(cause));
  else
    rig.lab.faults().add(cause);
  const RunOutcome outcome = run.finish();
  CHECK_THAT(text_of(outcome.failure), Contains(words));
  CHECK_FALSE(oxygen_is_on(rig));
  CHECK(analysed_one("nitrogen", outcome.recording.value()).status("FRC") != Status::acceptable);
}

TEST_CASE("A washout that follows too soon waits for the oxygen to clear") {
  Rig rig("copd");
  const Trial first = analysed_one("nitrogen", rig.record("nitrogen"));
  const Trial second = analysed_one("nitrogen", rig.record("nitrogen"));
  CHECK(second.marks.at("switch_in_s") > 2 * first.marks.at("switch_in_s"));
  CHECK(second.status("FRC") == Status::acceptable);
}

TEST_CASE("A virtual patient's single breath of oxygen shows their closing volume") {
  const auto& patient = virtual_lab::find_patient(GENERATE("healthy", "child", "fibrosis", "weak"));
  Rig rig(patient);
  const Trial trial = analysed_one("nitrogen-single-breath", rig.record("nitrogen-single-breath"));
  INFO(patient.id << ' ' << findings(trial));
  CHECK(trial.status("TLC") == Status::acceptable);
  CHECK(Range{0.9, 1.01}.holds(trial.values.at("TLC") / patient.tlc_L));
  if (patient.id != "healthy") return;
  // The gas that closing changes must first cross the dead space.
  CHECK(trial.values.at("CV") ==
        near(virtual_lab::VirtualLab::truth(patient).at("CV") - 0.18, 0.1));
  ProcedureRun run(rig.lab, rig.procedure("nitrogen-single-breath"), rig.setup);
  REQUIRE(run_to(run, "quiet", 1));
  rig.lab.patient().plan(parse_mistake("hurried-breath"));
  CHECK(findings(analysed_one("nitrogen-single-breath", run.finish().recording.value())) ==
        "too_fast");
}

TEST_CASE("The analyser's checks find its faults, and its calibrations mend them") {
  WashoutRoom room;
  room.lab.faults().add("nitrogen-drift");
  CHECK_FALSE(room.check("nitrogen-analyser").passed());
  CHECK_THROWS_WITH(room.washout(), Contains("nitrogen-analyser failed"));
  CHECK(room.check("nitrogen-analyser", true).calibrates);
  CHECK(room.check("nitrogen-analyser").passed());

  room.lab.faults().add("wet-nitrogen-line");
  CHECK(room.check("nitrogen-delay").figures.at(0).value == near(80, 5));
  CHECK_FALSE(room.check("nitrogen-syringe").passed());
  CHECK(room.check("nitrogen-delay", true).settings.at("n2_delay_s") == near(0.345, 0.005));
  CHECK(room.check("nitrogen-syringe").figures.at(0).value == near(0, 1));
  CHECK(analysed_one("nitrogen", room.washout()).values.at("FRC") == near(3.35, 0, 0.03));

  room.lab.faults().add("nonlinear-nitrogen");
  CHECK(room.check("nitrogen-analyser").passed());
  CHECK_FALSE(room.check("nitrogen-linearity").passed());
}

TEST_CASE("The demo's washout reports uneven ventilation by name") {
  const Scratch folder;
  REQUIRE(
      run_pftlab({"demo", "--protocol", "nitrogen", "--patient", "copd", "--out", folder / "demo"})
          .status == 0);
  const auto study = nlohmann::json::parse(read_file(folder / "demo/study.json"));
  CHECK(study["values"]["FRC"] < study["truth"]["FRC"]);
  CHECK_THAT(study["statements"].dump(),
             Contains("ventilation_inhomogeneity") && Contains("is uneven"));
  CHECK_THAT(pdf_text(read_file(folder / "demo/report.pdf")),
             Contains("Nitrogen washout") && Contains("LCI") && Contains("GLI 2024"));
}

}  // namespace pftlab::testing
