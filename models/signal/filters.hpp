#pragma once

#include "models/signal/signal.hpp"

namespace pftlab {

/// The running integral by the trapezoid rule, starting at 0.
Signal integrated(const Signal& signal);

/// The slope of a least-squares parabola through `half_width` samples on each side (Lanczos; ATS
/// 1987, appendix B). The window narrows at the ends.
Signal differentiated(const Signal& signal, std::size_t half_width = 1);

/// The narrowest half-width at which `differentiated` leaves no more than `tolerated` noise.
std::size_t half_width_for_noise(const Signal& signal, double tolerated, double longest_s);

/// A centred moving mean, so without delay. The window narrows at the ends.
Signal smoothed(const Signal& signal, double window_s);

/// Undoes a channel's lag. A negative `delay_s` undoes a lead.
Signal advanced(const Signal& signal, double delay_s);

/// At another period: interpolated, and first averaged if samples are dropped.
Signal resampled(const Signal& signal, double period_s);

/// Samples taken at rising, uneven `times_s`, interpolated onto an even grid from the first.
Signal resampled(Samples times_s, Samples values, double period_s);

/// The standard deviation of white noise on a smooth signal, from a spread of third differences.
double noise_level(const Signal& signal);

}  // namespace pftlab
