#include "daq/recording/formats/readers.hpp"
#include "models/words/text.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/rig.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/shared_data.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {

using namespace virtual_lab;

namespace {

double frc_of(const Recording& recording) {
  const Trial trial = analysed_one("helium", recording);
  INFO(findings(trial));
  CHECK(trial.status("FRC") == Status::acceptable);
  return trial.values.at("FRC");
}

Recording without_channel(Recording recording, std::string_view name) {
  std::erase_if(recording.channels, [&](const Channel& channel) { return channel.name == name; });
  return recording;
}

/// A sheet from a manual rig, with a reading every 15 s that has settled at `final_pct`.
Recording sheet(const std::string& keys, double final_pct, double o2_pct = 21) {
  std::string text =
      "# test: helium\n# conditions: ATPS\n# temperature_C: 22\n# humidity_pct: 50\n# "
      "pressure_kPa: 101.3\n# air_added_L: 3\n" +
      keys + "time_s,helium_pct,o2_pct\n";
  for (int time_s = 0; time_s <= 240; time_s += 15)
    text += std::to_string(time_s) + "," +
            std::to_string(final_pct + (time_s < 60 ? (60 - time_s) / 40.0 : 0)) + "," +
            std::to_string(o2_pct) + "\n";
  const Scratch folder;
  return read_recordings(folder.write("sheet.csv", text)).front();
}

}  // namespace

TEST_CASE("Helium runs on any mix of hand and machine") {
  std::mt19937 chance(1);
  for (unsigned seed = 1; seed <= 24; ++seed) {
    RigPlan plan;
    std::string by_hand;
    for (const Output output : {Output::tap, Output::oxygen_valve, output_named("helium_valve"),
                                Output::air_valve, Output::flush_valve, Output::blower}) {
      plan.by_hand.set(output, chance() % 2 == 0);
      if (plan.by_hand.has(output)) by_hand += std::string(name_of(output)) + " ";
    }
    if (plan.by_hand.has(Output::tap) && chance() % 2 == 0)
      plan.unwired = {Input::o2, Input::co2, Input::flow, Input::spirometer_temperature};
    if (chance() % 3 == 0) plan.read_by_eye = {input_named("helium")};
    plan.unwired = plan.unwired | plan.read_by_eye;
    const Physiology& patient =
        find_patient(std::array{"healthy", "fibrosis", "child"}.at(seed % 3));
    INFO(seed << ": " << patient.id << ", " << by_hand
              << plan.read_by_eye.has(input_named("helium")));
    Rig rig(patient, {.seed = seed, .rig = plan});
    CHECK(frc_of(rig.record("helium")) == near(patient.frc_L, 0.06, 0.03));
  }
}

TEST_CASE("A bell that is read from its paper gives FRC and TLC") {
  Rig rig(find_patient("healthy"), {.rig = find_rig("paper-helium")});
  const Recording recording = rig.record("helium");
  CHECK(frc_of(recording) == near(find_patient("healthy").frc_L, 0, 0.03));
  CHECK(analysed("helium", {recording}).values.at("TLC") ==
        near(find_patient("healthy").tlc_L, 0, 0.03));
}

TEST_CASE("A leak is found on a manual rig too") {
  Rig rig(find_patient("healthy"),
          {.rig = find_rig(GENERATE("manual-helium", "typed-helium", "paper-helium"))});
  rig.lab.patient().plan("lip-leak");
  CHECK(analysed_one("helium", rig.record("helium")).status("FRC") == Status::rejected);
}

TEST_CASE("The bench's helium files give the same FRC without their tap column") {
  NEEDS_SHARED_DATA();
  int compared = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(shared("bench"))) {
    if (entry.path().extension() != ".csv" ||
        !read_file(entry.path()).starts_with("# test: helium"))
      continue;
    INFO(entry.path());
    const Recording recording = read_recordings(entry.path()).front();
    if (!recording.has("tap")) continue;
    const Trial with = analysed_one("helium", recording);
    const Trial without = analysed_one("helium", without_channel(recording, "tap"));
    CHECK(without.status("FRC") == with.status("FRC"));
    if (with.status("FRC") == Status::rejected) continue;
    CHECK(without.values.at("FRC") == near(with.values.at("FRC"), 0.015));
    ++compared;
  }
  CHECK(compared > 10);
}

TEST_CASE("Spirometry runs on a bell with no flow sensor") {
  for (const Physiology& patient : all_patients()) {
    INFO(patient.id);
    Rig rig(patient, {.rig = find_rig("bell")});
    const Values truth = VirtualLab::truth(patient);
    const Trial blow = analysed_one("forced", rig.record("forced"));
    INFO(findings(blow));
    for (const char* index : {"FEV1", "FVC"}) {
      CHECK(blow.status(index) == Status::acceptable);
      CHECK(blow.values.at(index) == near(truth.at(index), 0.05, 0.035));
    }
    CHECK(analysed_one("slow", rig.record("slow")).values.at("VC") ==
          near(patient.vc_L(), 0.05, 0.035));
  }
}

TEST_CASE("Each effect of real physics is an error until it is corrected") {
  const Physiology& patient = find_patient("healthy");
  const auto measure = [&](const char* test, std::string_view effects,
                           const std::function<void(Recording&)>& change = {}) {
    Recording recording = Rig(patient, {.rig = {.effects = effects}}).record(test);
    if (change) change(recording);
    return analysed_one(test, recording).values;
  };
  const auto compare = [&](const char* test, const char* index, std::string_view effects,
                           const std::function<void(Recording&)>& forget, Range error,
                           double left) {
    const double ideal = measure(test, {}).at(index);
    const double uncorrected = measure(test, effects, forget).at(index) - ideal;
    INFO(index << " would be off by " << uncorrected);
    CHECK(error.holds(uncorrected));
    CHECK(measure(test, effects).at(index) == near(ideal, left));
  };
  const auto unset = [](const char* key) {
    return [key](Recording& recording) { recording.set(key, ""); };
  };
  compare("plethysmography", "Raw", "apparatus-resistance", unset("apparatus_resistance_kPa_s_L"),
          {0.12, 0.16}, 0.01);
  compare("forced", "FVC", "heated-sensor", unset("sensor_temperature_C"), {0.12, 0.25}, 0.03);
  compare("helium", "FRC", "helium-uptake", unset("helium_uptake"), {0.04, 0.12}, 0.03);
  compare("helium", "FRC", "dry-seal", unset("dry_seal"), {-0.25, -0.08}, 0.03);
  compare(
      "helium", "FRC", "circuit-warms",
      [](Recording& recording) { recording = without_channel(recording, "bell_temperature_C"); },
      {-0.12, -0.04}, 0.03);
  CHECK(measure("helium", "meter-senses-oxygen").at("FRC") ==
        near(measure("helium", {}).at("FRC"), 0.02));
}

TEST_CASE("With all the effects on, FRC is within 2 percent and Raw within 10") {
  for (const char* id : {"healthy", "fibrosis", "child"}) {
    INFO(id);
    const Physiology& patient = find_patient(id);
    Rig rig(patient, {.rig = find_rig("true-to-life")});
    const Values box =
        analysed("plethysmography", {rig.record("plethysmography"), rig.record("plethysmography"),
                                     rig.record("plethysmography")})
            .values;
    CHECK(box.at("FRC") == near(patient.frc_L, 0, 0.02));
    CHECK(box.at("Raw") == near(patient.raw_kPa_s_L, 0, 0.1));
    CHECK(frc_of(rig.record("helium")) == near(patient.frc_L, 0, 0.02));
  }
}

TEST_CASE("The worked examples of a manual rig") {
  const std::string readings =
      "# helium_before_air_pct: 10\n# helium_after_air_pct: 6.25\n# dead_space_L: 0.1\n";
  const Recording example =
      sheet(readings + "# spirometer_temperature_C: 24\n# level_shift_L: 0.12\n", 4.5);
  CHECK(frc_of(example) == near(3.200, 0.001));
  CHECK_THAT(text_of(analysed_one("helium", example).finding("read_by_eye")->advice),
             Contains("0.05 points is worth 0.14 L"));
  CHECK_THROWS_WITH(
      frc_of(sheet(readings + "# spirometer_temperature_C: 24\n# level_shift_L: 0\n", 6.3)),
      Contains("above the last reading"));

  const std::string still = "# spirometer_temperature_C: 22\n# level_shift_L: 0\n";
  const double plain_L = frc_of(sheet(readings + still, 4.5));
  // 8 L of room air are 8.11 L in the bell.
  CHECK(frc_of(sheet(readings + still + "# spirometer_end_temperature_C: 24\n", 4.5)) - plain_L ==
        near(0.089 * 8.11 / 8, 0.001));
  // Four minutes at 4.5 % lose 5.4 mL.
  CHECK(plain_L - frc_of(sheet(readings + still + "# helium_uptake: yes\n", 4.5)) ==
        near(0.0054 / 0.045, 0.001));

  const std::string sensitive =
      "# helium_before_air_pct: 9.957\n# helium_after_air_pct: 6.163\n# dead_space_L: 0\n" + still;
  CHECK(frc_of(sheet(sensitive, 4.418)) / 1.1057 == near(3.110, 0.002));
  CHECK(frc_of(sheet(sensitive + "# helium_per_oxygen: 0.013\n# o2_zero_pct: 33.3\n# "
                                 "o2_before_air_pct: 30\n# o2_after_air_pct: 26.6\n",
                     4.418, 23.4)) /
            1.1057 ==
        near(2.997, 0.003));
}

TEST_CASE("A cold spirometer gets a note") {
  Recording blow = Rig(find_patient("healthy"), {.rig = find_rig("bell")}).record("forced");
  const auto notes = [&] { return in_turn(analysed("forced", {blow}).notes).text(); };
  CHECK_THAT(notes(), !Contains("17 to 40"));
  blow.set("spirometer_temperature_C", 15);
  CHECK_THAT(notes(), Contains("17 to 40"));
}

}  // namespace pftlab::testing
