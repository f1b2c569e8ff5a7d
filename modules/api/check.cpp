#include "modules/api/check.hpp"

#include <fmt/core.h>
#include <algorithm>

#include "models/signal/statistics.hpp"

namespace pftlab {

Range CheckData::step_span(std::size_t number, double skip_s) const {
  const Signal& steps = recording.raw("step");
  // Thinning averages the step numbers too.
  const auto first = std::ranges::lower_bound(steps.samples, number - 0.01);
  const auto last = std::ranges::upper_bound(steps.samples, number + 0.01);
  if (first == last)
    throw recording.error(phrase("the recording ends before step {} of the check", number + 1));
  const double to_s = steps.time_of(last - steps.samples.begin() - 1);
  return {std::min(to_s, steps.time_of(first - steps.samples.begin()) + skip_s), to_s};
}

double CheckData::mean_in(std::string_view channel, Range span) const {
  return mean(recording.raw(channel).between(span.from, span.to));
}

}  // namespace pftlab
