#include <random>

#include "apps/services/exchange/signed_result.hpp"
#include "apps/services/study/workflow/stored_dosing.hpp"
#include "apps/services/study/workflow/typed_results.hpp"
#include "blows.hpp"
#include "models/words/text.hpp"
#include "tests/store/test_store.hpp"

namespace pftlab::testing {
namespace {

using Deed = DosingGuide::Action;

/// A study in a store, under a clock of the test's own. Nothing else is kept between two calls, so
/// each is as the first after a restart.
struct Clinic {
  TestStore store;
  Moment now = system_time();
  Session session{*store.database, "technician", kPassword, [this] { return now; }};
  int number = 0;

  void order(const char* protocol, double fev1_L = 3) {
    number = order_study(session, "V1", {}, {{"protocol", protocol}, {"height_cm", "168"}});
    for (const double less_L : {0.0, 0.02, 0.04}) add(blow_of(fev1_L - less_L));
  }
  void add(Recording blow) {
    blow.set("age_y", "");
    add_trial(session, number, new_uuid(), blow);
  }
  StoredStudy stored() { return open_study(session, number); }
  Seen seen() { return {number, stored().revision}; }
  DosingRun run() { return dosing_of(stored(), now).value(); }
  DosingGuide guide() { return run().guide(); }
  void pass(double seconds) {
    now += std::chrono::milliseconds(std::lround(std::ceil(1e3 * seconds)));
  }
  void record(const std::function<std::vector<Key>(const DosingRun&)>& deed) {
    advance_dosing(session, seen(), deed);
  }
  void screen(const std::vector<std::string>& ids = {}, const std::string& physician = "") {
    record([&](const DosingRun& run) { return run.screen(ids, physician); });
  }
  void give() {
    record([](const DosingRun& run) { return run.give(); });
  }
  void blow(double fev1_L) {
    const DosingRun before = run();
    const Stage stage = before.guide().stage;
    add(with_keys(blow_of(fev1_L, stage), before.keys_for_blow(stage)));
  }
  /// Gives what is next, and makes its two blows on time.
  void step(double fev1_L) {
    pass(guide().wait_s);
    give();
    pass(guide().wait_s);
    if (guide().action == Deed::giving) record(&DosingRun::end_dose);
    for (int k = 0; k < 2 && guide().action == Deed::blow; ++k) {
      pass(guide().wait_s);
      blow(fev1_L);
    }
  }
};

}  // namespace

TEST_CASE_METHOD(Clinic, "No dose comes before the questions and a sufficient baseline") {
  order("methacholine");
  CHECK_THROWS_WITH(give(), Contains("nothing is to be given"));
  screen({"aneurysm"}, "Test physician");
  CHECK_THAT(guide().text.text(), Contains("aortic aneurysm"));
  screen({"pregnancy"});
  CHECK(guide().action == Deed::refused);
  screen({"pregnancy"}, "Test physician");
  CHECK(run().offers_dose());
  CHECK_THROWS_WITH(screen({"hay-fever"}), Contains("not a contraindication"));
  pass(2 * 86400);
  CHECK_THAT(guide().text.text(), Contains("not today's"));

  for (const auto& [protocol, fev1_L, is_allowed] : {std::tuple("methacholine", 1.9, true),
                                                     {"methacholine", 1.55, false},
                                                     {"mannitol", 1.8, false},
                                                     {"exercise", 1.95, false},
                                                     {"exercise", 2.4, true}}) {
    order(protocol, fev1_L);
    screen();
    CHECK(run().offers_dose() == is_allowed);
  }
}

TEST_CASE_METHOD(Clinic, "Each dose and each blow keeps its time, from the store alone") {
  order("methacholine");
  screen();
  give();
  pass(20);
  CHECK(guide().action == Deed::giving);
  CHECK(guide().wait_s == near(40, 0.01));
  pass(45);
  CHECK(guide().since_dose_s.value() == near(5, 0.01));
  CHECK_THROWS_WITH(blow(3), Contains("due in 10 s"));
  pass(10);
  blow(3);
  CHECK(guide().wait_s == near(60, 0.01));
  pass(60);
  blow(3);
  CHECK(guide().stage == after("methacholine", 3.125));
  CHECK_THROWS_WITH(give(), Contains("due in 165 s"));
  CHECK(run().result().steps.back().times.text() == "16, 76 s");
  CHECK_THROWS_WITH(finish_stored(session, number), Contains("under way"));
  pass(31 * 60);
  CHECK_THAT(guide().stop.text(), Contains("30 min"));
}

TEST_CASE_METHOD(Clinic, "A study with FEV1 still down needs a physician's decision") {
  order("methacholine");
  screen();
  for (const double fev1_L : {3.0, 2.58, 2.22}) step(fev1_L);
  CHECK(guide().stage == Stage{Phase::post});
  CHECK_THROWS_WITH(finish_stored(session, number), Contains("still down"));
  step(2.4);
  CHECK(guide().stage == second_bronchodilator());
  step(2.5);
  CHECK(guide().action == Deed::decide);
  CHECK_THROWS_WITH(finish_stored(session, number), Contains("83 %"));
  CHECK_THROWS_AS(decide_dosing(session, seen(), "Go home"), Refused);
  decide_dosing(*store.physician, seen(), "Admitted to the ward");
  finish_stored(session, number);
  store.sign(number);
  const SignedResult sent = signed_result(stored(), 1);
  CHECK_THAT(sent.conclusion(), Contains("Admitted to the ward (Test physician"));
  const auto dose = std::ranges::find(sent.observations, "PD20_ug", &Observation::index);
  REQUIRE(dose != sent.observations.end());
  CHECK(dose->value + dose->unit == "4.4ug");
}

TEST_CASE_METHOD(Clinic, "A recovered patient may leave, and one who was never measured may not") {
  order("mannitol");
  screen();
  step(3);
  give();
  record([](const DosingRun& run) { return run.stop("Distress"); });
  CHECK_THROWS_WITH(finish_stored(session, number), Contains("not been measured"));
  step(2.75);
  CHECK(guide().action == Deed::done);
  finish_stored(session, number);
  CHECK(stored().state == StudyState::awaiting_reading);
}

TEST_CASE_METHOD(Clinic,
                 "After exercise FEV1 is followed until it turns, past a time that was missed") {
  order("exercise");
  screen();
  give();
  pass(360);
  record(&DosingRun::end_dose);
  CHECK(guide().wait_s == near(285, 0.01));
  pass(11 * 60);
  CHECK(guide().stage.name == "10 min");
  blow(2.1);
  blow(2.1);
  CHECK(guide().stage.name == "15 min");
  pass(guide().wait_s);
  blow(2.4);
  blow(2.4);
  CHECK(guide().stage == Stage{Phase::post});
  CHECK(run().result().category == "moderate");
}

TEST_CASE_METHOD(Clinic, "No order of keys, faults and restarts offers a dose after a stop") {
  std::mt19937 random(20);
  int stops = 0;
  int doses = 0;
  for (int round = 0; round < 12; ++round) {
    order(std::array{"methacholine", "mannitol", "exercise"}.at(round % 3));
    screen();
    bool has_stopped = false;
    std::vector<Stage> given;
    const auto any_fev1_L = [&] { return random() % 3 == 0 ? 2 + 0.01 * (random() % 100) : 3; };
    const auto last = [&] { return std::to_string(stored().trials.size() - random() % 3); };
    const auto as_guided = [&] {
      const DosingGuide next = guide();
      if (next.wait_s > 0) return pass(next.wait_s);
      if (next.action == Deed::giving) return record(&DosingRun::end_dose);
      next.may_blow_in ? blow(any_fev1_L()) : give();
    };
    const std::vector<std::function<void()>> mishaps{
        [&] { give(); },
        [&] { screen(); },
        [&] { record([](const DosingRun& run) { return run.stop("Distress"); }); },
        [&] { pass(random() % 2400); },
        [&] { now -= std::chrono::seconds(random() % 2400); },
        [&] { overrule_stored(session, seen(), last() + "=rejected:test"); },
        [&] { overrule_stored(session, seen(), last() + "=acceptable:test"); },
        [&] {
          correct_facts(session, seen(), {{"protocol", "spirometry"}});
        },
        [&] {
          correct_facts(session, seen(), {{"height_cm", "150"}});
        },
        [&] {
          add_recordings(session, number,
                         {with_keys(blow_of(3.05, run().last_given()), {{"age_y", ""}})});
        },
        [&] {
          add_typed(session, number,
                    {&run().test(), run().last_given(), "Test", "", "", {{"FEV1", "3"}}});
        },
        [&] {  // A fault cuts a trial short.
          Recording cut = with_keys(blow_of(3, guide().stage), run().keys_for_blow(guide().stage));
          cut.channels[0].signal.samples.resize(120);
          add(with_keys(cut, {{"interrupted", "The sensor was unplugged."}}));
        }};
    for (int left = 50; left > 0; --left) {
      INFO("round " << round << ", " << left << " left");
      try {
        random() % (has_stopped ? 1 : 5) == 0 ? mishaps.at(random() % mishaps.size())()
                                              : as_guided();
      } catch (const InputError&) {
        // A refusal is the right answer to most of them.
      }
      const auto state = dosing_of(stored(), now);
      if (!state && given.empty() && !has_stopped) break;
      REQUIRE(state);
      REQUIRE_FALSE((has_stopped && state->offers_dose()));
      if (const Stage stage = state->last_given();
          stage.phase == Phase::dosed && std::ranges::count(given, stage) == 0) {
        REQUIRE_FALSE(has_stopped);
        REQUIRE((given.empty() || given.back().comes_before(stage)));
        given.push_back(stage);
        ++doses;
      }
      if (has_stopped || state->guide().stop.empty()) continue;
      has_stopped = true;
      ++stops;
      left = std::min(left, 12);
      // Only a stop by the clock needs someone to have seen it, as every screen and command does.
      if (state->guide().stop.text().find("passed") != std::string::npos)
        keep_dosing_stop(session, stored());
    }
  }
  CHECK(stops > 7);
  CHECK(doses > 15);
}

TEST_CASE("A protocol whose doses could harm is refused") {
  const Dosing& methacholine = *Registry::installed().dosing("methacholine");
  const auto problem = [&](const std::vector<double>& doses_ug) {
    std::vector<Stage> plan(doses_ug.size());
    std::ranges::transform(doses_ug, plan.begin(),
                           [](double ug) { return after("methacholine", ug); });
    return methacholine.problem_with(plan).text();
  };
  CHECK(problem({0, 1.81, 7.26, 29.03, 116.12, 464.4}).empty());
  CHECK_THAT(problem({2, 4}), Contains("dose_ug = 0"));
  CHECK_THAT(problem({0, 4, 2}), Contains("exceed"));
  CHECK_THAT(problem({0, 4, 40}), Contains("four times"));
  CHECK_THAT(problem({0, 400}), Contains("first dose"));
}

TEST_CASE_METHOD(Clinic, "What the study knows is asked of a physician, whatever is answered") {
  for (const Key& known : {Key{"drugs", "laba:30"}, Key{"hours_since_cigarette", "0.5"}}) {
    order("methacholine");
    screen({"pregnancy"}, "Test physician");
    set_facts(session, seen(), {known});
    CHECK_THAT(guide().text.text(), Contains("no physician has agreed"));
    screen({}, "Test physician");
    CHECK(run().offers_dose());
  }
  order("methacholine");
  set_facts(session, seen(), {{"drugs", "saba:7 ics:1"}});
  screen();
  CHECK(run().offers_dose());

  const Dosing& mannitol = *Registry::installed().dosing("mannitol");
  const TestResult stenosis{.values = {{"PIF", 1.2}, {"FIV1", 1.15}, {"FEF50_FIF50", 3}}};
  std::vector<std::string> known;
  for (const Contraindication& one :
       mannitol.contraindications({.subject = {.age_y = 5}, .stages = {{&stenosis}}})) {
    if (one.is_known_to_apply) known.push_back(one.id + (one.physician_may_agree ? "?" : ""));
  }
  CHECK(joined(known) == "age, central-airway?");
}

TEST_CASE_METHOD(Clinic,
                 "A decision waits for blows that can bear it, and a fall is told at once") {
  order("methacholine");
  screen();
  step(3);
  CHECK_THAT(guide().details.text(),
             Contains("Methacholine, 3.125 µg") && Contains("stops at an FEV1 of 2.39 L"));
  pass(guide().wait_s);
  give();
  pass(80);
  blow(2.2);
  CHECK_THAT(guide().alarm.text(), Contains("a fall of 27 %"));
  pass(guide().wait_s);
  blow(2.9);
  CHECK_THAT(guide().text.text(), Contains("a third is needed"));
  blow(2.88);
  CHECK(run().offers_dose());
}

TEST_CASE_METHOD(Clinic, "A dose is broken off, and the recovery may be hurried") {
  order("methacholine-concentrations");
  screen();
  step(3);
  step(2.9);
  record([](const DosingRun& run) { return run.observe("96", "Cough"); });
  CHECK_THROWS_WITH(run().observe("960", ""), Contains("50 to 100"));
  pass(guide().wait_s);
  give();
  pass(25);
  record(&DosingRun::interrupt);
  CHECK_THAT(guide().stop.text(), Contains("broken off after 25 s"));
  CHECK_THAT(in_turn(run().result().remarks).text(), Contains("0.0625 mg/mL: SpO2 96 %, Cough"));

  give();
  pass(120);
  blow(2.1);
  blow(2.1);
  CHECK(guide().wait_s == near(480, 1));
  record([](const DosingRun& run) { return run.relieve_again(); });
  CHECK_FALSE(guide().may_relieve_again);
  pass(200);
  blow(2.9);
  CHECK(guide().action == Deed::done);
}

TEST_CASE_METHOD(Clinic, "A low SpO2 stops the doses") {
  order("mannitol");
  screen();
  step(3);
  record([](const DosingRun& run) { return run.observe("86", ""); });
  CHECK_THAT(guide().stop.text(), Contains("SpO2 fell to 86 %"));
}

}  // namespace pftlab::testing
