#include "modules/oscillometry/wave_summary.hpp"

#include "models/signal/filters.hpp"
#include "models/signal/statistics.hpp"
#include "models/study/person.hpp"
#include "modules/oscillometry/impedance.hpp"
#include "modules/oscillometry/wave_equations.hpp"
#include "modules/toolkit/faults.hpp"

namespace pftlab::oscillometry {

namespace {

constexpr std::size_t kTrialsNeeded = 3;
constexpr const char* kCounted = "counted";

double variation_of(std::span<const Trial* const> trials) {
  const std::vector<double> values = values_of(trials, "R5");
  return standard_deviation(values) / mean(values);
}

/// The largest set of three or more that agree, and of those the closest. Without one, all.
std::vector<const Trial*> agreeing(std::vector<const Trial*> trials, double limit) {
  std::ranges::sort(trials, {}, [](const Trial* trial) { return trial->values.at("R5"); });
  for (std::size_t count = trials.size(); count >= kTrialsNeeded; --count) {
    std::span<const Trial*> best = std::span(trials).first(count);
    for (std::size_t first = 1; first + count <= trials.size(); ++first) {
      if (const auto other = std::span(trials).subspan(first, count);
          variation_of(other) < variation_of(best))
        best = other;
    }
    if (variation_of(best) <= limit) return {best.begin(), best.end()};
  }
  return trials;
}

/// The standard has no letters, so these follow those of spirometry.
char grade_of(std::span<const Trial* const> pool, double limit) {
  if (pool.front()->status("R5") != Status::acceptable) return 'U';
  if (pool.size() == 1) return 'E';
  const double variation = variation_of(pool);
  return variation <= limit         ? (pool.size() >= kTrialsNeeded ? 'A' : 'B')
         : variation <= 1.5 * limit ? 'C'
         : variation <= 2 * limit   ? 'D'
                                    : 'E';
}

void report_mean(TestResult& result, std::span<const Trial* const> pool) {
  for (const char* index : {"R5", "X5", "R19", "R5_R19", "AX", "Fres", "dX5"}) {
    if (const std::vector<double> values = values_of(pool, index); values.size() == pool.size())
      result.values.set(index, mean(values));
  }
  if (!result.values.has("Fres"))
    result.withhold({"Fres"}, "Fres: the reactance does not cross zero among the tones.");
  if (pool.size() > 1) result.values.set("R5_CoV", 100 * variation_of(pool));

  const auto distance = [&](const Trial* trial) {
    return std::abs(trial->values.at("R5") - result.values.at("R5"));
  };
  result.best_trial = std::ranges::min(pool, {}, distance) - result.trials.data();
  for (const Trial* trial : pool)
    result.trials[trial - result.trials.data()].marks.set(kCounted, 1);
}

Plot breaths_plot(const Trial& trial, const Recording& recording) {
  Signal volume = integrated(smoothed(recording.raw("flow_L_s"), 0.2));
  for (double& sample : volume.samples) sample = -sample;
  Plot plot{.x_label = "Time (s)",
            .y_label = "Volume (L)",
            .series = {{"", Series::Style::other, time_points(volume, 0, volume.duration_s())}},
            .time_origin_s = 0};
  for (int breath = 1;
       const auto from_s = trial.marks.find(fmt::format("breath_{}_from_s", breath)); ++breath)
    plot.series.push_back(
        {breath == 1 ? "Breaths that count" : "", Series::Style::main,
         time_points(volume, *from_s, trial.marks.at(fmt::format("breath_{}_to_s", breath)))});
  return plot;
}

Plot spectrum_plot(const Spectrum& spectrum, const Subject& subject) {
  Plot plot{.x_label = "Frequency (Hz)",
            .y_label = "kPa·s/L",
            .series = {{"R", Series::Style::main}, {"X", Series::Style::post}},
            .least = Extent{{0, 40}, {-0.2, 0.4}}};
  for (std::size_t k = 0; k < spectrum.tones_Hz.size(); ++k) {
    plot.series[0].points.push_back({spectrum.tones_Hz[k], spectrum.impedances[k].real()});
    plot.series[1].points.push_back({spectrum.tones_Hz[k], spectrum.impedances[k].imag()});
  }
  for (const auto& [index, hertz] : {std::pair("R5", 5.0), {"R19", 19.0}, {"X5", 5.0}}) {
    if (const auto usual = healthy(index, subject))
      plot.series.push_back({plot.series.size() == 2 ? "Normal" : "",
                             Series::Style::range,
                             {{hertz, usual->lln}, {hertz, usual->uln}}});
  }
  if (const auto usual = healthy("Fres", subject))
    plot.series.push_back({"", Series::Style::range, {{usual->lln, 0}, {usual->uln, 0}}});
  return plot;
}

/// Of the trials that were averaged and have the first one's tones.
Spectrum reported_spectrum(const TestResult& result) {
  Spectrum sum = Spectrum::from(result.trials[*result.best_trial].marks);
  double count = 1;
  for (const Trial& trial : result.trials) {
    const Spectrum one = Spectrum::from(trial.marks);
    if (!trial.marks.has(kCounted) || &trial == &result.trials[*result.best_trial] ||
        one.tones_Hz != sum.tones_Hz)
      continue;
    ++count;
    for (std::size_t k = 0; k < one.impedances.size(); ++k)
      sum.impedances[k] += (one.impedances[k] - sum.impedances[k]) / count;
  }
  return sum;
}

}  // namespace

void summarise_waves(TestResult& result, const Subject& subject) {
  using enum NextStep::Action;
  const double limit = subject.age_y.value_or(kAdultAge_y) < kAdultAge_y ? 0.15 : 0.10;  // ERS 2020
  const std::vector<const Trial*> pool = agreeing(best_available(result.trials, "R5"), limit);

  result.grades["R5"] = pool.empty() ? 'F' : grade_of(pool, limit);
  if (pool.empty()) {
    result.withhold(
        {"R5", "X5", "R19", "R5_R19", "AX", "Fres", "dX5"},
        phrase("Oscillometry: {}", latest_words(result.trials, "Every trial was rejected.")));
  } else {
    report_mean(result, pool);
    result.repeatable = result.grades["R5"] == 'A';
    if (!*result.repeatable)
      result.remarks.push_back(
          phrase("There are not three trials whose R5 varies by {:g} % or less.", 100 * limit));
  }

  if (result.repeatable == true)
    result.next = {done, "Done: three trials agree."};
  else if (result.trials.size() >= kMostTrials)
    result.next = {limit_reached, "Stop: more trials seldom help."};
  else
    result.next = {another, phrase("Another trial. The R5 of three must vary by {:g} % or less.",
                                   100 * limit)};
}

std::vector<Plot> wave_plots(const TestResult& result, std::span<const Recording> recordings) {
  std::vector<Plot> plots;
  for (std::size_t k = 0; k < result.trials.size(); ++k) {
    const Trial& trial = result.trials[k];
    const Recording& recording = recordings[trial.recording];
    plots.push_back(breaths_plot(trial, recording));
    plots.push_back(spectrum_plot(Spectrum::from(trial.marks), person_of(recording).subject));
    for (Plot& plot : std::span(plots).last(2)) {
      plot.title = phrase("Trial {}", k + 1);
      plot.trial = k;
    }
  }
  if (result.best_trial) {
    plots.push_back(spectrum_plot(reported_spectrum(result), person_of(recordings).subject));
    plots.back().summary = true;
  }
  return plots;
}

}  // namespace pftlab::oscillometry
