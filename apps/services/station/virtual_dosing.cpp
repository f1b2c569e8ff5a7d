#include "apps/services/station/virtual_dosing.hpp"

#include <cmath>

#include "apps/services/study/analysis/study_dosing.hpp"
#include "daq/virtual/virtual_lab.hpp"
#include "models/study/facts.hpp"
#include "models/study/stage_facts.hpp"

namespace pftlab {
namespace {

constexpr double kCapsules_s = 20;
constexpr double kExercise_s = 360;

/// The times are the virtual clock's, and would mean nothing in a file.
std::vector<Key> keys_from(const Facts& facts, const DosingRun& run, const Stage& stage) {
  std::vector<Key> keys = run.keys_for_blow(stage);
  std::ranges::copy_if(facts.keys, std::back_inserter(keys), is_of_dosing);
  std::ranges::copy(StageStart{StageStart::in_study(facts, stage).given}.for_recording(stage),
                    std::back_inserter(keys));
  if (stage.phase == Phase::post)
    keys.push_back(
        fact::kSinceBronchodilator(std::lround(run.guide().since_dose_s.value_or(0) / 60)));
  return keys;
}

}  // namespace

virtual_lab::Physiology body_in(const virtual_lab::Physiology& usual, const Stage& stage) {
  const Dosing* dosing = Registry::installed().dosing(stage.agent);
  return (dosing == nullptr ? usual : dosing->provoked(usual, stage)).in(stage);
}

Values truth_of(const virtual_lab::Physiology& body, const Protocol& protocol) {
  Values values = virtual_lab::VirtualLab::truth(body);
  if (const ProtocolStage* first = first_of_dosing(protocol)) {
    for (const auto& [index, value] : Registry::installed().dosing(first->stage.agent)->truth(body))
      values.set(index, value);
  }
  return values;
}

void lead_virtual_dosing(const Protocol& protocol, const Study& study, const VirtualBlow& blow) {
  using Deed = DosingGuide::Action;
  Facts facts;
  Moment now;
  const auto pass = [&](double seconds) {
    now += std::chrono::milliseconds(std::lround(std::ceil(1000 * seconds)));
  };
  const auto note = [&](const std::vector<Key>& more) { facts.set(more); };
  while (true) {
    const DosingRun run = DosingRun::of(protocol, facts.keys, study, now).value();
    const DosingGuide& guide = run.guide();
    if (guide.action == Deed::done || guide.action == Deed::decide) return;
    if (guide.action == Deed::refused)
      throw InputError(phrase("{}: {}", run.result().title, guide.text));
    if (guide.wait_s > 0) {
      pass(guide.wait_s);
    } else if (guide.action == Deed::screen) {
      note(run.screen({}, ""));
    } else if (guide.action == Deed::give) {
      note(run.give());
    } else if (guide.action == Deed::giving) {
      pass(guide.stage.dose_ug || guide.stage.concentration_mg_mL ? kCapsules_s : kExercise_s);
      note(DosingRun::of(protocol, facts.keys, study, now)->end_dose());
    } else {
      pass(blow(run.test(), guide.stage, keys_from(facts, run, guide.stage)));
    }
  }
}

}  // namespace pftlab
