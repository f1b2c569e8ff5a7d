// Each mistake is tried on the small input that showed it, and then on seeded others of its kind.

#include <fmt/core.h>

#include "apps/services/report/report.hpp"
#include "apps/services/study/analysis/study_check.hpp"
#include "apps/services/study/views/result_tables.hpp"
#include "apps/services/tables/interpret_table.hpp"
#include "daq/recording/formats/readers.hpp"
#include "models/signal/filters.hpp"
#include "models/signal/statistics.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/people.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/shared_data.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {
namespace {

constexpr unsigned kSeeds = 35;
constexpr const char* kBox = "plethysmography";

const std::vector<Key> kMan{{"sex", "male"}, {"age_y", "58"}, {"height_cm", "176"}};

Recording volume_case(const std::string& name) {
  return shared_recording("cases/volumes/" + name + ".csv");
}

Study study_from(std::vector<Recording> recordings, const std::vector<Key>& keys = kMan) {
  recordings[0] = with_keys(recordings[0], keys);
  return analyse_study(recordings, {});
}

Study study_in(const std::string& folder, const std::vector<Key>& keys) {
  std::vector<Recording> recordings;
  for (const auto& file : std::filesystem::directory_iterator(shared("cases/volumes/" + folder)))
    recordings.push_back(read_recordings(file.path()).front());
  return study_from(recordings, keys);
}

std::string statement(const Study& study, std::string_view id) {
  const Statement* found = study.interpretation.statement(id);
  return found == nullptr ? "" : found->text.text();
}

/// Drawn people come in seven kinds, and the healthy are the first.
DrawnPerson healthy(unsigned seed) { return DrawnPerson(7 * seed); }

TEST_CASE("A small IC that is held is a full one") {
  NEEDS_SHARED_DATA();
  const TestResult result = analysed("slow", {volume_case("small-ic")});
  CHECK(result.values.at("VC") == near(0.90, 0.01));
  CHECK(result.trials.at(0).status("VC") == Status::acceptable);
}

TEST_CASE("A small manoeuvre counts by its plateaus, or by another test that agrees") {
  for (unsigned seed = 0; seed < kSeeds; ++seed) {
    INFO(seed);
    DrawnPerson person = healthy(seed);
    person.traits = "";
    person.wander_L = 0.015;
    person.ic_L = person.between(1.45, 1.8) * person.tidal_L;
    person.erv_L = person.between(0.65, 0.8) * person.tidal_L;
    CHECK(analysed("slow", {person.slow().recording}).values.find("VC").value_or(0) ==
          near(person.vc_L(), 0.03));
    person.holds = false;
    person.breath_s = 5;
    const Recording unheld = person.slow().recording;
    CHECK_FALSE(analysed("slow", {unheld}, {"", {.earlier = {{"FVC", 4}}}}).values.has("VC"));
    CHECK(analysed("slow", {unheld}, {"", {.earlier = {{"FVC", person.vc_L()}}}})
              .values.find("VC")
              .value_or(0) == near(person.vc_L(), 0.03));
  }
}

TEST_CASE("A small manoeuvre without a plateau is refused when nothing vouches for it") {
  std::vector<Point> turns{{0, 0}};
  add_breaths(turns, 6);
  for (const Point turn : {Point{26, -1.1}, {28.5, 0.35}, {30, -0.5}, {32, 0}})
    turns.push_back(turn);
  const TestResult result = analysed("slow", {recording_of("volume_L", through(turns), 32)});
  CHECK(findings(result.trials.at(0)) == "half_hearted");
  CHECK_FALSE(result.values.has("VC"));
  CHECK_FALSE(result.values.has("IC"));
}

TEST_CASE("A half-hearted manoeuvre among full ones stays out of the mean") {
  for (unsigned seed = 0; seed < kSeeds; ++seed) {
    INFO(seed);
    DrawnPerson person = healthy(seed);
    std::vector recordings{person.box().recording, person.box().recording};
    person.inspired_share = person.between(0.4, 0.65);
    recordings.push_back(person.box().recording);
    const TestResult result = analysed(kBox, recordings);
    CHECK(result.trials[2].status("VC") == Status::rejected);
    CHECK(result.values.at("TLC") == near(person.frc_L + person.ic_L, 0, 0.03));
  }
}

TEST_CASE("What the operator accepts gives its numbers, marked as overruled") {
  for (unsigned seed = 0; seed < 6; ++seed) {
    INFO(seed);
    DrawnPerson person = healthy(seed);
    const Recording linked = seed % 2 == 0 ? person.box().recording : person.helium().recording;
    const Recording blow = Blow{person.vc_L() + 0.4}.as_flow();
    REQUIRE_FALSE(study_from({blow, linked}).before().values.has("TLC"));

    const Study study =
        study_from({blow, with_keys(linked, {{"overrule", "1.VC=acceptable:her best effort"}})});
    CHECK(study.before().values.at("VC") == near(person.vc_L(), 0.15));
    CHECK(study.before().values.at("TLC") == near(person.frc_L + person.ic_L, 0.2));
    CHECK(study.before().values.at("RV") == near(person.frc_L - person.erv_L, 0.2));
    CHECK_THAT(statement(study, "overruled"), Contains("TLC, RV, RV/TLC, VC") && !Contains("FRC"));
    CHECK_THAT(pdf_text(render_report(study, {})),
               Contains("TLC*") && Contains("RV*") && Contains("her best effort"));
  }
}

TEST_CASE("A one-sided manoeuvre that the operator accepts gives a VC") {
  DrawnPerson person = healthy(1);
  person.traits = "";
  person.breathes_out = false;
  const Recording recording =
      GENERATE(true, false) ? person.slow().recording : person.box().recording;
  const std::string test(*recording.text("test"));
  CHECK_FALSE(analysed(test, {recording}).values.has("VC"));
  const TestResult result =
      analysed(test, {recording}, {}, {parse_overrule("1=acceptable:no reserve")});
  CHECK(result.values.at("VC") == near(person.ic_L, 0.15));
  CHECK_THAT(result.overruled, Catch::VectorContains(std::string("VC")));
  CHECK(result.values.has("RV") == (test == kBox));
}

TEST_CASE("A TLC under the FVC is withheld, and is no restriction") {
  NEEDS_SHARED_DATA();
  const Study study = study_in("half-hearted-ic", kMan);
  CHECK_FALSE(study.before().values.has("TLC"));
  CHECK(study.before().values.at("FRC") == near(2.9, 0.05));
  CHECK(study.interpretation.pattern == Pattern::normal);
  CHECK_THAT(statement(study, "inconsistent_volumes"),
             Contains("TLC 4.20 L is under FVC 4.40 L") && Contains("breath in"));
  CHECK(what_to_repeat(study).size() == 1);
}

TEST_CASE("No study reports a TLC that leaves no room for its vital capacities") {
  for (unsigned seed = 0; seed < kSeeds; ++seed) {
    INFO(seed);
    DrawnPerson person = healthy(seed);
    person.breathes_out = seed % 3 == 0;
    person.inspired_share = person.between(0.35, 0.5);
    Recording linked = seed % 2 == 0 ? person.box().recording : person.helium().recording;
    if (seed % 5 == 0) linked.set("overrule", "1=acceptable:insisted");
    const double fvc_L =
        person.frc_L + person.inspired_share * person.ic_L + person.between(0, 0.4);
    // A later blow rules it out just as well.
    const Study study = study_from(
        {with_keys(Blow{fvc_L}.as_flow(), {{"phase", seed % 4 == 0 ? "post" : "pre"}}), linked});
    CHECK_FALSE(study.before().values.has("TLC"));
    CHECK_FALSE(study.before().values.has("RV"));
    CHECK(study.before().values.at("FRC") == near(person.frc_L, 0.2));
    CHECK(study.interpretation.pattern != Pattern::restriction);
  }
}

TEST_CASE("A mistyped dead space is named") {
  NEEDS_SHARED_DATA();
  const Study study =
      study_in("dead-space-mistyped", {{"sex", "female"}, {"age_y", "8"}, {"height_cm", "128"}});
  for (const char* index : {"TLC", "FRC", "RV"}) CHECK_FALSE(study.before().values.has(index));
  CHECK(study.before().values.has("FVC"));
  CHECK(study.interpretation.pattern == Pattern::normal);
  CHECK_THAT(statement(study, "inconsistent_volumes"), Contains("dead space") && Contains("0.9 L"));
}

TEST_CASE("A dead space ten times too large never passes unnamed") {
  for (unsigned seed = 0; seed < kSeeds; ++seed) {
    INFO(seed);
    DrawnPerson person(seed);
    const Recording linked = seed % 2 == 0 ? person.box().recording : person.helium().recording;
    const TestResult result =
        analysed(*linked.text("test"), {with_keys(linked, {{"dead_space_L", "1.0"}})});
    CHECK(result.trials[0].finding("unusual_setting") != nullptr);
    CHECK(result.trials[0].status("FRC") != Status::acceptable);
    CHECK(result.values.find("TLC").value_or(99) > person.vc_L());
  }
}

TEST_CASE("A size that the body cannot have is withheld, with its likely cause") {
  const std::vector<Key> child{{"sex", "female"}, {"age_y", "6"}, {"height_cm", "112"}};
  const Study leaked = study_from({Dilution{.frc_L = 5}.recording()}, child);
  CHECK_FALSE(leaked.before().values.has("FRC"));
  CHECK_THAT(statement(leaked, "inconsistent_volumes"), Contains("leak"));
  const Study blown = study_from({Blow{5}.as_flow()}, child);
  CHECK_FALSE(blown.before().values.has("FVC"));
  CHECK_THAT(statement(blown, "inconsistent_volumes"), Contains("height"));
  CHECK_FALSE(analysed_one("helium", Dilution{.frc_L = 13.5}.recording()).values.has("FRC"));
}

TEST_CASE("A table's impossible volumes give no score and no restriction") {
  const auto [cells, note] = GENERATE(table<std::string, std::string>({
      {"3.5,4.4,4.2,", "TLC 4.20 L is under FVC 4.40 L"},
      {"3.5,4.4,4.5,", "leaves no room"},
      {"3.2,4.0,4.9,0.05", "RV 0.05 L is less than"},
      {"3.5,4.4,19,", "TLC 19.00 L is more than"},
  }));
  std::string out;
  interpret_table(TextLines::from_text(
                      "table", "sex,age_y,height_cm,FEV1,FVC,TLC,RV\nmale,58,176," + cells + "\n"),
                  {}, [&](std::string_view piece) { out += piece; });
  const Row row = read_rows(TextLines::from_text("out", out)).at(0);
  CHECK(row.at("pattern") == "normal");
  CHECK(row.at("TLC_z").empty());
  CHECK_THAT(row.at("note"), Contains(note));
}

TEST_CASE("Air that passed the lips at the shutter is found") {
  NEEDS_SHARED_DATA();
  const TestResult result = analysed(kBox, {volume_case("air-past-the-lips")});
  CHECK(findings(result.trials[0]) == "level_shift");
  CHECK(result.trials[0].values.at("TLC") == near(5.20, 0.03));
  CHECK_FALSE(result.values.has("TLC"));
  CHECK(result.values.has("FRC"));
}

TEST_CASE("Air that passes the lips either way gives no TLC") {
  for (unsigned seed = 0; seed < kSeeds; ++seed) {
    INFO(seed);
    DrawnPerson person = healthy(seed);
    person.past_lips_L = person.between(0.6, 0.8) * (seed % 2 == 0 ? 1 : -1);
    person.wander_L = std::min(person.wander_L, 0.05);
    person.breaths_after = 4;  // As many as the procedure records.
    CHECK_FALSE(analysed(kBox, {person.box().recording}).values.has("TLC"));
  }
}

TEST_CASE("Loose lips are a leak") {
  NEEDS_SHARED_DATA();
  const Trial trial = analysed_one("helium", volume_case("loose-lips"));
  CHECK(trial.status("FRC") == Status::rejected);
  CHECK(trial.finding("leak")->time_s == near(110, 10));
}

TEST_CASE("A brief leak is found in any lung") {
  for (unsigned seed = 0; seed < kSeeds; ++seed) {
    DrawnPerson person(seed);
    INFO(seed << ' ' << person.traits);
    person.loose_lips_L = person.between(0.4, 1);
    CHECK_THAT(findings(analysed_one("helium", person.helium().recording)), Contains("leak"));
  }
}

TEST_CASE("A level that wanders over 0.38 L is accepted, with a wider interval") {
  std::array<std::vector<double>, 2> widenings;  // By chance, one trial may wander little.
  for (unsigned seed = 0; seed < 14; ++seed) {
    INFO(seed);
    DrawnPerson person(7 * seed + 2);  // The hyperinflated ones.
    person.traits = "";
    person.wander_L = 0.015;
    const Trial steady = analysed_one("helium", person.helium().recording);
    if (seed % 2 == 0)
      person.wander_L = 0.09;
    else
      person.level_climb_L = 0.38;
    const Trial trial = analysed_one("helium", person.helium().recording);
    INFO(findings(trial));
    CHECK(trial.status("FRC") == Status::acceptable);
    widenings.at(seed % 2).push_back(trial.margins.at("FRC") / steady.margins.at("FRC"));
    CHECK(trial.values.at("FRC") == near(person.frc_L, trial.margins.at("FRC")));
  }
  for (const auto& ratios : widenings) CHECK(mean(ratios) > 1.05);
}

TEST_CASE("Dilution above the box is a disagreement, and dilution below it trapped gas") {
  const Study study = study_from(
      {Blow{3.6}.as_flow(), BoxRun{.frc_L = 2.6}.recording(), Dilution{.frc_L = 3.6}.recording()});
  CHECK_THAT(statement(study, "methods_disagree"), Contains("3.60") && Contains("2.60"));
  CHECK_FALSE(study.before().values.has("trapped_gas"));
  CHECK(study.interpretation.pattern != Pattern::restriction);
  CHECK(study.sections.back().result.next.action == NextStep::Action::another);

  for (unsigned seed = 0; seed < kSeeds; ++seed) {
    DrawnPerson person(seed);
    INFO(seed << ' ' << person.traits);
    const Recording box = person.box().recording;
    const bool leaks = seed % 2 == 0;
    person.frc_L *= leaks ? 1.3 : 1;
    person.frc_L += leaks ? 0.3 : 0;
    CHECK(statement(study_from({box, person.helium().recording}, {}), "methods_disagree").empty() !=
          leaks);
  }
}

TEST_CASE("Rapid breathing before the shutter does not pass for rest") {
  for (unsigned seed = 0; seed < 10; ++seed) {
    INFO(seed);
    DrawnPerson person = healthy(seed);
    person.traits = "";
    person.breath_s = seed == 0 ? 1.5 : person.between(1.3, 1.55);
    const TestResult result =
        analysed(kBox, {person.box().recording, person.box().recording, person.box().recording});
    CHECK_THAT(findings(result.trials[0]), Contains("rapid_breathing"));
    CHECK(result.grades.at("FRC") == 'U');
  }
  DrawnPerson child(6);
  child.traits = "";
  child.breath_s = 1.55;
  CHECK(analysed_one(kBox, child.box().recording, {"", {{.age_y = 5}}}).status("FRC") ==
        Status::acceptable);
}

TEST_CASE("The limit for panting remembers obstruction from before the bronchodilator") {
  DrawnPerson random(1);
  for (int k = 0; k < 8; ++k) {
    const double hertz = k == 0 ? 1.4 : random.between(1.1, 1.45);
    const Recording box = with_keys(BoxRun{.pant_Hz = hertz}.recording(), {{"phase", "post"}});
    const auto status = [&](const Blow& before) {
      return study_from({before.as_flow(), box}).sections.back().result.trials[0].status("FRC");
    };
    CHECK(status({3.6, k == 0 ? 1.95 : random.between(1.3, 2.5), 1, 0.04, 14}) == Status::usable);
    CHECK(status({3.6, 0.5}) == Status::acceptable);
  }
}

TEST_CASE("Panting that is too slow is not acceptable") {
  for (unsigned seed = 0; seed < 14; ++seed) {
    DrawnPerson person(seed);
    INFO(seed << ' ' << person.traits);
    person.pant_Hz = person.between(0.15, 0.38);
    CHECK(analysed_one(kBox, person.box().recording).status("FRC") != Status::acceptable);
  }
  NEEDS_SHARED_DATA();
  const Trial trial = analysed_one(kBox, volume_case("slow-panting"));
  CHECK(trial.finding("slow_panting") != nullptr);
  CHECK(trial.status("FRC") == Status::rejected);
}

TEST_CASE("A quiet breath is no blow, and no fall of FEV1") {
  DrawnPerson random(1);
  for (unsigned k = 0; k < kSeeds; ++k) {
    const double size_L = k == 0 ? 0.9 : random.between(0.5, 1.1);
    const double out_s = k == 0 ? 2 : random.between(1.2, 3);
    INFO(size_L << " L in " << out_s << " s");
    std::vector<Point> turns{{0, 0}};
    add_breaths(turns, 3);
    turns.insert(turns.end(), {{14, -size_L}, {14 + out_s, 0}});
    const TestResult result = analysed(
        "forced", {Blow().as_flow(), recording_of("volume_L", through(turns), 20 + out_s)});
    CHECK(findings(result.trials[1]) == "no_blow");
    CHECK_FALSE(result.trials[1].values.has("FEV1"));
    CHECK(result.next.action == NextStep::Action::another);
  }
}

TEST_CASE("A cough is still found amid flutter") {
  const auto fluttering = [](bool coughs) {
    return Blow{4.5, 0.6}.edited([coughs](double t, double flow) {
      const double cough = !coughs || t < 0.5 || t > 0.74 ? 1 : t < 0.62 ? 0.03 : 1.8;
      return flow * cough * (t > 0.12 ? 1 + 0.3 * std::sin(2 * 3.14159 * 16 * t) : 1);
    });
  };
  CHECK(findings(analysed_one("forced", fluttering(false))).empty());
  CHECK(analysed_one("forced", fluttering(true)).finding("cough") != nullptr);
}

TEST_CASE("The breath hold is timed by Jones and Meade") {
  DrawnPerson random(1);
  for (int k = 0; k < 10; ++k) {
    // Half a cosine from 2 s to 4 s starts, by its tangent, at 2.36 s, and is 90 % in at 3.59 s.
    const double hold_s = random.between(6, 12);
    const Trial trial = analysed_one("single-breath", single_breath(6, 4.5, hold_s));
    const double sample_s =
        3 + hold_s + 4 / 3.14159 * (std::acos(2.0 / 3) + std::acos(4.0 / 9)) / 2;
    CHECK(trial.marks.at("hold_s") == near(sample_s - (2.363 + 0.3 * (3.590 - 2.363)), 0.02));
  }
  NEEDS_SHARED_DATA();
  const Trial trial = analysed_one("single-breath", volume_case("hold-time"));
  CHECK(trial.marks.at("hold_s") == near(11.62, 0.03));
  CHECK(trial.status("TLC") == Status::acceptable);
}

TEST_CASE("A VC of 0.8 L gives a single-breath TLC, and an FEV1 of 0.4 L an MVV") {
  CHECK(analysed("single-breath", {single_breath(3, 0.8)}).values.at("TLC") == near(3, 0.01));
  CHECK(analysed("mvv", {sine_ventilation(8.5, 0.09, 13)}).values.at("MVV") == near(8.5, 0.1));
}

TEST_CASE("A device's own verdict is shown") {
  NEEDS_SHARED_DATA();
  const std::string file = shared("field/ndd-2011/export.xml");
  const Study study = analyse_study(read_recordings(file), {});
  for (std::size_t k = 0; k < 3; ++k)
    CHECK((study.sections[0].result.trials.at(k).finding("rejected_on_device") != nullptr) ==
          (k == 2));
  CHECK_THAT(pdf_text(render_report(study, {})), Contains("rejected on the device"));

  // Whichever trial the device's operator set aside stays out.
  for (std::size_t k = 0; k < 2; ++k) {
    std::string xml = read_file(file);
    const std::string accepted = "<Accepted>true";
    const std::size_t first = xml.find(accepted);
    xml.replace(k == 0 ? first : xml.find(accepted, first + 1), accepted.size(), "<Accepted>false");
    const Scratch folder;
    CHECK(analysed("forced", read_recordings(folder.write("export.xml", xml)))
              .trials.at(k)
              .status("FEV1") == Status::rejected);
  }
}

TEST_CASE("No interval claims more than calibration and effort allow") {
  for (const TestResult& result :
       {analysed(kBox, {BoxRun().recording(), BoxRun().recording(), BoxRun().recording()}),
        analysed("helium", {Dilution().recording(), Dilution().recording()})}) {
    for (const char* index : {"FRC", "TLC", "RV"})
      CHECK(Range{0.05, 0.15}.holds(result.margins.at(index)));
  }
}

}  // namespace
}  // namespace pftlab::testing
