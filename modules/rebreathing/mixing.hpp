#pragma once

#include "daq/recording/recording.hpp"

namespace pftlab::rebreathing {

/// The bag and the lung at the switch.
struct Start {
  double bag_L = 0;  ///< At BTPS.
  double bag_n2_pct = 0;
  double alveolar_n2_pct = 0;
  std::optional<double> bag_helium_pct;
  double dead_space_L = 0;
};

/// The gas that the bag and the lung end with.
struct Mixed {
  double n2_pct = 0;
  std::optional<double> helium_pct;
  double unrest_pct = 0;        ///< How far nitrogen still moved while it was read.
  std::optional<Range> read_s;  ///< Nothing for typed readings.
};

Start read_start(const Recording& recording);
/// Nothing if the recording never holds a mixture of the two gases.
std::optional<Mixed> read_mixed(const Recording& recording, const Start& start);

/// Nitrogen may move by this many points while it is read. pftlab's own limit.
constexpr double kSettled_pct = 1;

}  // namespace pftlab::rebreathing
