#pragma once

#include "modules/spirometry/blow.hpp"

namespace pftlab::spirometry {

/// A recording made ready to measure.
struct ForcedCurve {
  Spirogram spirogram;
  std::optional<Blow> blow;
  bool zero_was_corrected = false;
  double found_end_s = 0;  ///< Of the blow, before any reader moved it.
  bool is_quiet = false;   ///< The blow is only a breath out.
};

// The keys by which a reader moves time zero from where it was found, and sets the end after it.

/// Throws InputError for a curve that is upside down, or too large to be in litres.
ForcedCurve read_forced_curve(const Recording& recording, const Rules& rules);

/// The blow's indices, findings and verdicts, as if it stood alone.
Trial analyse_blow(const ForcedCurve& curve, const Recording& recording, const Rules& rules,
                   const Subject& subject);

}  // namespace pftlab::spirometry
