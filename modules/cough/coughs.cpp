#include "modules/cough/coughs.hpp"

#include "models/signal/filters.hpp"
#include "models/signal/statistics.hpp"
#include "modules/toolkit/faults.hpp"
#include "modules/toolkit/spirogram.hpp"

namespace pftlab::cough {

namespace {

// These are our own.
constexpr double kWeakestCough_L_s = 0.5;
constexpr double kStrongestCough_L_s = 20;
constexpr double kLongestRise_s = 0.25;  // A quiet breath out takes longer to its peak.
constexpr double kLeastShareOfBest = 0.35;
constexpr double kPeal_s = 1;              // Coughs that follow sooner come from the same breath.
constexpr double kLeastFilledShare = 0.6;  // Of the IC.
constexpr Tolerance kCoughsAgree{40.0 / 60, 0.05};
constexpr std::size_t kCoughsNeeded = 3;

constexpr Fault kNoCough{"no_cough", Status::rejected,
                         "No cough was seen: breathe all the way in, and cough once, hard."};
constexpr Fault kNoBlast{
    "slow_cough", Status::usable,
    "The flow rose slowly, as in a breath out: hold the breath for a moment, and cough."};
constexpr Fault kCutOff{"clipped", Status::rejected,
                        "The flow went beyond the sensor's range: use a wider one."};
constexpr Fault kTooFast{"impossible_flow", Status::rejected,
                         "No one coughs such a flow: check its unit and the calibration."};
constexpr Fault kNotFull{"not_full", Status::usable,
                         "The cough did not start from full lungs: breathe all the way in first."};

/// One stretch of flow outward.
struct Burst {
  Range span_s;
  double peak_s = 0;
  double peak_L_s = 0;
  double rise_s = 0;
};

std::vector<Burst> bursts_in(const Signal& flow) {
  std::vector<Burst> bursts;
  for (std::size_t first = 0, end = 0; first < flow.size(); first = end + 1) {
    std::size_t peak = first;
    for (end = first; end < flow.size() && flow[end] > kWeakestCough_L_s / 2; ++end)
      peak = flow[end] > flow[peak] ? end : peak;
    if (end == first || flow[peak] < kWeakestCough_L_s) continue;
    std::size_t foot = peak;
    while (foot > 0 && flow[foot - 1] > flow[peak] / 10) --foot;
    bursts.push_back({{flow.time_of(foot), flow.time_of(end - 1)},
                      flow.time_of(peak),
                      flow[peak],
                      flow.time_of(peak - foot)});
  }
  return bursts;
}

std::vector<Burst> coughs_among(std::vector<Burst> bursts, const Signal& volume) {
  if (bursts.empty()) return {};
  const Burst best = std::ranges::max(bursts, {}, &Burst::peak_L_s);
  std::erase_if(bursts, [&](const Burst& one) {
    return one.peak_s != best.peak_s &&
           (one.rise_s > kLongestRise_s || one.peak_L_s < kLeastShareOfBest * best.peak_L_s);
  });

  std::vector<Burst> coughs;
  for (const Burst& one : bursts) {
    const bool is_of_same_breath =
        !coughs.empty() && one.span_s.from - coughs.back().span_s.to < kPeal_s &&
        volume.at(one.span_s.from) > volume.at(coughs.back().span_s.to) - 0.1;
    if (!is_of_same_breath)
      coughs.push_back(one);
    else if (one.peak_L_s > coughs.back().peak_L_s)
      coughs.back() = one;
    else
      coughs.back().span_s.to = one.span_s.to;
  }
  return coughs;
}

Trial judged_cough(const Burst& cough, const Spirogram& breathing, const StudyContext& context) {
  Trial trial{.values = {{kPeakFlow, cough.peak_L_s}},
              .marks = {{"start_s", cough.span_s.from}, {"peak_s", cough.peak_s}}};
  trial.judge(kPeakFlow, Status::acceptable);
  if (cough.rise_s > kLongestRise_s)
    report(trial, kPeakFlow,
           cough.peak_L_s < 1 && cough.rise_s > 2 * kLongestRise_s ? kNoCough : kNoBlast,
           cough.peak_s);
  if (cough.peak_L_s > kStrongestCough_L_s) report(trial, kPeakFlow, kTooFast, cough.peak_s);
  if (const auto at_s = find_clipping(breathing.flow, cough.span_s.from, cough.span_s.to);
      at_s && cough.peak_L_s > 3)
    report(trial, kPeakFlow, kCutOff, *at_s);
  if (trial.status(kPeakFlow) == Status::rejected) trial.values = {};

  // A recording that has no breath in cannot tell.
  const double filled_L =
      largest(breathing.volume.between(cough.span_s.from - 8, cough.span_s.from)) -
      breathing.volume.at(cough.span_s.from);
  if (const auto capacity_L = context.earlier.find("IC");
      capacity_L && filled_L > 0.1 && filled_L < kLeastFilledShare * *capacity_L)
    report(trial, kPeakFlow, kNotFull, cough.span_s.from);
  return trial;
}

}  // namespace

std::vector<Trial> find_coughs(const Recording& recording, const StudyContext& context) {
  const Spirogram breathing = read_spirogram(recording);
  // The peak lasts some 20 ms, so only a noisy signal is smoothed.
  const Signal flow = breathing.flow.size() > 4 && noise_level(breathing.flow) > 0.05
                          ? smoothed(breathing.flow, 0.01)
                          : breathing.flow;

  std::vector<Trial> trials;
  for (const Burst& cough : coughs_among(bursts_in(flow), breathing.volume))
    trials.push_back(judged_cough(cough, breathing, context));
  if (trials.empty()) {
    trials.emplace_back().judge(kPeakFlow, Status::rejected);
    report(trials.back(), kPeakFlow, kNoCough, 0);
  }
  for (Trial& trial : trials) {
    if (flow.period_s > 0.0101)
      report(trial, kPeakFlow,
             {"slow_sampling", Status::usable,
              "Under 100 samples a second miss the peak of a cough: use a faster sensor."},
             0);
  }
  return trials;
}

void summarise_coughs(TestResult& result) {
  using enum NextStep::Action;
  // A flawed cough can only read low, so one that reads higher counts.
  std::vector<const Trial*> ranked = trials_with(result.trials, kPeakFlow, Status::acceptable);
  const std::size_t acceptable = ranked.size();
  std::ranges::copy(trials_with(result.trials, kPeakFlow, Status::usable),
                    std::back_inserter(ranked));
  std::ranges::stable_sort(ranked, std::greater(),
                           [](const Trial* trial) { return trial->values.at(kPeakFlow); });

  if (ranked.empty()) {
    result.withhold({kPeakFlow},
                    phrase("PCF: {}", latest_words(result.trials, "Every cough was rejected.")));
  } else {
    const std::vector<double> flows = values_of(ranked, kPeakFlow);
    result.values.set(kPeakFlow, flows[0]);
    result.best_trial = ranked[0] - result.trials.data();
    result.repeatable =
        acceptable >= kCoughsNeeded && flows[0] - flows[1] <= kCoughsAgree.of(flows[0]);
    if (!*result.repeatable)
      result.remarks.emplace_back(
          "Three coughs with the best two alike were not seen, so the true flow may be higher.");
  }
  if (result.repeatable == true)
    result.next = {done, "Done: the best two coughs agree."};
  else if (result.trials.size() >= kMostTrials)
    result.next = {limit_reached, "Stop: more coughs would only tire the patient."};
  else
    result.next = {another,
                   "Another cough, after a rest. Of three or more, the best two must agree."};
}

}  // namespace pftlab::cough
