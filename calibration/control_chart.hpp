#pragma once

#include "models/instruments/quality_records.hpp"
#include "models/study/plot.hpp"

namespace pftlab {

/// The first figure of a check over time, after Levey and Jennings. A third of the limit stands for
/// one standard deviation, so that the rules work from the first day and never adapt to a drift.
struct ControlChart {
  Figure latest;
  std::vector<Moment> times;
  std::vector<double> values;
  std::vector<Moment> calibrations;  ///< Of the instrument, since the first point.
  /// The rules that the latest point breaks (Westgard et al., Clin Chem 1981;27:493).
  std::vector<Phrase> warnings;

  Plot plot(Phrase title) const;
};

/// Nothing if the check has never been done. The rules read only the points since the last
/// calibration.
std::optional<ControlChart> control_chart(const QualityLog& log, std::string_view check);

/// `scores` are in standard deviations from the target, oldest first.
std::vector<Phrase> westgard_warnings(Samples scores);

}  // namespace pftlab
