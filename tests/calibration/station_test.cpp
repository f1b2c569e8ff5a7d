#include "apps/services/report/document.hpp"
#include "apps/services/report/logbook.hpp"
#include "calibration/apparatus.hpp"
#include "calibration/biological_control.hpp"
#include "calibration/control_chart.hpp"
#include "calibration/rig_notes.hpp"
#include "modules/host/claims.hpp"
#include "room.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/scratch.hpp"

namespace pftlab::testing {

TEST_CASE("A sound instrument passes every check, and verifying changes no gain") {
  Room room;
  CHECK(room.blocked().empty());
  // The virtual rig leaves no figure of its apparatus open.
  CHECK(room.station.statuses().size() == all_checks().size() - 1);
  const Gains gains = gains_in_force(room.station.log());
  CHECK(*gains.settings.find("box_L_per_kPa") == near(800 / (1.4 * 100.4), 0, 0.003));
  CHECK(*gains.settings.find("box_time_constant_s") == near(20, 1));
  for (const char* id : {"box-gain", "box-leak", "mouth-pressure", "syringe"})
    CHECK(room.check(id).passed());
  CHECK(gains_in_force(room.station.log()).sources == gains.sources);
}

TEST_CASE("Each fault is caught by the right check, and named") {
  const auto [fault, check, words] = GENERATE(table<std::string, std::string, std::string>({
      {"gain-error", "syringe", "A gain error of +"},
      {"fouled-screen", "flow-linearity", "fouled"},
      {"circuit-leak", "leak", "circuit leaks"},
      {"nonlinear-helium", "helium-linearity", "not linear"},
      {"door-leak", "box-leak", "door seal"},
      {"late-channel", "box-phase", "ms late"},
      {"slow-clock", "time-base", "clock is slow"},
      {"syringe-leak", "syringe-leak", "syringe leaks"},
      {"wet-sample-line", "mouth-helium", "sample line"},
      {"spent-absorber", "absorber", "absorber is spent"},
      {"warm-thermometer", "thermometers", "thermometer is off"},
  }));
  Room room;
  room.lab.faults().add(fault);
  const CheckRecord record = room.check(check);
  CHECK_FALSE(record.passed());
  CHECK_THAT(text_of(record.cause), Contains(words));
  if (fault == "late-channel")
    CHECK_THAT(text_of(record.cause), Catch::Matches("The box channel is (19|20|21) ms late.*"));
  CHECK(room.blocked() == Ids{check});
  CHECK(room.check("mouth-pressure").passed());
}

TEST_CASE("A drift of 0.3 percent a day is warned of before the limit is crossed") {
  Room room;
  const double drift = GENERATE(0.0, 0.003);
  int warned_on = 0;
  for (int day = 1; day <= 9; ++day) {
    room.now += 24h;
    room.lab.faults().flow_gain = 1 + drift * day;
    REQUIRE(room.check("syringe").passed());
    const auto warnings = control_chart(room.station.log(), "syringe")->warnings;
    if (warned_on == 0 && !warnings.empty()) warned_on = day;
    if (warned_on == day) CHECK_THAT(text_of(warnings.back()), Contains("drift"));
  }
  CHECK(warned_on == (drift > 0 ? 6 : 0));
}

TEST_CASE("Each Westgard rule") {
  const auto first = [](const std::vector<double>& scores) {
    return westgard_warnings(scores).at(0).text().substr(0, 4);
  };
  CHECK(first({0, 3.1}) == "1-3s");
  CHECK(first({-2.1, -2.2}) == "2-2s");
  CHECK(first({2.1, -2.1}) == "R-4s");
  CHECK(first({1.1, 1.5, 1.2, 1.3}) == "4-1s");
  CHECK(first(std::vector(10, 0.7)) == "10x:");
  CHECK(westgard_warnings(std::vector{0.5, -1.9, 2.05, 0.1}).empty());
}

TEST_CASE("A failed check blocks only its own tests, and lists the trials in doubt") {
  Room room;
  const Recording good = room.trial("forced");
  CHECK(good.text("calibration") == "all checks passed");
  CHECK_THAT(std::string(*good.text("calibration_records")),
             Contains(room.station.log().checks.front().id));
  room.lab.faults().add("gain-error");
  const auto doubtful = room.station.files_in_doubt(room.check("syringe"));
  CHECK_THAT(text_of(doubtful.back().text), Contains("trial1.csv"));

  CHECK_THROWS_WITH(room.trial("forced"), Contains("blocked (syringe failed)"));
  CHECK_NOTHROW(room.trial("helium"));
  const Recording overridden = room.trial("forced", {{"calibration_override", "urgent case"}});
  CHECK_THAT(pdf_text(render_report(analyse_study({overridden}, {}), {})), Contains("urgent case"));

  CHECK(room.check("flow", true).calibrates);
  CHECK(room.check("syringe").passed());
  CHECK(room.blocked() == Ids{"flow-linearity", "transfer-volume"});
}

TEST_CASE("Checks fall due with time, with events and by the lab's own schedule") {
  Room room;
  room.now += 5h;
  room.folder.write("settings.toml", "[schedule]\nsyringe = 4\nleak = 'session'\n");
  CHECK(room.blocked() == Ids{"syringe"});
  room.station.note("session-start", "");
  CHECK(room.blocked() == Ids{"syringe", "leak"});
  room.station.note("absorber", "New soda lime");
  CHECK(room.blocked() == Ids{"syringe", "leak", "dummy-lung", "circuit-volume", "absorber"});
  room.now += 20h;
  CHECK(room.blocked().size() == 16);
  const auto statuses =
      check_statuses(room.station.log(), room.lab.info(), {}, room.now - 24h, "99.0");
  CHECK(std::ranges::count(statuses, "the software has changed", &CheckStatus::detail) == 6);
  room.folder.write("settings.toml", "[schedule]\nsyringe = 1\n");
  CHECK_THROWS_WITH(room.blocked(), Contains("line 2"));
}

TEST_CASE("The absorber's life is counted from its change") {
  Room room;
  room.trial("helium");
  CHECK(absorber_used_L(room.station.log()) == near(1, 0.5));
  room.station.note("absorber", "");
  CHECK(absorber_used_L(room.station.log()) == 0);
}

TEST_CASE("A biological control is compared with their own mean") {
  QualityLog log;
  log.checks.push_back(judge_biological_control({{"FRC", 3}, {"TLC", 6}, {"RV", 1.5}}, "A", log));
  CHECK(judge_biological_control({{"FRC", 3.2}, {"TLC", 6.1}, {"RV", 1.75}}, "A", log).passed());
  CHECK_FALSE(judge_biological_control({{"FRC", 3.4}, {"TLC", 6}}, "A", log).passed());
  CHECK(judge_biological_control({{"FRC", 4.4}}, "B", log).passed());
}

TEST_CASE("A steady control is warned of before the fixed limit") {
  QualityLog log;
  const auto judge = [&](double frc_L) {
    log.checks.push_back(judge_biological_control({{"FRC", frc_L}}, "A", log));
    CHECK(log.checks.back().passed());
    return in_turn(control_chart(log, "biological-control")->warnings).text();
  };
  for (const double frc_L : {3.0, 3.01, 2.995, 3.005, 3.06}) CHECK(judge(frc_L).empty());
  CHECK_THAT(judge(2.77), Contains("own results"));
  CHECK_THAT(in_turn(log.checks.back().remarks).text(), Contains("own scatter"));
}

TEST_CASE("The first calibration asks for what the wiring leaves open") {
  /// The virtual lab's instruments, passed off as real ones.
  struct Bare : Device {
    Bare() {
      stated.simulated = false;
      stated.apparatus.resistance_kPa_s_L = 0;
    }
    const DeviceInfo& info() const override { return stated; }
    void start() override { lab.start(); }
    void stop() override { lab.stop(); }
    void read(std::vector<Scan>& scans) override { lab.read(scans); }
    void write(Outputs outputs) override { lab.write(outputs); }
    double now_s() const override { return lab.now_s(); }
    void prompt(Prompt prompt) override { lab.prompt(prompt); }
    std::optional<double> reference_reading(std::string_view key) override {
      return lab.reference_reading(key);
    }
    virtual_lab::VirtualLab lab{{}};
    DeviceInfo stated = lab.info();
  } rig;
  start_headless_qt();
  const Scratch folder;
  Station station(rig, {folder.path(), "Engineer"});
  const Check& check = find_check("apparatus");
  const auto is_due = [&] {
    const auto all = station.statuses();
    return std::ranges::find(all, &check, &CheckStatus::check)->blocks();
  };
  const auto answer = [&](const char* has_water) {
    return station.run_check(check, true, "",
                             {{"apparatus_resistance_kPa_s_L", "0.07"},
                              {"helium_per_oxygen", "0.013"},
                              {"sensor_temperature_C", "0"},
                              {"spirometer_holds_water", has_water}});
  };
  CHECK(is_due());
  CHECK_THAT(in_turn(accuracy_notices(station.log(), rig.info())).text(),
             Contains("Raw includes the filter"));
  CHECK_THAT(answer("0").cause.text(), Contains("dry_seal = true"));
  CHECK(is_due());
  CHECK(answer("1").passed());
  CHECK_FALSE(is_due());
  CHECK(accuracy_notices(station.log(), rig.info()).empty());

  CHECK(Facts{stated_apparatus(station.log(), rig.info())}.number(
            NumberFact{"apparatus_resistance_kPa_s_L", "", "", {0, 1}}) == 0.07);
  rig.stated.apparatus.resistance_kPa_s_L = 0.05;
  CHECK_FALSE(
      Facts{stated_apparatus(station.log(), rig.info())}.text("apparatus_resistance_kPa_s_L"));
}

TEST_CASE("A record keeps its raw strokes, and can be neither changed nor mixed with real ones") {
  Room room;
  const CheckRecord flow = room.station.log().checks.front();
  const Recording strokes = room.station.raw(flow.id.substr(0, 8));
  CHECK(judge_check(find_check("flow"), {strokes, {}, {}}, true).settings.at("expiration_1") ==
        near(flow.settings.at("expiration_1"), 1e-5));
  CHECK(strokes.text("temperature_C"));

  const std::string path = room.folder / "virtual.sqlite";
  CHECK(std::filesystem::status(path).permissions() ==
        (std::filesystem::perms::owner_read | std::filesystem::perms::owner_write));
  CHECK_THROWS_WITH(Database({path, false}), Contains("never share"));
  Database database({path, true});
  CHECK_THROWS_WITH(database.query("UPDATE checks SET operator = 'x'"), Contains("never changed"));
  CHECK_THROWS_WITH(database.query("DELETE FROM checks"), Contains("never removed"));
  database.query("UPDATE about SET version = 999");
  const std::string before = read_file(path);
  CHECK_THROWS_WITH(Database({path, true}), Contains("newer pftlab"));
  CHECK(read_file(path) == before);
}

TEST_CASE("The logbook exports with its repairs and charts") {
  Room room;
  room.now += 24h;
  room.check("syringe");
  room.station.note("repair", "New door seal, <b>part 12</b>");
  const QualityLog log = room.station.log();
  CHECK_THAT(logbook_csv(log), Contains(",'=Engineer,Syringe 7,Mean error,") &&
                                   Contains("\"New door seal, <b>part 12</b>\""));
  CHECK_THAT(pdf_text(logbook_pdf(log, "Virtual lab", true)),
             Contains("Control charts") && Contains("<b>part 12</b>") && Contains("SIMULATED") &&
                 Contains("3.7.1.3"));
}

TEST_CASE("No plugin can take the id of a common check") {
  for (Check check : all_checks()) {
    if (std::ranges::count(Registry::installed().checks(), check.id, &Check::id) > 0) continue;
    check.procedure = all_checks().front().procedure;
    check.judge = all_checks().front().judge;
    CHECK_THROWS_WITH(Claims().take({.checks = {check}}, ""), Contains("pftlab itself"));
  }
}

}  // namespace pftlab::testing
