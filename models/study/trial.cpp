#include "models/study/trial.hpp"

#include <algorithm>
#include <array>

#include "models/words/text.hpp"

namespace pftlab {

std::string_view to_string(Status status) {
  return std::array{"acceptable", "usable", "rejected"}.at(static_cast<std::size_t>(status));
}

std::optional<Status> parse_status(std::string_view text) {
  for (const Status status : {Status::acceptable, Status::usable, Status::rejected}) {
    if (same_name(text, to_string(status))) return status;
  }
  return std::nullopt;
}

std::string_view to_string(NextStep::Action action) {
  return std::array{"another", "done", "limit-reached", "stop"}.at(
      static_cast<std::size_t>(action));
}

void Trial::judge(std::string_view index, Status status) {
  const auto verdict = std::ranges::find(verdicts, index, &Verdict::index);
  if (verdict == verdicts.end())
    verdicts.push_back({std::string(index), status});
  else
    verdict->automatic = status;
}

void Trial::limit(std::string_view index, Status status) {
  const auto verdict = std::ranges::find(verdicts, index, &Verdict::index);
  judge(index, verdict == verdicts.end() ? status : std::max(verdict->automatic, status));
}

Status Trial::status(std::string_view index) const {
  const auto verdict = std::ranges::find(verdicts, index, &Verdict::index);
  return verdict == verdicts.end() ? Status::rejected : verdict->status();
}

const Finding* Trial::finding(std::string_view id) const {
  const auto found = std::ranges::find(findings, id, &Finding::id);
  return found == findings.end() ? nullptr : &*found;
}

void TestResult::drop_reasons_for(std::string_view index) {
  std::erase_if(withheld,
                [&](const Withholding& one) { return std::ranges::count(one.indices, index) > 0; });
}

std::vector<const Trial*> trials_with(std::span<const Trial> trials, std::string_view judged,
                                      Status status) {
  std::vector<const Trial*> chosen;
  for (const Trial& trial : trials) {
    if (trial.status(judged) == status && trial.values.has(judged)) chosen.push_back(&trial);
  }
  return chosen;
}

std::vector<const Trial*> best_available(std::span<const Trial> trials, std::string_view judged) {
  auto acceptable = trials_with(trials, judged, Status::acceptable);
  return acceptable.empty() ? trials_with(trials, judged, Status::usable) : acceptable;
}

std::vector<double> values_of(std::span<const Trial* const> trials, std::string_view index) {
  std::vector<double> values;
  for (const Trial* trial : trials) {
    if (const auto value = trial->values.find(index)) values.push_back(*value);
  }
  return values;
}

std::vector<Phrase> TestResult::reasons() const {
  std::vector<Phrase> all;
  all.reserve(withheld.size());
  for (const Withholding& one : withheld) all.push_back(one.reason);
  return all;
}

}  // namespace pftlab
