#include "models/physiology/breathing.hpp"

#include <algorithm>
#include <cmath>

#include "models/signal/filters.hpp"
#include "models/signal/statistics.hpp"

namespace pftlab {
namespace {

constexpr double kPeriod_s = 0.02;
constexpr double kRipple_s = 0.1;
constexpr double kSmallestSwing_L = 0.06;  // Heartbeats move up to about 40 mL.
constexpr double kLargestRipple_L = 0.25;
constexpr double kQuickestAtRest_s = 1.2;  // 50 a minute: beyond a child at rest.

// A plateau stays this near its extreme for about a second (ATS/ERS 2019: 25 mL), and for clearly
// longer than this person's quiet breaths do.
constexpr double kPlateau_L = 0.03;
constexpr double kShortestPlateau_s = 0.9;
constexpr double kLongerThanUsual_s = 0.5;
constexpr double kLongSqueeze_s = 1;
constexpr double kSmallestReserve_L = 0.04;

// In tidal volumes from the resting level. These count only where there is no plateau.
constexpr double kTriedInspiration = 1.1;
constexpr double kFarInspiration = 2;
constexpr double kTriedExpiration = 0.2;
constexpr double kFarExpiration = 0.5;
constexpr double kPlainlyFull = 4;

// A breath is a vital capacity only if it spans about all of IC + ERV.
constexpr double kWholeCapacity = 0.9;

Signal at_50_Hz(const Signal& volume, Range span_s) {
  const Samples samples = volume.between(span_s.from, span_s.to);
  const auto stride = static_cast<std::size_t>(std::max(1.0, kPeriod_s / volume.period_s + 1e-6));
  Signal result{{}, stride * volume.period_s};
  result.samples.reserve(samples.size() / stride + 1);
  for (std::size_t i = 0; i < samples.size(); i += stride) result.samples.push_back(samples[i]);
  return result;
}

/// A reversal that is small for this person is a swallow or a step, and starts no breath.
std::vector<Turn> whole_turns(const Signal& smooth, std::optional<double> usual_L) {
  std::vector<Turn> turns = turning_points(smooth, kSmallestSwing_L);
  std::vector<double> swings_L;
  for (std::size_t i = 1; i < turns.size(); ++i)
    swings_L.push_back(std::abs(turns[i].value - turns[i - 1].value));
  if (swings_L.empty()) return turns;
  const double ripple_L = std::min(kLargestRipple_L, usual_L.value_or(median(swings_L)) / 4);
  return smallest(swings_L) < ripple_L ? turning_points(smooth, ripple_L) : turns;
}

double time_near(const Signal& smooth, std::span<const Turn> turns, std::size_t k) {
  const std::size_t first = k == 0 ? 0 : turns[k - 1].index;
  const std::size_t last = k + 1 == turns.size() ? smooth.size() - 1 : turns[k + 1].index;
  const auto is_near = [&](double level) { return std::abs(level - turns[k].value) <= kPlateau_L; };
  return smooth.period_s *
         std::ranges::count_if(Samples(smooth.samples).subspan(first, last - first + 1), is_near);
}

void add_whole_breaths(Subdivisions& parts, std::span<const Turn> turns) {
  const double least_L = kWholeCapacity * (*parts.ic_L + *parts.erv_L);
  for (std::size_t i = 1; i < turns.size(); ++i) {
    const bool expiration = turns[i].is_peak;
    const double emptier_L = turns[expiration ? i : i - 1].value;
    const double swing_L = emptier_L - turns[expiration ? i - 1 : i].value;
    auto& kept = expiration ? parts.evc_L : parts.ivc_L;
    if (swing_L >= least_L && emptier_L >= *parts.erv_L / 2)
      kept = std::max(kept.value_or(0), swing_L);
  }
}

}  // namespace

bool Manoeuvre::convincing() const {
  if (!two_sided()) return false;
  return range_L() >= kPlainlyFull * tidal_volume_L || (in.held && (out.held || out.far)) ||
         (out.held && (in.far || in.lingered));
}

Breathing::Breathing(const Signal& volume, Range span_s, std::optional<UsualBreath> usual) {
  const Signal smooth = smoothed(at_50_Hz(volume, span_s), kRipple_s);
  start_L_ = smooth[0];
  turns_ = whole_turns(smooth, usual ? std::optional(usual->size_L) : std::nullopt);
  for (std::size_t k = 0; k < turns_.size(); ++k) holds_s_.push_back(time_near(smooth, turns_, k));
  const double from_s = volume.time_of(volume.index_at(span_s.from));
  for (Turn& turn : turns_) {
    turn.time_s += from_s;
    // Smoothing cuts the corner of a quick reversal.
    turn.value = mean(volume.between(turn.time_s - 0.01, turn.time_s + 0.01));
  }
  breaths_ = find_breaths(turns_, span_s.to + smooth.period_s);
  if (usual)
    usual_ = *usual;
  else
    learn_usual_breath();
  mark_tidal();
}

double Breathing::hold_s(const Turn& turn) const {
  return holds_s_.at(std::ranges::lower_bound(turns_, turn.index, {}, &Turn::index) -
                     turns_.begin());
}

bool Breathing::is_held(const Turn& turn, double longer_s) const {
  const double usual_s = turn.is_peak ? usual_.empty_hold_s : usual_.full_hold_s;
  return hold_s(turn) >= std::max(kShortestPlateau_s, usual_s + kLongerThanUsual_s) + longer_s;
}

void Breathing::learn_usual_breath() {
  std::vector<double> sizes_L;
  std::vector<double> full_s;
  std::vector<double> empty_s;
  for (const Breath& breath : breaths_) {
    if (breath.duration_s() < kQuickestAtRest_s) continue;
    sizes_L.push_back(std::max(breath.inspired_L(), breath.expired_L()));
    full_s.push_back(hold_s(breath.inspired));
    empty_s.push_back(hold_s(breath.end));
  }
  if (sizes_L.empty()) return;
  // Below the median, because half the breaths of a short recording may be manoeuvres.
  usual_ = {quantile(sizes_L, 0.35), quantile(full_s, 0.4), quantile(empty_s, 0.4)};
}

void Breathing::mark_tidal() {
  const double usual_L = usual_.size_L;
  for (Breath& breath : breaths_) {
    const auto [less, more] = std::minmax({breath.inspired_L(), breath.expired_L()});
    const bool filled = is_held(breath.inspired) && more > kTriedInspiration * usual_L;
    const bool emptied = is_held(breath.end, kLongSqueeze_s) &&
                         breath.end.value - breath.start.value > kSmallestReserve_L;
    breath.tidal = breath.duration_s() >= kQuickestAtRest_s && less > 0.4 * usual_L &&
                   more < 2 * usual_L && more - less < 0.6 * usual_L && !filled && !emptied;
  }
}

std::vector<std::vector<Breath>> Breathing::quiet_runs() const {
  std::vector<std::vector<Breath>> runs(1);
  for (const Breath& breath : breaths_) {
    if (breath.tidal)
      runs.back().push_back(breath);
    else if (!runs.back().empty())
      runs.emplace_back();
  }
  if (runs.back().empty()) runs.pop_back();
  return runs;
}

Manoeuvre Breathing::manoeuvre(Range span_s, const Line& level, double scatter_L) const {
  const double tidal_L = usual_.size_L;
  Manoeuvre found{.tidal_volume_L = tidal_L};
  std::vector<Turn> turns;
  for (Turn turn : turns_) {
    turn.value -= level.at(turn.time_s);
    if (span_s.holds(turn.time_s)) turns.push_back(turn);
  }
  if (turns.empty()) return found;
  const auto [full, empty] = std::ranges::minmax(turns, {}, &Turn::value);

  Reach& in = found.in = {full.time_s, -full.value, hold_s(full)};
  in.held = !full.is_peak && is_held(full) && in.beyond_L > 0.9 * tidal_L;
  in.lingered = in.hold_s >= usual_.full_hold_s + kLongerThanUsual_s / 2;
  in.far = in.beyond_L > kFarInspiration * tidal_L;
  in.tried = in.held || in.beyond_L > kTriedInspiration * tidal_L;

  Reach& out = found.out = {empty.time_s, empty.value, hold_s(empty)};
  // A pause before anything has moved is no effort. A long squeeze is one, even where the reserve
  // is lost in the level's own wander.
  const bool moved =
      empty.index != turns_.front().index || turns_.front().value - start_L_ > kSmallestReserve_L;
  out.held =
      empty.is_peak && moved && is_held(empty) &&
      out.beyond_L > kSmallestReserve_L - (is_held(empty, kLongSqueeze_s) ? 2 * scatter_L : 0);
  out.far = out.beyond_L > std::max(kFarExpiration * tidal_L, 4 * scatter_L);
  out.tried = out.held || out.beyond_L > std::max(kTriedExpiration * tidal_L, 2 * scatter_L);

  Subdivisions& parts = found.parts = {.full_s = in.time_s, .empty_s = out.time_s};
  // The resting level cannot lie under the residual volume.
  const double under_L = out.tried ? std::min(0.0, out.beyond_L) : 0;
  for (Turn& turn : turns) turn.value -= under_L;
  if (in.tried) parts.ic_L = in.beyond_L + under_L;
  if (out.tried) parts.erv_L = out.beyond_L - under_L;
  if (found.two_sided()) add_whole_breaths(parts, turns);
  return found;
}

}  // namespace pftlab
