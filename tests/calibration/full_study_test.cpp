#include "apps/services/report/report.hpp"
#include "apps/services/study/analysis/study_conduct.hpp"
#include "apps/services/study/views/study_plots.hpp"
#include "apps/services/study/workflow/study_plan.hpp"
#include "models/study/stage_facts.hpp"
#include "room.hpp"

namespace pftlab::testing {
namespace {

std::vector<std::string> tests_in(const Study& study) {
  std::vector<std::string> ids;
  ids.reserve(study.sections.size());
  for (const Section& section : study.sections)
    ids.push_back(section.info().id + " " + section.stage().id());
  return ids;
}

/// The lab's time for the tests of `study` one after the other, with the box opened after each
/// closure, and nothing done in the wait.
double one_by_one_s(Room& room, const Study& study, const virtual_lab::Physiology& patient) {
  constexpr double kWait_s = 15 * 60;
  room.lab.seat(patient);
  const double began_s = room.lab.now_s();
  for (const Section& section : study.sections) {
    StudyContext context = study.context(*section.test, {});
    context.trials_made.reset();
    for (std::size_t k = 0; k < section.result.trials.size(); ++k) {
      if (k > 0) room.lab.pass(section.result.next.wait_s);
      room.station.run_trial(*section.test, context, keys_of(patient), room.folder / "alone.csv");
    }
  }
  return room.lab.now_s() - began_s + kWait_s;
}

}  // namespace

TEST_CASE("A full study uses the wait and one settling of the box, and fits on two pages") {
  Room room;
  const virtual_lab::Physiology& copd = virtual_lab::find_patient("copd");
  const double began_s = room.lab.now_s();
  const Study study =
      run_virtual_study(room.station, room.lab, copd, find_protocol("full"), room.folder / "full");
  const double took_s = room.lab.now_s() - began_s;
  CHECK(tests_in(study) ==
        Ids{"forced pre", "forced post", "slow pre", "plethysmography pre", "dlco post"});

  const Section& box = study.sections.at(3);
  CHECK(box.recordings.size() == 1);
  CHECK(box.result.grades.at("FRC") == 'A');
  CHECK(box.result.values.at("TLC") == near(copd.tlc_L, 0, 0.03));
  const Section& transfer = study.sections.at(4);
  CHECK(was_made_in_the_wait(transfer));
  CHECK(transfer.result.trials.at(0).findings.empty());
  CHECK(transfer.result.values.has("VA_TLC"));
  CHECK(visit_of(study, {}).values.has("TLCO"));
  CHECK(study.interpretation.statement("too_soon") == nullptr);

  const std::string text = pdf_text(render_report(study, {}));
  CHECK(std::ranges::count(text, '\f') <= 2);
  CHECK_THAT(text, Contains("in the wait"));
  const double before_s = one_by_one_s(room, study, copd);
  WARN(fmt::format("{:.1f} min, against {:.1f} one by one", took_s / 60, before_s / 60));
  CHECK(took_s < 0.8 * before_s);
}

TEST_CASE(
    "A full study has a bronchodilator only for obstruction or on request, and one method of "
    "volumes") {
  const Protocol full = find_protocol("full");
  const auto planned = [&](const Facts& facts, const std::string& lacking) {
    const Protocol protocol =
        facts.flag(fact::kBronchodilatorAsked) ? with_bronchodilator(full) : full;
    const Study none;
    const StudyPlan plan{protocol, facts, none, [&](const Test& test) {
                           return lacking.find(test.info().id) == std::string::npos;
                         }};
    Ids ids;
    for (const ProtocolStage& stage : protocol.stages) {
      for (const Test* test :
           plan.comes_to(stage) ? plan.tests_of(stage) : std::vector<const Test*>())
        ids.push_back(test->info().id);
    }
    return ids;
  };
  CHECK(planned({}, "") == Ids{"forced", "slow", "plethysmography", "dlco"});
  CHECK(planned({}, "plethysmography") == Ids{"forced", "slow", "helium", "dlco"});
  CHECK(planned({}, "plethysmography helium") == Ids{"forced", "slow", "nitrogen", "dlco"});
  CHECK(planned({{{fact::kSkipped.name(skipped_test("plethysmography", {})), "The door"}}}, "") ==
        Ids{"forced", "slow", "plethysmography", "helium", "dlco"});
  CHECK(planned({{fact::kBronchodilatorAsked("yes")}}, "") ==
        Ids{"forced", "slow", "plethysmography", "dlco", "forced"});
  CHECK(protocol_of({{fact::kProtocol("volumes-dlco"), fact::kBronchodilatorAsked("yes")}})
            .stages.back()
            .stage == Stage{Phase::post});
}

}  // namespace pftlab::testing
