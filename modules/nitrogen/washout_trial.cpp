#include "modules/nitrogen/washout_trial.hpp"

#include <algorithm>
#include <cmath>

#include "models/physiology/subdivisions.hpp"
#include "models/signal/statistics.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"
#include "modules/nitrogen/alignment.hpp"
#include "modules/nitrogen/facts.hpp"
#include "modules/nitrogen/unevenness.hpp"
#include "modules/nitrogen/washout_faults.hpp"
#include "modules/toolkit/capacities.hpp"
#include "modules/toolkit/static_volumes.hpp"
#include "modules/toolkit/volume_margins.hpp"
#include "modules/toolkit/whole_lung.hpp"

namespace pftlab::nitrogen {
namespace {

constexpr double kLargestMisalignment_s = 0.035;
constexpr double kLeastStart_pct =
    75;  // Alveolar gas holds 78 to 81 %, and less only in overbreathing.
constexpr double kLargestOffLevel = 0.1;  // Of the tidal volume.
constexpr std::size_t kBreathsBeforeSwitch = 5;
constexpr std::size_t kRecentBreaths = 12;
constexpr double kPlainDriftErrors = 4;
// 10 ms move FRC by 1.2 % in adults and twice that in children. A check allows that much at most.
constexpr double kAlignmentError_s = 0.005;

constexpr double kLargestDeadSpace_mL_kg = 2;  // Robinson et al., Eur Respir J 2013;41:507.
// Our own, as shares of the lung. A start this far from the resting level is no quiet breath's end.
constexpr double kPlainlyOffLevel = 0.08;
constexpr double kFarOffLevel = 0.25;
constexpr std::array kMendedSpiroware{3.0, 3.0, 1.0};

constexpr Fault kCrosstalk{
    "known_analyser_error", Status::acceptable,
    "Spiroware before 3.3.1 reads LCI about 12 % high, and FRC high too. The values are the "
    "device's own: export the test again from a later version."};
constexpr Fault kFarFromRest{
    "started_off_level", Status::rejected,
    "The oxygen began far from the resting level, as after a deep breath: wait for even breaths."};
constexpr Fault kNoOxygen{"no_oxygen", Status::rejected,
                          "No breath of oxygen was found: check the supply and its valve."};
constexpr Fault kStoppedEarly{
    "stopped_early", Status::rejected,
    "The washout stopped early: go on until three breaths in a row end under the target."};
constexpr Fault kNoLung{"no_washout", Status::rejected,
                        "Hardly any nitrogen came out: check the analyser and the flow sensor."};
constexpr Fault kNotRecovered{
    "not_recovered", Status::usable,
    "Nitrogen was low before the oxygen began: wait longer on air, or check the analyser."};
constexpr Fault kNoAirBreaths{
    "no_air_breaths", Status::usable,
    "No quiet breath of air came first, so the resting level is unknown: begin with 30 s on air."};
constexpr Fault kOffLevel{"uneven_start", Status::acceptable,
                          "The oxygen began away from the resting level: wait for even breaths."};
constexpr Fault kAboveOnePct{"above_one_pct", Status::acceptable,
                             "N2 did not end under 1 %, so the FRC is taken at 1/40 of its start."};

double mean_level_L(const Washout& run, std::span<const Breath> breaths) {
  double sum = 0;
  for (const Breath& breath : breaths) sum += run.level_L(breath.end);
  return sum / breaths.size();
}

/// False if it is so far out that nothing else can be judged.
bool judge_alignment(const Washout& run, Trial& trial) {
  const auto found = measure_alignment(run);
  if (!found) return true;
  trial.marks.set("gas_late_s", found->late_s);
  if (run.mouth.post_dead_space_L) trial.marks.set("gas_likely_late_s", found->likely_s);
  const bool is_sure = std::abs(found->surely_s) > kLargestMisalignment_s;
  if (is_sure ||
      (run.mouth.post_dead_space_L && std::abs(found->likely_s) > kLargestMisalignment_s))
    report(trial, "FRC", is_sure ? Status::rejected : Status::usable,
           Finding{"misaligned",
                   0,
                   phrase("The gas is {:+.2f} s from the flow: measure the analyser's delay ({}), "
                          "and check its sample line and the dead space beyond it.",
                          found->late_s, run.mouth.delay_key),
                   {{"late_s", found->late_s}}});
  return !is_sure;
}

/// False if the readings are so wrong that nothing else can be judged.
bool judge_zero(const Washout& run, Trial& trial) {
  if (run.zero_pct == 0) return true;
  const bool is_zero = run.zero_pct >= kLowestZero_pct;
  report(trial, "FRC", is_zero ? Status::usable : Status::rejected,
         Finding{run.zero_pct < 0 ? "negative_nitrogen" : "nitrogen_zero",
                 run.switch_in().time_s,
                 phrase(is_zero ? "Oxygen read as {:.1f} % of nitrogen, which was allowed for: "
                                  "calibrate the analyser."
                                : "Oxygen read as {:.1f} % of nitrogen: check the analysers, "
                                  "and with two gases o2_delay_s and co2_delay_s.",
                        run.zero_pct),
                 {{"zero_pct", run.zero_pct}}});
  return is_zero;
}

void judge_start(const Washout& run, Trial& trial) {
  const double switch_s = run.switch_in().time_s;
  if (run.start_pct < kLeastStart_pct) report(trial, "FRC", kNotRecovered, switch_s);
  const std::vector<Breath> before =
      run.quiet(*run.first - std::min(*run.first, kBreathsBeforeSwitch), *run.first);
  if (run.quiet(0, *run.first).empty())
    report(trial, "FRC", kNoAirBreaths, switch_s);
  else if (!before.empty() && std::abs(run.level_L(run.switch_in()) - mean_level_L(run, before)) >
                                  kLargestOffLevel * run.breathing->usual().size_L)
    report(trial, "FRC", kOffLevel, switch_s);
}

void judge_apparatus(const Washout& run, const Recording& recording, Trial& trial) {
  const double apparatus_mL =
      1000 * (run.mouth.dead_space_L + run.mouth.post_dead_space_L.value_or(0));
  const double weight_kg = recording.number(fact::kWeight).value_or(0);
  if (weight_kg > 0 && !recording.flag(fact::kIsSyringe) &&
      apparatus_mL > kLargestDeadSpace_mL_kg * weight_kg)
    report(trial, "FRC", Status::acceptable,
           Finding{"large_dead_space",
                   0,
                   phrase("The apparatus has {:.1f} mL of dead space per kg, and over {:g} raises "
                          "LCI: use a smaller one.",
                          apparatus_mL / weight_kg, kLargestDeadSpace_mL_kg),
                   {{"mL_per_kg", apparatus_mL / weight_kg}}});

  std::vector<double> version;
  for (const std::string& part : split(recording.written(fact::kSpiroware), "."))
    version.push_back(parse_number(part).value_or(0));
  if (!version.empty() && std::ranges::lexicographical_compare(version, kMendedSpiroware))
    report(trial, "FRC", kCrosstalk, 0);
}

void judge_washout(const Washout& run, Trial& trial) {
  judge_dead_space(trial, run.mouth.dead_space_L);
  if (!judge_zero(run, trial) || !judge_alignment(run, trial)) return;
  auto spoiling = find_spoiling(run, *run.first, run.last());
  if (!spoiling) spoiling = find_steady_leak(run);
  if (spoiling)
    report(trial, "FRC", *spoiling->fault, spoiling->time_s);
  else if (!run.end)
    report(trial, "FRC", kStoppedEarly, run.breaths.back().end.time_s);
  judge_start(run, trial);
}

Manoeuvre find_manoeuvre(const Washout& run, const Line& level) {
  const auto within = [&](Range span_s) {
    return run.breathing->manoeuvre(span_s, level, run.level.residual_sd);
  };
  const Manoeuvre found =
      within({run.breaths[run.end->breath].end.time_s, run.mouth.flow.duration_s()});
  if (found.two_sided()) return found;
  // With next to no reserve, a quiet breath may seem to have gone further out than the effort did.
  for (const Breath& breath : run.breaths) {
    if (breath.inspired.time_s != found.in.time_s) continue;
    for (const Range span_s : {Range{breath.start.time_s, breath.inspired.time_s},
                               Range{breath.inspired.time_s, breath.end.time_s}}) {
      if (const Manoeuvre part = within(span_s); part.out.held) return part;
    }
  }
  return found;
}

/// Moves the FRC from the switch to the resting level on air, if a manoeuvre is linked to that or
/// the two are plainly apart.
void link_volumes(const Washout& run, Trial& trial) {
  const std::vector<Breath> on_air = run.quiet(0, *run.first);
  const std::vector<Breath> washing = run.quiet(*run.first, run.last() + 1);
  const double switch_L = run.level_L(run.switch_in());
  double rest_L = on_air.empty() ? switch_L : mean_level_L(run, on_air);
  Line level{.mean_y = rest_L, .slope = run.level.slope};
  // Over minutes a drift is no straight line, so the latest breaths then stand for the level.
  const bool plainly_drifts = std::abs(level.slope) > kPlainDriftErrors * run.level.slope_error;
  if (plainly_drifts && washing.size() >= kRecentBreaths)
    level.mean_y = mean_level_L(run, std::span(washing).last(kRecentBreaths));
  Manoeuvre linked = find_manoeuvre(run, level);
  // A few breaths may put the level as low as the residual volume. All of them then say more.
  if (const Manoeuvre other = find_manoeuvre(run, run.level);
      !linked.two_sided() && other.two_sided()) {
    linked = other;
    if (!plainly_drifts) rest_L = run.level.mean_y;
  }
  const double off_level =
      std::abs(switch_L - rest_L) / (trial.values.at("FRC") + switch_L - rest_L);
  if (off_level > kFarOffLevel) report(trial, "FRC", kFarFromRest, run.switch_in().time_s);
  if (linked.in.held || (linked.two_sided() && linked.convincing()) || off_level > kPlainlyOffLevel)
    trial.values.set("FRC", trial.values.at("FRC") + switch_L - rest_L);
  link_manoeuvre(trial, linked);

  std::size_t before = run.last() + 1;
  while (before < run.breaths.size() &&
         run.breaths[before].end.time_s < std::min(linked.in.time_s, linked.out.time_s) &&
         run.breaths[before].inspired_pct < run.start_pct / 2)
    ++before;
  const auto spoiling = find_spoiling(run, run.last() + 1, before - 1);
  if (spoiling && spoiling->fault->id != kAirInSupply.id)
    report(trial, "VC", *spoiling->fault, spoiling->time_s);
}

void add_margins(const Washout& run, Trial& trial) {
  const auto on_air = resting_level(run.quiet(0, *run.first));
  const auto washing = resting_level(run.quiet(*run.first, run.last() + 1));
  if (!washing) return;
  const std::size_t n = run.end->breath;
  const double lung_L = trial.values.at("FRC");
  const double from_s = run.switch_in().time_s;
  const double to_s = run.breaths[n].end.time_s;
  // A shift in time trades the nitrogen of each breath's two fronts, at about its mean flow.
  const double ventilation_L_s = run.expired_L(n) / (to_s - from_s);
  const double cleared_L = lung_L *
                           std::log(run.start_pct / std::max(0.1, run.breaths[n].end_tidal_pct)) /
                           (n + 1 - *run.first);
  const double misaligned_s =
      std::max(kAlignmentError_s, std::abs(trial.marks.find("gas_likely_late_s").value_or(0)));
  const double aligned_share = misaligned_s * 4 * ventilation_L_s / std::max(0.05, cleared_L);
  // Half of an unexplained drift may lie in the breaths out, which carry the nitrogen.
  const double share = std::hypot(aligned_share, run.level.slope / ventilation_L_s / 2);
  Uncertainty own;
  own.add(share * lung_L);
  set_margin(trial, "FRC", Uncertainty(own).add(level_error_L(on_air.value_or(*washing))));
  own.add(run.level.slope_error * (trial.marks.find("full_s").value_or(to_s) - from_s));
  for (const char* index : {"TLC", "RV"}) set_margin(trial, index, own);
  // The end falls on a whole breath.
  if (const auto index = trial.values.find("LCI"))
    trial.margins.set("LCI", Uncertainty()
                                 .add(aligned_share * *index)
                                 .add(*index / (n + 1 - *run.first) / std::sqrt(12.0))
                                 .margin_95());
}

void measure(const Washout& run, const Recording& recording, bool to_one_pct, Trial& trial) {
  const std::size_t n = run.end->breath;
  const auto under_one_pct = to_one_pct ? run.end_under(1) : std::nullopt;
  trial.values.set("FRC", run.lung_L(under_one_pct.value_or(*run.end).breath));
  if (!trial.values.has("FRC")) return report(trial, "FRC", kNoLung, run.switch_in().time_s);
  if (to_one_pct && !under_one_pct) report(trial, "FRC", kAboveOnePct, run.breaths[n].end.time_s);
  if (const auto spoiling =
          under_one_pct ? find_spoiling(run, run.last() + 1, under_one_pct->breath) : std::nullopt)
    report(trial, "FRC", *spoiling->fault, spoiling->time_s);
  trial.values.set("LCI", run.turnovers(n));
  trial.values.set("CEV", run.expired_L(n));
  trial.values.set("washout_time", run.breaths[n].end.time_s - run.switch_in().time_s);
  if (const auto level = resting_level(run.quiet(*run.first, n + 1))) {
    trial.values.set("VT", level->tidal_volume_L);
    trial.values.set("rate", level->rate_per_min);
  }
  trial.marks.set("breaths", static_cast<double>(n + 1 - *run.first));
  trial.marks.set("end_pct", run.breaths[n].end_tidal_pct);
  const double at_switch_L = trial.values.at("FRC");
  link_volumes(run, trial);
  add_margins(run, trial);
  if (recording.flag(fact::kIsSyringe)) return;

  if (const auto slopes = plateau_slopes(run)) {
    trial.values.set("Scond", slopes->conductive);
    trial.values.set("Sacin", slopes->acinar);
  }
  if (const auto whole_L = whole_lung_L(run, recording))
    add_whole_lung(trial, {whole_L->value - at_switch_L, whole_L->standard_error});
}

}  // namespace

Trial analyse_washout(const Recording& recording, bool to_one_pct) {
  const Washout run = read_washout(recording);
  Trial trial;
  trial.judge("FRC", Status::acceptable);
  trial.judge("VC", run.end ? Status::acceptable : Status::rejected);
  if (!run.first) {
    if (judge_alignment(run, trial)) report(trial, "FRC", kNoOxygen, 0);
    return trial;
  }
  trial.marks.set("switch_in_s", run.switch_in().time_s);
  trial.marks.set("oxygen_s", run.mouth.flow.duration_s() - run.switch_in().time_s);
  trial.marks.set("start_pct", run.start_pct);
  judge_washout(run, trial);
  judge_apparatus(run, recording, trial);
  if (run.end) measure(run, recording, to_one_pct, trial);
  return trial;
}

}  // namespace pftlab::nitrogen
