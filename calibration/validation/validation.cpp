#include "calibration/validation/validation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "models/signal/filters.hpp"
#include "models/signal/statistics.hpp"
#include "models/words/version.hpp"
#include "modules/host/run_test.hpp"

namespace pftlab {
namespace {

constexpr Tolerance kIsoAccuracy{0.05, 0.03};  // 7.1, and 7.8 for the span
constexpr double kIsoLinearity_pct = 3;        // 7.7
constexpr Range kLinearitySteps_L{0.4, 0.6};   // B.4.5
constexpr Tolerance kAtsVolumes{0.070, 0.035};
constexpr Tolerance kAtsMidFlow{0.25, 0.055};
constexpr Tolerance kPeakFlow{0.17, 0.10};  // ISO 23747

/// Software reads the same samples alike, so each repeat has its clock a third of a sample later.
Recording shifted_clock(Recording recording, int repeat) {
  Signal& signal = recording.channels.front().signal;
  if (repeat == 0) return recording;
  signal.samples.insert(signal.samples.begin(), signal.samples.front());
  signal = advanced(signal, signal.period_s * repeat / 3);
  return recording;
}

class Validator {
 public:
  Validator(const Test& forced, const std::vector<Waveform>& waveforms)
      : forced_(forced), waveforms_(waveforms) {}

  Validation run() && {
    print("pftlab {}: validation on {} waveforms\n", program_version(), waveforms_.size());
    print(
        "This tests the software, not the sensor. A spirometer needs a waveform generator, and the "
        "impedance test (B.4.4) was not done.\n");
    print("The three readings are of the same curve, sampled a third of a period apart.\n");
    check_iso_accuracy();
    check_iso_linearity();
    check_single_readings(
        "ATS 1987: FVC and FEV1 within 3.5 % or 0.070 L, FEF25-75 within 5.5 % or 0.25 L/s",
        {{"FVC", kAtsVolumes}, {"FEV1", kAtsVolumes}, {"FEF25_75", kAtsMidFlow}});
    check_single_readings("Peak flow: within 10 % or 0.17 L/s (ISO 23747)", {{"PEF", kPeakFlow}});
    print("\nResult: {}\n", result_.passed ? "PASS" : "FAIL");
    return std::move(result_);
  }

 private:
  template <typename... Arguments>
  void print(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
    result_.report += fmt::format(format, std::forward<Arguments>(arguments)...);
  }

  const char* verdict(bool passed) {
    result_.passed = result_.passed && passed;
    return passed ? "pass" : "FAIL";
  }

  double read(const Waveform& waveform, std::string_view index, const char* standard,
              int repeat = 0) const {
    const std::vector<Recording> recordings{shifted_clock(waveform.recording, repeat)};
    return run_test(forced_, recordings, {standard})
        .trials.front()
        .values.find(index)
        .value_or(std::nan(""));
  }

  void check_iso_accuracy() {
    print(
        "\nISO 26782 annex B: accuracy (B.4.2) and repeatability (B.4.3), each within 3 % or 0.05 "
        "L\n");
    print("{:<26}{:<6}{:>10}{:>8}{:>8}{:>8}{:>8}{:>9}{:>9}{:>8}\n", "Waveform", "Index",
          "Reference", "1", "2", "3", "Mean", "Error L", "Error %", "Span L");
    for (const Waveform& waveform : waveforms_) {
      for (const char* index : {"FEV1", "FEV6", "FVC"}) {
        const auto reference = waveform.expected.find(index);
        if (!reference) continue;
        const std::vector readings{read(waveform, index, "iso-26782", 0),
                                   read(waveform, index, "iso-26782", 1),
                                   read(waveform, index, "iso-26782", 2)};
        const double error = mean(readings) - *reference;
        const double limit = kIsoAccuracy.of(*reference);
        errors_.push_back({*reference, error});
        print(
            "{:<26}{:<6}{:>10.3f}{:>8.3f}{:>8.3f}{:>8.3f}{:>8.3f}{:>+9.3f}{:>+9.2f}{:>8.3f}  {}\n",
            waveform.name, index, *reference, readings[0], readings[1], readings[2], mean(readings),
            error, 100 * error / *reference, spread(readings),
            verdict(std::abs(error) <= limit && spread(readings) <= limit));
      }
    }
    if (errors_.empty()) print("No waveform has a reference volume.\n");
  }

  void check_iso_linearity() {
    print(
        "\nISO 26782 annex B: linearity (B.4.5), within 3 % between volumes 0.4 to 0.6 L apart\n");
    std::ranges::sort(errors_, {}, &Point::x);
    std::size_t pairs = 0;
    for (auto lower = errors_.begin(); lower != errors_.end();) {
      const auto upper = std::find_if(lower, errors_.end(), [&](const Point& other) {
        return kLinearitySteps_L.holds(other.x - lower->x);
      });
      if (upper == errors_.end()) {
        ++lower;
        continue;
      }
      const double difference_pct = 100 * (lower->y - upper->y) / ((lower->x + upper->x) / 2);
      print("{:>6.3f} to {:.3f} L{:>+9.2f} %  {}\n", lower->x, upper->x, difference_pct,
            verdict(std::abs(difference_pct) <= kIsoLinearity_pct));
      lower = upper;
      ++pairs;
    }
    if (pairs == 0) print("No two reference volumes lie that far apart.\n");
  }

  void check_single_readings(std::string_view title,
                             std::initializer_list<std::pair<const char*, Tolerance>> limits) {
    print("\n{}\n{:<26}{:<10}{:>10}{:>9}{:>9}{:>9}\n", title, "Waveform", "Index", "Reference",
          "Reading", "Error", "Limit");
    for (const Waveform& waveform : waveforms_) {
      for (const auto& [index, tolerance] : limits) {
        const auto reference = waveform.expected.find(index);
        if (!reference) continue;
        // The 1987 smoothing of PEF is right only for that standard's own answers.
        const bool by_default = std::string_view(index) == "PEF" && !waveform.from_ats_1987;
        const double reading = read(waveform, index, by_default ? "" : "ats-1987");
        print("{:<26}{:<10}{:>10.3f}{:>9.3f}{:>+9.3f}{:>9.3f}  {}\n", waveform.name, index,
              *reference, reading, reading - *reference, tolerance.of(*reference),
              verdict(std::abs(reading - *reference) <= tolerance.of(*reference)));
      }
    }
  }

  const Test& forced_;
  const std::vector<Waveform>& waveforms_;
  std::vector<Point> errors_;  ///< Mean error against reference volume.
  Validation result_;
};

}  // namespace

Validation validate(const Test& forced, const std::vector<Waveform>& waveforms) {
  return Validator(forced, waveforms).run();
}

}  // namespace pftlab
