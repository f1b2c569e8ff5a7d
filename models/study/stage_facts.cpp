#include "models/study/stage_facts.hpp"

#include <algorithm>
#include <utility>

#include "models/study/facts.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

std::string plain_words(const Facts& facts, const FactInfo& fact) {
  const auto text = facts.text(fact);
  return text ? case_folded(joined(split(*text, " "), " ")) : "";
}

/// The fact that says what was given. The stage's other facts are named after it.
std::string given_key(const Stage& stage) {
  if (stage == Stage{Phase::post}) return fact::kBronchodilator.name();
  return fact::kGivenIn.name(name_in_keys(stage));
}

std::string text_of(std::optional<double> number) {
  return number ? fmt::format("{:g}", *number) : "";
}

std::string text_of(std::optional<Moment> time) { return time ? moment_text(*time) : ""; }

}  // namespace

std::string posture_of(const Facts& facts) {
  static const auto upright =
      split("sit seated stand upright erect sitzend stehend assis debout sentad depie", " ");
  std::string posture = plain_words(facts, fact::kPosture);
  const auto begins_it = [word = folded(posture)](const std::string& start) {
    return word.starts_with(start);
  };
  if (begins_it("supine") || begins_it("lying") || begins_it("recumbent"))
    return std::string(kSupine);
  return std::ranges::any_of(upright, begins_it) ? "" : posture;
}

Stage stage_of(const Facts& facts) {
  const auto stated = facts.choice(fact::kPhase);
  Stage stage{.posture = posture_of(facts), .name = plain_words(facts, fact::kStage)};
  stage.phase =
      stated ? static_cast<Phase>(*stated)
      : (facts.text(fact::kDose) || facts.text(fact::kConcentration)) && facts.text(fact::kAgent)
          ? Phase::dosed
          : Phase::pre;
  if (stage.phase != Phase::dosed) return stage;
  stage.agent = plain_words(facts, fact::kAgent);
  stage.dose_ug = facts.number(fact::kDose);
  stage.concentration_mg_mL = facts.number(fact::kConcentration);
  // The diluent is one stage, however it is stated.
  if (stage.concentration_mg_mL == 0.0)
    stage.dose_ug = std::exchange(stage.concentration_mg_mL, std::nullopt);
  return stage;
}

std::vector<Key> keys_of(const Stage& stage) {
  std::vector<Key> keys{
      fact::kPhase(to_string(stage.phase)),
      fact::kPosture(stage.posture),
      fact::kAgent(stage.agent),
      fact::kDose(stage.dose_ug ? fmt::format("{}", *stage.dose_ug) : ""),
      fact::kConcentration(stage.concentration_mg_mL ? fmt::format("{}", *stage.concentration_mg_mL)
                                                     : ""),
      fact::kStage(stage.name)};
  std::erase_if(keys, [](const Key& key) { return key.value.empty(); });
  return keys;
}

StageStart StageStart::in_study(const Facts& study, const Stage& stage) {
  const std::string key = given_key(stage);
  StageStart start{std::string(study.text(key).value_or("")), study.time(fact::kBeganAt, key),
                   study.number(fact::kWaitIn, key), study.number(fact::kLastedIn, key)};
  // A time that cannot be read still says that it was given.
  if (!start.time && study.text(fact::kBeganAt, key)) start.time = Moment();
  return start;
}

std::vector<Key> StageStart::for_study(const Stage& stage) const {
  const std::string key = given_key(stage);
  std::vector<Key> keys{{key, given},
                        {fact::kBeganAt.name(key), text_of(time)},
                        {fact::kWaitIn.name(key), text_of(wait_min)}};
  if (lasted_s) keys.push_back({fact::kLastedIn.name(key), text_of(lasted_s)});
  return keys;
}

StageStart StageStart::in_recording(const Facts& recording) {
  if (stage_of(recording) == Stage{Phase::post})
    return {recording.written(fact::kBronchodilator), recording.time(fact::kBronchodilatorTime)};
  return {recording.written(fact::kStageGiven), recording.time(fact::kStageTime)};
}

std::vector<Key> StageStart::for_recording(const Stage& stage) const {
  std::vector<Key> keys =
      stage == Stage{Phase::post}
          ? for_study(stage)
          : std::vector{fact::kStageGiven(given), fact::kStageTime(text_of(time))};
  std::erase_if(keys, [](const Key& key) { return key.value.empty(); });
  return keys;
}

std::string skipped_test(std::string_view test, const Stage& stage) {
  return std::string(test) + "_" + given_key(stage);
}

std::string name_in_keys(const Stage& stage) {
  std::string name = stage.id();
  // Names are compared without their punctuation, and a dose of 1.5 is not one of 15.
  std::ranges::replace(name, '.', 'p');
  return name;
}

}  // namespace pftlab
