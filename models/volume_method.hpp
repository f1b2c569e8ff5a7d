#pragma once

namespace pftlab {

/// How a TLC was measured, from the method that finds most of the lung to the one that finds least.
enum class VolumeMethod { plethysmography, dilution, single_breath };

}  // namespace pftlab
