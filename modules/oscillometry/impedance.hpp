#pragma once

#include <complex>
#include <vector>
#include "daq/recording/recording.hpp"
#include "models/signal/values.hpp"

namespace pftlab::oscillometry {

using Complex = std::complex<double>;

/// The pressure and the flow of one tone, moment by moment.
struct ToneCourse {
  double hertz = 0;
  std::vector<Complex> pressure;
  std::vector<Complex> inflow;
};

/// A recording parted into the breathing and the loudspeaker's waves.
class Oscillations {
 public:
  static constexpr double kMoment_s = 0.05;

  /// Throws InputError for tones that cannot give R5 and R19.
  explicit Oscillations(const Recording& recording);

  std::size_t moments() const { return breathing_.size(); }
  const std::vector<double>& tones_Hz() const { return tones_Hz_; }
  /// The flow without the waves, outward, with one sample for each moment.
  const Signal& breathing() const { return breathing_; }
  /// The largest swing of the fast part of the flow, in each moment.
  const Signal& flutter() const { return flutter_; }

  /// Of the lung, in a window that is just long enough to tell this tone from its neighbours.
  Complex impedance(std::size_t tone, std::size_t moment) const;
  double pressure_kPa(std::size_t tone, std::size_t moment) const {
    return std::abs(courses_[tone].pressure[moment]);
  }
  /// The size of the impedance around 19 Hz, which breathing disturbs least. It follows quickly.
  const Signal& midband() const { return midband_; }

 private:
  std::vector<double> tones_Hz_;
  double filter_kPa_s_L_;
  Signal breathing_;
  Signal flutter_;
  Signal midband_;
  std::vector<ToneCourse> courses_;
};

/// The impedance at each tone, and what is read off it.
struct Spectrum {
  std::vector<double> tones_Hz;
  std::vector<Complex> impedances;

  /// It runs straight from tone to tone.
  Complex at(double hertz) const;
  /// R5, X5, R19, R5_R19, AX, and Fres if the reactance reaches zero.
  Values indices() const;

  void store(Values& marks) const;
  static Spectrum from(const Values& marks);
};

}  // namespace pftlab::oscillometry
