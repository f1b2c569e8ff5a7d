#include "apps/services/study/workflow/dosing_run.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "apps/services/study/analysis/study_dosing.hpp"
#include "models/study/facts.hpp"
#include "models/study/stage_facts.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

using Deed = DosingGuide::Action;

/// For a protocol that names none. The wait is that of Coates et al., and is unconfirmed.
Dose bronchodilator_of(const Protocol& protocol) {
  Dose dose{"Salbutamol 400 µg by spacer", 10};
  const auto post = std::ranges::find(protocol.stages, Stage{Phase::post}, &ProtocolStage::stage);
  if (post == protocol.stages.end()) return dose;
  if (!post->doses.empty()) return post->doses.front();
  if (post->wait_min > 0) dose.wait_min = post->wait_min;
  return dose;
}

}  // namespace

std::optional<DosingRun> DosingRun::of(const Protocol& protocol, const std::vector<Key>& facts,
                                       const Study& study, Moment now, double ahead_s) {
  const ProtocolStage* first = first_of_dosing(protocol);
  if (first == nullptr) return std::nullopt;
  DosingRun run;
  run.dosing_ = Registry::installed().dosing(first->stage.agent);
  run.test_ = first->tests.front();
  run.facts_.keys = facts;
  run.bronchodilator_ = bronchodilator_of(protocol);
  run.now_ = now;

  DosingProgress progress{.bronchodilator_wait_s = 60 * run.bronchodilator_.wait_min};
  for (const ProtocolStage& planned : protocol.stages) {
    if (planned.stage.agent == first->stage.agent) progress.plan.push_back(planned.stage);
  }
  std::vector<Stage> stages = progress.plan;
  stages.insert(stages.end(), {Stage{Phase::post}, second_bronchodilator()});
  for (const Stage& stage : stages) {
    if (const StageStart start = StageStart::in_study(run.facts_, stage); start.time)
      run.given_.push_back(
          {stage, std::max(0.0, (now - *start.time).count() / 1e3) + ahead_s, start.lasted_s});
  }
  progress.given = run.given_;
  const auto day = run.facts_.date(fact::kTestDate);
  progress.is_today = !day || Stamp::at(now).day() == day;

  DosingData data = dosing_data(study);
  for (const Key& fact : facts) {
    (is_of_dosing(fact) ? data.keys : data.visit).set(fact.name, fact.value);
  }
  // Answers that came with a file do not count, nor do those to another agent's questions.
  if (run.facts_.text(fact::kDosingAgent) != run.dosing_->agent())
    data.keys.set(fact::kScreening, "");
  for (const TextFact* key : {&fact::kAgreedBy, &fact::kDecision})
    data.keys.set(*key, run.facts_.written(*key));
  run.contraindications_ = run.dosing_->contraindications(data);
  run.guide_ = run.dosing_->guide(data, progress);
  run.result_ = run.dosing_->analyse(data);
  // Whatever a plugin says.
  if (run.offers_dose() && run.facts_.text(fact::kDosingStop))
    throw std::logic_error("a dose was offered after the doses had been stopped");
  return run;
}

bool DosingRun::offers_dose() const {
  return guide_.action == Deed::give && guide_.stage.phase == Phase::dosed;
}

std::vector<Key> DosingRun::screen(std::vector<std::string> ids,
                                   const std::string& agreed_by) const {
  if (has_begun())
    throw InputError(phrase("the {} has begun; if something now applies, stop it", name()));
  std::vector<std::string> known_ids(contraindications_.size());
  std::ranges::transform(contraindications_, known_ids.begin(), &Contraindication::id);
  for (const std::string& id : ids) {
    if (std::ranges::count(known_ids, id) == 0)
      throw InputError(
          phrase("{} is not a contraindication; use {}", excerpt(id), joined(known_ids)));
  }
  for (const Contraindication& one : contraindications_) {
    if (one.is_known_to_apply) add_once(ids, one.id);
  }
  return {fact::kDosingAgent(dosing_->agent()),
          fact::kScreening(ids.empty() ? "none" : joined(ids)),
          fact::kAgreedBy(ids.empty() ? "" : std::string(trimmed(agreed_by)))};
}

std::vector<Key> DosingRun::give(const std::string& bronchodilator) const {
  if (guide_.action != Deed::give)
    throw InputError(phrase("nothing is to be given now. {}. {}", guide_.title, guide_.text));
  if (guide_.wait_s > 0)
    throw InputError(phrase("the next dose is due in {:.0f} s", std::ceil(guide_.wait_s)));
  const StageStart start = offers_dose() ? StageStart{.time = now_} : relief(bronchodilator);
  std::vector<Key> facts = start.for_study(guide_.stage);
  std::ranges::copy(unrecorded_stop(), std::back_inserter(facts));
  if (offers_dose()) facts.push_back(fact::kLastDose(guide_.stage.id()));
  return facts;
}

std::vector<Key> DosingRun::relieve_again(const std::string& bronchodilator) const {
  if (!guide_.may_relieve_again)
    throw InputError(phrase("no second bronchodilator is due. {}. {}", guide_.title, guide_.text));
  return relief(bronchodilator).for_study(second_bronchodilator());
}

StageStart DosingRun::relief(const std::string& bronchodilator) const {
  return {
      trimmed(bronchodilator).empty() ? bronchodilator_.what : std::string(trimmed(bronchodilator)),
      now_, bronchodilator_.wait_min};
}

std::vector<Key> DosingRun::observe(const std::string& spo2_pct,
                                    const std::string& symptoms) const {
  const std::string stage = name_in_keys(last_given());
  Facts seen{.keys = {{fact::kSaturationIn.name(stage), std::string(trimmed(spo2_pct))},
                      {fact::kSymptomsIn.name(stage), std::string(trimmed(symptoms))}}};
  std::erase_if(seen.keys, [](const Key& key) { return key.value.empty(); });
  if (seen.keys.empty()) throw InputError("give the SpO2, the symptoms or both");
  if (const auto pct = parse_number(trimmed(spo2_pct));
      !trimmed(spo2_pct).empty() && !(pct && fact::kSaturationIn.range.holds(*pct)))
    throw InputError("the SpO2 must be a number from 50 to 100");
  return seen.keys;
}

std::vector<Key> DosingRun::interrupt() const {
  if (guide_.action != Deed::giving) return {};
  return {
      fact::kDosingStop(phrase("The last dose was broken off after {:.0f} s, and does not count.",
                               given_.back().since_s)
                            .stored())};
}

std::vector<Key> DosingRun::end_dose() const {
  if (guide_.action != Deed::giving) throw InputError("no dose is being given");
  if (guide_.wait_s > 0)
    throw InputError(phrase("this dose ends by itself in {:.0f} s; if it cannot go on, stop the {}",
                            std::ceil(guide_.wait_s), name()));
  StageStart start = StageStart::in_study(facts_, guide_.stage);
  start.lasted_s = given_.back().since_s;
  std::vector<Key> facts = start.for_study(guide_.stage);
  facts.push_back(fact::kDoseLasted(*start.lasted_s));
  return facts;
}

std::vector<Key> DosingRun::stop(const std::string& reason) const {
  if (!guide_.stop.empty()) return unrecorded_stop();
  if (trimmed(reason).empty()) throw InputError(phrase("say why the {} is stopped", name()));
  return {fact::kDosingAgent(dosing_->agent()), fact::kDosingStop(trimmed(reason))};
}

std::vector<Key> DosingRun::unrecorded_stop() const {
  if (guide_.stop.empty() || facts_.text(fact::kDosingStop)) return {};
  return {fact::kDosingStop(guide_.stop.stored())};
}

std::vector<Key> DosingRun::keys_for_blow(const Stage& stage) const {
  if (stage == Stage() && !has_begun()) return {};
  if (guide_.may_blow_in != stage && guide_.wait_s > 0 && guide_.action == Deed::blow)
    throw InputError(phrase("the next blow is due in {:.0f} s", std::ceil(guide_.wait_s)));
  if (guide_.may_blow_in != stage)
    throw InputError(phrase("no such blow is due now. {}. {}", guide_.title, guide_.text));
  if (!guide_.since_dose_s) return {};
  return {fact::kSinceDose(fmt::format("{:.1f}", *guide_.since_dose_s))};
}

Phrase DosingRun::obstacle_to_finish() const {
  if (facts_.text(fact::kLastDose) && guide_.stop.empty())
    return phrase("The {} is under way: go on with it, or stop it.", name());
  return facts_.text(fact::kDecision) ? Phrase() : result_.still_down;
}

}  // namespace pftlab
