#include "modules/spirometry/several_blows.hpp"

#include <algorithm>
#include "modules/spirometry/facts.hpp"

namespace pftlab::spirometry {
namespace {

// Our own. A sigh or a breath after the blow is slower, smaller or sooner than this.
constexpr double kLeastShareOfPeak = 0.6;
constexpr double kLeastShareOfVolume = 0.6;
constexpr double kShortestRest_s = 5;
constexpr double kLeastPeakOverMean = 1.8;
constexpr std::size_t kMostBlows = 20;

Recording part_of(const Recording& recording, Range time_s) {
  Recording part = recording;
  part.start_s += recording.channels.front().signal.time_of(
      recording.channels.front().signal.index_at(time_s.from));
  for (Channel& channel : part.channels) channel.signal = channel.signal.part(time_s);
  return part;
}

/// From the start of each blow to its end, in the order of time.
std::vector<Range> blows_in(const ForcedCurve& whole, const Recording& recording,
                            const Rules& rules) {
  if (!whole.blow || whole.is_quiet) return {};
  const Blow& best = *whole.blow;
  std::vector<Range> blows{{best.full.time_s, best.arrival_s}};
  std::vector<Range> unsearched{
      {0, best.full.time_s - kShortestRest_s},
      {best.arrival_s + kShortestRest_s, whole.spirogram.volume.duration_s()}};
  while (!unsearched.empty() && blows.size() < kMostBlows) {
    const Range span = unsearched.back();
    unsearched.pop_back();
    if (span.to - span.from < 2) continue;
    const auto blow = find_blow(read_spirogram(part_of(recording, span)), rules);
    if (!blow || blow->peak_L_s < kLeastShareOfPeak * best.peak_L_s ||
        blow->fvc_L() < kLeastShareOfVolume * best.fvc_L() ||
        blow->peak_L_s * (blow->arrival_s - blow->full.time_s) < kLeastPeakOverMean * blow->fvc_L())
      continue;
    const Range found{span.from + blow->full.time_s, span.from + blow->arrival_s};
    blows.push_back(found);
    unsearched.insert(unsearched.end(), {{span.from, found.from - kShortestRest_s},
                                         {found.to + kShortestRest_s, span.to}});
  }
  std::ranges::sort(blows, {}, &Range::from);
  return blows;
}

}  // namespace

std::vector<Trial> analyse_blows(const Recording& recording, const Rules& rules,
                                 const Subject& subject) {
  // A live trial is one blow, and a moved mark belongs to the blow that was shown.
  const bool is_one = recording.text(pftlab::fact::kRecordedAt) ||
                      recording.text(pftlab::fact::kTrialId) ||
                      recording.text(fact::kTimeZeroShift) || recording.text(fact::kBlowEnd);
  const ForcedCurve whole = read_forced_curve(recording, rules);
  const std::vector<Range> blows =
      is_one ? std::vector<Range>() : blows_in(whole, recording, rules);
  std::vector<Trial> trials;
  if (blows.size() < 2) {
    trials.push_back(analyse_blow(whole, recording, rules, subject));
    return trials;
  }
  for (std::size_t k = 0; k < blows.size(); ++k) {
    const Range span{k == 0 ? 0 : (blows[k - 1].to + blows[k].from) / 2,
                     k + 1 == blows.size() ? recording.channels.front().signal.duration_s()
                                           : (blows[k].to + blows[k + 1].from) / 2};
    const Recording part = part_of(recording, span);
    Trial& trial =
        trials.emplace_back(analyse_blow(read_forced_curve(part, rules), part, rules, subject));
    for (Finding& finding : trial.findings) finding.time_s += part.start_s - recording.start_s;
    trial.marks.set("part_from_s", span.from);
    trial.marks.set("part_to_s", span.to);
  }
  return trials;
}

Recording part_for(const Trial& trial, const Recording& recording) {
  return trial.marks.has("part_to_s")
             ? part_of(recording, {trial.marks.at("part_from_s"), trial.marks.at("part_to_s")})
             : recording;
}

}  // namespace pftlab::spirometry
