#include "modules/toolkit/faults.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include "models/signal/statistics.hpp"
#include "models/study/facts.hpp"
#include "models/study/record_findings.hpp"

namespace pftlab {
namespace {

constexpr double kShortestClip_s = 0.03;

/// A smooth peak that was rounded to equal values falls away gently; a clipped one has corners.
bool is_clipped_run(const Signal& signal, std::size_t first, std::size_t last, double range) {
  if (last - first < 2 || signal.time_of(last - first) < kShortestClip_s - 1e-9) return false;
  const std::size_t reach = signal.count(0.02);
  const auto fall = [&](std::size_t index) {
    return std::abs(signal[first] - signal[index]) / range;
  };
  if (first < reach || last + reach >= signal.size()) return false;
  // A converter with few bits falls away by one of its steps on each side.
  double step = range;
  for (std::size_t i = 1; i < signal.size(); ++i) {
    if (signal[i] != signal[i - 1]) step = std::min(step, std::abs(signal[i] - signal[i - 1]));
  }
  return fall(first - reach) + fall(last + reach) > std::max(0.04, 4.5 * step / range);
}

}  // namespace

void report(Trial& trial, std::string_view index, const Fault& fault, double time_s) {
  trial.limit(index, fault.status);
  if (trial.finding(fault.id) == nullptr)
    trial.findings.push_back({std::string(fault.id), time_s, std::string(fault.advice)});
}

void report(Trial& trial, std::string_view index, Status status, Finding finding) {
  trial.limit(index, status);
  if (trial.finding(finding.id) == nullptr) trial.findings.push_back(std::move(finding));
}

std::optional<double> moved_handle(const Recording& recording, const NumberFact& place_of_it,
                                   const Phrase& what, Trial& trial) {
  const auto place = recording.number(place_of_it);
  if (!place) return std::nullopt;
  const auto reason = recording.text(fact::kEditReason);
  if (!reason) throw recording.error(place_of_it, "needs the key edit_reason, for the record");
  if (trial.finding("edited") == nullptr)
    trial.findings.push_back(
        Finding{"edited", 0, phrase("The operator moved {}: {}", what, *reason)});
  return place;
}

Phrase latest_words(std::span<const Trial> trials, const Phrase& otherwise) {
  if (trials.empty()) return otherwise;
  const std::vector<Finding>& findings = trials.back().findings;
  auto leader = std::ranges::find_if(
      findings, [](const Finding& finding) { return finding.values.has("coached"); });
  if (leader == findings.end()) leader = std::ranges::find_if_not(findings, is_for_the_record);
  if (leader == findings.end()) return otherwise;
  return leader->advice.as_aside();
}

std::optional<double> find_clipping(const Signal& signal, double from_s, double to_s) {
  const Samples part = signal.between(from_s, to_s);
  const auto [low, high] = std::ranges::minmax(part);
  const double size = std::max(-low, high);
  const std::size_t offset = signal.index_at(from_s);
  for (std::size_t i = 0; i < part.size(); ++i) {
    // A sensor at rest is constant too, but near zero.
    if ((part[i] != high && part[i] != low) || std::abs(part[i]) <= 0.3 * size) continue;
    const std::size_t first = i;
    while (i + 1 < part.size() && part[i + 1] == part[first]) ++i;
    if (is_clipped_run(signal, offset + first, offset + i, size))
      return signal.time_of(offset + first);
  }
  return std::nullopt;
}

void require_per_cent(const Recording& recording, std::string_view channel,
                      const NumberFact& stated) {
  const double stated_pct =
      recording.has(channel) ? recording.number(stated.within({-100, 100})).value_or(0) : 0;
  if (stated_pct > 0 &&
      Range{0.005, 0.02}.holds(largest(recording.raw(channel).samples) / stated_pct))
    throw recording.error(
        phrase("{} is a hundredth of {}: its unit must be per cent", channel, stated.key));
}

}  // namespace pftlab
