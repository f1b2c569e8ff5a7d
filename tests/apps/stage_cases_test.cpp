// What only shows when the tests and stages of a study are held against each other.

#include <numbers>

#include "apps/services/study/analysis/study.hpp"
#include "daq/recording/formats/key_names.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {
namespace {

Study study_of_a_man(std::vector<Recording> recordings) {
  recordings[0] =
      with_keys(recordings[0], {{"sex", "male"}, {"age_y", "58"}, {"height_cm", "176"}});
  return analyse_study(recordings, {});
}

Recording in_phase(const char* phase, const Recording& recording) {
  return with_keys(recording, {{"phase", phase}});
}

}  // namespace

TEST_CASE(
    "A linked VC far under that of another stage or test gives no TLC, unless a drug explains it") {
  const Recording box = BoxRun{.frc_L = 3.2, .ic_L = 1.8, .erv_L = 1.2}.recording();
  const Recording blow = Blow{.fvc_L = 4.4}.as_flow();
  for (const Study& study : {study_of_a_man({blow, in_phase("post", box)}),
                             study_of_a_man({box, in_phase("post", blow)}),
                             study_of_a_man({slow_manoeuvre(3, 1.5), box})}) {
    CHECK(study.interpretation.pattern != Pattern::restriction);
    for (const MeasuredStage& one : study.stages) CHECK_FALSE(one.measured.values.has("TLC"));
  }
  CHECK_THAT(study_of_a_man({blow, in_phase("post", box)}).interpretation.draft(),
             Contains("far under FVC 4.40 L"));
  const Recording obstructed = Blow{.fvc_L = 4.4, .tau_s = 1.4, .duration_s = 12}.as_flow();
  CHECK(study_of_a_man({box, in_phase("post", obstructed)}).before().values.has("TLC"));
}

TEST_CASE("A dead space that no mouthpiece has establishes no restriction") {
  const Study study = study_of_a_man(
      {Blow{.fvc_L = 3.7}.as_flow(), with_keys(BoxRun().recording(), {{"dead_space_L", "0.9"}})});
  CHECK(study.interpretation.pattern == Pattern::normal);
  CHECK_THAT(study.interpretation.draft(), Contains("dead space"));
}

TEST_CASE("The fall on lying down is given even if each posture had another test") {
  const Study study = study_of_a_man(
      {Blow{.fvc_L = 4}.as_flow(), with_keys(slow_manoeuvre(1.8, 0.6), {{"posture", "supine"}})});
  CHECK_THAT(study.interpretation.draft(), Contains("falls by 40 % on lying down"));
}

TEST_CASE("Keys are read as people type them") {
  const auto read = [](const char* name, const char* value) {
    const Key key = with_usual_name({name, value});
    return key.name + "=" + key.value;
  };
  CHECK(read("Age", "58 years") == "age_y=58");
  CHECK(read("age_y", "5y") == "age_y=5");
  CHECK(read("Height", "176cm") == "height_cm=176");
  CHECK(read("Height", "70 in") == "Height=70 in");
  CHECK(read("phase", "POST-BD") == "phase=post");
  CHECK(read("phase", "baseline") == "phase=pre");
  CHECK(read("stage", "post") == "phase=post");
  CHECK(read("stage", "supine") == "posture=supine");
  CHECK(read("stage", "10 min") == "stage=10 min");
}

TEST_CASE("A few swings of flutter in a quick blow are no cough") {
  const double hertz = GENERATE(12, 16, 22);
  const Recording blow = Blow{.fvc_L = 4.5, .tau_s = 0.3}.edited([&](double since_s, double flow) {
    const bool flutters = since_s > 0.1 && since_s < 0.1 + 3 / hertz;
    return flow *
           (1 + (flutters ? 0.25 * std::sin(2 * std::numbers::pi * hertz * (since_s - 0.1)) : 0));
  });
  CHECK(analysed_one("forced", blow).status("FEV1") == Status::acceptable);
}

}  // namespace pftlab::testing
