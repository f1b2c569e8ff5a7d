#include "modules/oscillometry/wave_trial.hpp"

#include "models/signal/statistics.hpp"
#include "modules/oscillometry/artefacts.hpp"
#include "modules/oscillometry/wave_equations.hpp"

namespace pftlab::oscillometry {

namespace {

constexpr std::size_t kBreathsNeeded = 3;  // ERS 2020
// These are our own.
constexpr double kEdge_s = 0.25;  // Of the recording, where a window is not whole.
constexpr double kTurning_s = 0.05;
constexpr double kFaintestTone_kPa = 0.002;
constexpr Range kHumanResistance{0.05, 4};
constexpr double kLowestZ = -3;
// From 5 to 19 Hz the reactance of any chest rises by 0.1 or more, and that of a hole does not.
constexpr double kLeastRise = 0.04;
constexpr double kHighestLeak = 0.3;

constexpr Fault kNoWaves{"no_waves", Status::rejected,
                         "The loudspeaker's waves are missing from the pressure: check its "
                         "amplifier and the sensor's tube."};
constexpr Fault kNotALung{"impossible_impedance", Status::rejected,
                          "No lung has such a resistance: check the sign of the flow, the units "
                          "and the filter's resistance."};
constexpr Fault kNoLung{"leak", Status::rejected,
                        "The waves met a leak throughout, and not the lungs: keep the lips tight, "
                        "and the nose clip on."};
constexpr Fault kTooOpen{"low_resistance", Status::usable,
                         "The resistance is lower than in health, as with a leak that lasts: check "
                         "the lips and the nose clip."};

std::vector<std::size_t> clean_moments(const Oscillations& waves, Trial& trial) {
  const std::vector<Artefact> artefacts = find_artefacts(waves);
  for (const Artefact& one : artefacts) report(trial, "R5", *one.kind, one.span_s.from);

  std::vector<std::size_t> moments;
  std::size_t clean = 0;
  const Signal& flow = waves.breathing();
  for (const Range breath : whole_breaths(waves)) {
    if (std::ranges::any_of(artefacts, [&](const Artefact& one) {
          return one.span_s.from < breath.to && one.span_s.to > breath.from;
        }))
      continue;
    ++clean;
    trial.marks.set(fmt::format("breath_{}_from_s", clean), breath.from);
    trial.marks.set(fmt::format("breath_{}_to_s", clean), breath.to);
    for (std::size_t moment = flow.index_at(std::max(kEdge_s, breath.from));
         moment < flow.index_at(std::min(breath.to, flow.duration_s() - kEdge_s)); ++moment) {
      // The windows reach into a neighbouring breath.
      const double time_s = flow.time_of(moment);
      if (std::ranges::none_of(artefacts, [&](const Artefact& one) {
            return Range{one.span_s.from - 0.5, one.span_s.to + 0.5}.holds(time_s);
          }))
        moments.push_back(moment);
    }
  }
  trial.values.set("clean_breaths", clean);
  if (clean >= kBreathsNeeded && !moments.empty()) return moments;
  report(
      trial, "R5", Status::rejected,
      Finding{"too_few_breaths",
              flow.duration_s(),
              phrase("{} of the breaths had no artefact, and {} must: breathe quietly for longer.",
                     clean, kBreathsNeeded),
              {{"breaths", clean}}});
  return {};
}

Spectrum mean_spectrum(const Oscillations& waves, const std::vector<std::size_t>& moments) {
  Spectrum spectrum{waves.tones_Hz(), std::vector<Complex>(waves.tones_Hz().size())};
  for (std::size_t tone = 0; tone < spectrum.tones_Hz.size(); ++tone) {
    for (const std::size_t moment : moments)
      spectrum.impedances[tone] += waves.impedance(tone, moment) / (1.0 * moments.size());
  }
  return spectrum;
}

/// Where the flow turns, a window holds both halves of the breath, so those moments are left out.
std::optional<double> reactance_swing(const Oscillations& waves,
                                      const std::vector<std::size_t>& moments) {
  std::vector<std::size_t> inward;
  std::vector<std::size_t> outward;
  const Signal& flow = waves.breathing();
  for (const std::size_t moment : moments) {
    const Samples around =
        flow.between(flow.time_of(moment) - kTurning_s, flow.time_of(moment) + kTurning_s);
    if (largest(around) < 0) inward.push_back(moment);
    if (smallest(around) > 0) outward.push_back(moment);
  }
  if (inward.empty() || outward.empty()) return std::nullopt;
  return mean_spectrum(waves, inward).at(5).imag() - mean_spectrum(waves, outward).at(5).imag();
}

bool has_waves(const Oscillations& waves) {
  for (std::size_t tone = 0; tone < waves.tones_Hz().size(); ++tone) {
    std::vector<double> heights_kPa;
    for (std::size_t moment = 0; moment < waves.moments(); ++moment)
      heights_kPa.push_back(waves.pressure_kPa(tone, moment));
    if (median(heights_kPa) < kFaintestTone_kPa) return false;
  }
  return true;
}

}  // namespace

Trial analyse_waves(const Recording& recording, const Subject& subject) {
  const Oscillations waves(recording);
  Trial trial;
  trial.judge("R5", Status::acceptable);
  if (!has_waves(waves)) {
    report(trial, "R5", kNoWaves, 0);
    return trial;
  }
  const std::vector<std::size_t> moments = clean_moments(waves, trial);
  if (moments.empty()) return trial;

  const Spectrum spectrum = mean_spectrum(waves, moments);
  Values values = spectrum.indices();
  if (!kHumanResistance.holds(values.at("R5")) || !kHumanResistance.holds(values.at("R19")) ||
      std::abs(values.at("X5")) > kHumanResistance.to) {
    report(trial, "R5", kNotALung, 0);
    return trial;
  }
  if (values.at("R5") < kHighestLeak &&
      std::abs(spectrum.at(19).imag() - values.at("X5")) < kLeastRise) {
    report(trial, "R5", kNoLung, 0);
    return trial;
  }
  values.set("dX5", reactance_swing(waves, moments));
  values.set("clean_breaths", trial.values.at("clean_breaths"));
  trial.values = values;
  spectrum.store(trial.marks);
  if (const auto usual = healthy("R5", subject); usual && usual->z(values.at("R5")) < kLowestZ)
    report(trial, "R5", kTooOpen, 0);
  return trial;
}

}  // namespace pftlab::oscillometry
