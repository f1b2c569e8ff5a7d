#include "calibration/round.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace pftlab {
namespace {

std::span<const Step> recorded_steps(const Procedure& procedure) {
  return {std::ranges::find_if(procedure.steps, &Step::starts_recording), procedure.steps.end()};
}

/// Both only ask what a certificate says, and then take the same steps by the clock.
bool can_share(const Procedure& one, const Procedure& other) {
  const auto only_asks_before = [](const Procedure& procedure) {
    return std::ranges::all_of(
        std::span(procedure.steps).first(procedure.steps.size() - recorded_steps(procedure).size()),
        [](const Step& step) { return step.question && !step.question->certified.empty(); });
  };
  const auto is_same = [](const Step& a, const Step& b) {
    return a.text == b.text && a.longest_s == b.longest_s && a.outputs == b.outputs && !a.done &&
           !b.done && !a.question && !b.question;
  };
  // Two sensors of one gas would record into the same channel.
  std::set<std::string_view> channels;
  for (const InputInfo& info : known_inputs()) {
    if ((one.recorded | other.recorded).has(info.input) && !channels.insert(info.channel).second)
      return false;
  }
  return only_asks_before(one) && only_asks_before(other) &&
         one.recorded_period_s == other.recorded_period_s &&
         std::ranges::equal(recorded_steps(one), recorded_steps(other), is_same);
}

Aims both_aims(const Aims& first, const Aims& second) {
  if (!first || !second) return first ? first : second;
  return [first, second](const Live& live) {
    std::vector<Aim> aims = first(live);
    std::ranges::move(second(live), std::back_inserter(aims));
    return aims;
  };
}

}  // namespace

Phrase RoundStop::title() const {
  std::vector<Phrase> titles;
  titles.reserve(checks.size());
  for (const Check* check : checks) titles.emplace_back(check->title);
  return in_turn(titles, "; ");
}

Procedure RoundStop::procedure(const DeviceInfo& device) const {
  Procedure all = checks.front()->procedure_to(calibrates)(device);
  for (const Check* check : std::span(checks).subspan(1)) {
    const Procedure own = check->procedure_to(calibrates)(device);
    const std::span<const Step> shared = recorded_steps(own);
    const std::span<Step> mine = std::span(all.steps).last(shared.size());
    for (std::size_t k = 0; k < shared.size(); ++k)
      mine[k].aims = both_aims(mine[k].aims, shared[k].aims);
    all.steps.insert(all.steps.end() - std::ssize(shared), own.steps.begin(),
                     own.steps.end() - std::ssize(shared));
    all.needs = all.needs | own.needs;
    all.recorded = all.recorded | own.recorded;
  }
  return all;
}

std::vector<RoundStop> plan_round(const std::vector<CheckStatus>& statuses,
                                  const DeviceInfo& device) {
  // A tool takes the place of its first check, whether or not that is due, so the order is the
  // same every day.
  std::map<std::string_view, int> places;
  for (const Check& check : all_checks()) places.try_emplace(check.tool, check.place);
  std::vector<const Check*> due;
  for (const CheckStatus& status : statuses) {
    if (status.blocks() && status.check->procedure != nullptr) due.push_back(status.check);
  }
  std::ranges::sort(due, {}, [&](const Check* check) {
    return std::tuple(check->tool.empty() ? check->place : places.at(check->tool), check->tool,
                      check->place, check->id);
  });

  std::vector<RoundStop> round;
  for (const Check* check : due) {
    // A gain that was never set is set. After that it is only verified, so that a drift is seen.
    const bool is_new = std::ranges::find(statuses, check, &CheckStatus::check)->is_new;
    const RoundStop stop{
        {check},
        check->use == Check::Use::calibrates ||
            (is_new && check->use == Check::Use::both && check->calibration.procedure == nullptr)};
    const auto partner = std::ranges::find_if(round, [&](const RoundStop& other) {
      return other.tool() == stop.tool() && !other.calibrates && !stop.calibrates &&
             can_share(other.procedure(device), stop.procedure(device));
    });
    if (partner == round.end())
      round.push_back(stop);
    else
      partner->checks.push_back(check);
  }
  return round;
}

}  // namespace pftlab
