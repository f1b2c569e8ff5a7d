#include "calibration/biological_control.hpp"
#include "calibration/rig_notes.hpp"
#include "daq/backends/comedi/comedi_device.hpp"
#include "modules/host/channel_meter.hpp"
#include "room.hpp"
#include "tests/support/checks.hpp"

namespace pftlab::testing {

TEST_CASE("Each drift fails its check, which offers the calibration that mends it") {
  const auto [fault, check, calibration, moved_pct] =
      GENERATE(table<std::string, std::string, std::string, double>({
          {"helium-drift", "helium-meter", "helium-meter", 100 * (9 / 9.61 - 1)},
          {"nonlinear-helium", "helium-linearity", "helium-linearity", 11},
          {"o2-drift", "gas-analysers", "o2-analyser", 100 * (30 / 31.2 - 1)},
          {"co2-drift", "gas-analysers", "co2-analyser", 100 * (5 / 5.55 - 1)},
          {"bell-gain", "leak", "bell", 100 * (1 / 1.06 - 1)},
          {"warm-thermometer", "thermometers", "thermometers", -150 / 297.65},
          {"barometer-drift", "ambient", "barometer", -200 / 100.4},
          {"gain-error", "syringe", "flow", 100 * (1 / 1.05 - 1)},
      }));
  INFO(fault);
  Room room;
  room.trial(calibration == "flow" ? "forced" : "helium");
  room.lab.faults().add(fault);
  const CheckRecord failed = room.check(check);
  REQUIRE_FALSE(failed.passed());
  CHECK(remedies_for(failed, room.lab.info()) == std::vector{&find_check(calibration)});

  const CheckRecord mended = room.check(calibration, true);
  REQUIRE(mended.calibrates);
  CHECK(mended.settings.at(kMoved) == near(moved_pct, 0, 0.05));
  CHECK_THAT(text_of(room.station.files_in_doubt(mended).back().text), Contains("trial1.csv"));
  CHECK(room.check(check).passed());
  CHECK_THAT(
      std::string(
          *room.trial("forced", {{"calibration_override", "a test"}}).text("calibration_records")),
      Contains(mended.id));

  // It is laid over the one before, and so finds nothing more.
  const CheckRecord again = room.check(calibration, true);
  CHECK(again.settings.at(kMoved) == near(0, find_check(calibration).large_move_pct));
  CHECK(room.station.files_in_doubt(again).empty());
}

TEST_CASE("A check that is its own calibration offers it for a gain, and not for a leak") {
  Room room;
  const DeviceInfo& rig = room.lab.info();
  room.lab.faults().drift[input_named("box")] = {0.1};
  room.lab.faults().drift[Input::mouth] = {0.1};
  for (const char* id : {"box-gain", "mouth-pressure"}) {
    INFO(id);
    CHECK(remedies_for(room.check(id), rig) == std::vector{&find_check(id)});
    CHECK(room.check(id, true).calibrates);
  }

  const auto offers_nothing = [&](const char* id) {
    const CheckRecord failed = room.check(id);
    return !failed.passed() && remedies_for(failed, rig).empty() &&
           !room.check(id, true).calibrates;
  };
  room.lab.faults().add("door-leak");
  CHECK(offers_nothing("box-leak"));
  room.lab.faults().forced[input_named("box")] = 0;
  CHECK(offers_nothing("box-gain"));
}

TEST_CASE("The schedule lists each check after those that it relies on") {
  const auto [first, then] = GENERATE(table<std::string, std::string>({
      {"thermometers", "ambient"},
      {"ambient", "syringe"},
      {"leak", "helium-linearity"},
      {"gas-analysers", "helium-linearity"},
      {"helium-linearity", "helium-meter"},
      {"helium-meter", "dummy-lung"},
      {"mouth-pressure", "flask"},
  }));
  INFO(first << " before " << then);
  CHECK(find_check(first).place < find_check(then).place);
}

TEST_CASE("A sensor that is broken is not calibrated into service") {
  Room room;
  const auto [input, calibration] = GENERATE(table<Input, std::string>(
      {{Input::o2, "o2-analyser"}, {input_named("helium"), "helium-meter"}}));
  if (GENERATE(false, true))
    room.lab.faults().forced[input] = 15;
  else
    room.lab.faults().drift[input] = {-0.5};
  CHECK_FALSE(room.check(calibration, true).calibrates);
  CHECK(Correction::of(gains_in_force(room.station.log()).settings, info_of(input).name).is_none());
}

TEST_CASE("Two points give a gain and an offset, and any correction can be undone") {
  const Correction line = Correction().through({21.9, 20.95}, {103, 100});
  CHECK(line.gain == near((100 - 20.95) / (103 - 21.9), 1e-12));
  CHECK(line(21.9) == near(20.95, 1e-12));
  std::mt19937 chance(1);
  std::uniform_real_distribution<double> share(0.97, 1.03);
  for (int round = 0; round < 100; ++round) {
    Correction bent{share(chance) - 1, share(chance)};
    for (const double read : {4, 5, 7, 10}) bent.curve.push_back({read, read * share(chance)});
    Values settings;
    bent.store_line(settings, "helium");
    bent.store_curve(settings, "helium");
    for (const double read : {-0.5, 0.0, 2.0, 4.0, 6.3, 10.0, 14.0})
      REQUIRE(bent.reading_of(Correction::of(settings, "helium")(read)) == near(read, 1e-9));
  }
}

TEST_CASE("A linear meter reads 8.333, 7.143, 6.250 and 5.556 as 5 L at 10 percent take in air") {
  Recording readings;
  const std::array<double, 6> expected{8.333, 7.143, 6.250, 5.556, 5, 4.545};
  for (std::size_t k = 0; k < expected.size(); ++k)
    readings.set("helium_" + std::to_string(k + 1) + "_pct", expected.at(k));
  readings.set("helium_zero_pct", 0.0);
  readings.set("helium_before_air_pct", 10);
  for (const Figure& figure :
       judge_check(find_check("helium-linearity"), {readings, {}, {}}, false).figures)
    CHECK(figure.value == near(0, 0.05));
}

TEST_CASE("Every check that applies to a partly manual rig passes, and its calibrations work") {
  const std::string rig = GENERATE("manual-helium", "typed-helium", "paper-helium", "bell",
                                   "no-watchdog", "true-to-life");
  INFO(rig);
  Room room(rig);
  CHECK(room.blocked().empty());
  for (const Check& check : all_checks()) {
    INFO(check.id);
    if (can_run(check, true, room.lab.info())) CHECK(room.check(check.id, true).calibrates);
  }
  if (room.lab.info().inputs.has(input_named("box")))
    CHECK(*gains_in_force(room.station.log()).settings.find("box_L_per_kPa") ==
          near(800 / (1.4 * 100.4), 0, 0.01));
}

TEST_CASE("The conditions that were typed in the daily check are the ones that a test uses") {
  Room room("manual-helium");
  REQUIRE(room.lab.info().typed[Input::barometer] == near(101.3, 0.001));
  const Recording blow = room.trial("forced");
  CHECK(blow.text("pressure_kPa") == "100.4");
  CHECK(blow.text("temperature_C") == "22");
}

TEST_CASE("A check that is switched off blocks nothing, and each trial says so") {
  Room room;
  room.station.note("cleaning", "");
  room.check("syringe");
  room.check("flow-linearity");
  CHECK_THROWS_WITH(room.trial("helium"), Contains("leak due"));
  CHECK_THROWS_WITH(room.station.switch_off(find_check("leak"), " "), Contains("reason"));
  CHECK_THROWS_WITH(room.station.switch_off(find_check("flow"), "no syringe"),
                    Contains("calibration"));
  room.station.switch_off(find_check("leak"), "This bell takes no weight");
  CHECK(room.trial("helium").message(fact::kCalibration).text() ==
        "checks passed; not done here: leak");
  CHECK(room.trial("forced").text("calibration") == "all checks passed");
  room.station.switch_on(find_check("leak"));
  CHECK_THROWS_WITH(room.trial("helium"), Contains("leak due"));
}

TEST_CASE("An edit of the wiring is logged, and makes due the checks that it bears on") {
  Room room;
  std::string text = read_file(source_folder() / "docs/wiring.toml");
  const auto open = [&](const std::string& from, const std::string& to) {
    QualityLog log = room.station.log();
    const DeviceInfo device = parse_wiring("", text.replace(text.find(from), from.size(), to)).info;
    std::vector<LogEntry> changes = wiring_changes(log, device);
    for (const LogEntry& change : changes) room.station.note(change.kind, change.text);
    return changes;
  };
  CHECK(open("", "").size() == 1);
  CHECK(open("[inputs]", "# A comment\n[inputs]").empty());
  CHECK(room.blocked().empty());
  CHECK_THAT(text_of(open("channel = 5, gain = 10", "channel = 5, gain = 11").front().text),
             Contains("gain 10") && Contains("gain 11"));
  CHECK(room.blocked() == Ids{"gas-analysers"});
  open("box_volume_L = 830", "box_volume_L = 700");
  CHECK(std::ranges::count(room.blocked(), "flask") == 1);

  const auto device = comedi_device(parse_wiring("", text));
  const Scratch folder;
  CHECK(Station(*device, {folder.path()}).log().entries.at(0).kind == "wiring");
}

TEST_CASE("A shutter without a watchdog is used only once an engineer has accepted that") {
  Room room("no-watchdog");
  const std::vector<Key> keys{{"weight_kg", "75"}, {"calibration_override", "urgent"}};
  CHECK(room.trial("plethysmography", keys).text("watchdog") == "none");
  CHECK_THAT(safety_notices(room.station.log(), room.lab.info()).at(0).text(),
             Contains("=Engineer accepted"));
  room.station.note("rewired: shutter", "");
  CHECK_THROWS_WITH(room.trial("plethysmography", keys), Contains("no heartbeat"));
  CHECK_NOTHROW(room.trial("forced"));
  CHECK(safety_notices({}, virtual_lab::VirtualLab({}).info()).empty());
}

TEST_CASE("A failed control is cleared by nothing but a control that passes") {
  QualityLog log;
  const auto judge = [&](const Values& values, const std::string& subject) {
    std::vector<CheckRecord> records = judge_controls(values, subject, log);
    log.checks.insert(log.checks.end(), records.begin(), records.end());
    return records;
  };
  CHECK(judge({{"FRC", 3}, {"FVC", 5}, {"FEV1", 4}}, "Staff-1").size() == 2);
  CHECK_FALSE(judge({{"FVC", 5.7}, {"FEV1", 4.5}}, "Staff-1").at(0).passed());
  CHECK_FALSE(judge({{"FVC", 5.7}, {"FEV1", 4.5}}, " STAFF-1").at(0).passed());
  CHECK_THROWS_WITH(judge({{"FVC", 5.7}}, "Staff-2"), Contains("cannot clear"));
  judge({{"FRC", 3}}, "Staff-1");
  const auto statuses = check_statuses(log, virtual_lab::VirtualLab({}).info(), {}, {}, "");
  CHECK(std::ranges::count(statuses, CheckStatus::State::failed, &CheckStatus::state) == 1);
  CHECK(judge({{"FVC", 5.1}, {"FEV1", 4}}, "staff-1").at(0).passed());
}

TEST_CASE("A channel's volts and noise are the converter's, whatever the calibration") {
  virtual_lab::VirtualLab lab({});
  ProcedureRun run(lab, {.steps = {{.longest_s = 3}}, .patient_present = false},
                   {.gains = {.settings = {{"o2_gain", 1.2}}}});
  ChannelMeter meter;
  run.on_scan = [&](const Live& live) { meter.add(live); };
  run.finish();
  // From -2 to 100 % over 20 V, with a noise of 0.02 %.
  CHECK(meter.volts(Input::o2) == near((20.95 - 49) / 5.1, 0.002));
  CHECK(meter.noise_mV(Input::o2) == near(20 / 5.1, 0, 0.2));
}

}  // namespace pftlab::testing
