#pragma once

#include <optional>
#include <string>
#include <vector>

#include "models/signal/range.hpp"
#include "models/signal/signal.hpp"
#include "models/study/facts.hpp"
#include "models/study/subject.hpp"

namespace pftlab {

struct Channel {
  std::string name;  ///< The quantity and its unit, such as `flow_L_s`.
  Signal signal;
};

/// A file of typed readings has keys and no samples. It gets this one channel, of two zeros.
constexpr std::string_view kTypedChannel = "typed";
/// With a name after it: how often the operator has pressed that key.
constexpr std::string_view kTallyChannel = "tally_";

/// Raw samples, with all that was known when they were taken. Channels are found whatever their
/// letter case.
struct Recording : Facts {
  std::vector<Channel> channels;  ///< All of one length and period.
  double start_s = 0;             ///< The file's time of the first sample.
  std::vector<Phrase> notices;    ///< What the reader assumed or mended.

  bool has(std::string_view channel) const;
  /// As recorded.
  const Signal& raw(std::string_view channel) const;
  /// With its stated delay undone: `flow_delay_s` for `flow_L_s`.
  Signal signal(std::string_view channel) const;
  void set_channel(std::string_view name, Signal signal);
};

}  // namespace pftlab
