#pragma once

#include <optional>
#include <vector>
#include "models/signal/signal.hpp"

namespace pftlab::walk {

/// A pulse oximeter's readings, one for each second, with those that cannot be trusted taken out.
class Oximetry {
 public:
  /// `pulse` may be null. Whatever no person can have counts as no reading.
  Oximetry(const Signal& saturation, const Signal* pulse);

  /// Nothing with under five good seconds.
  std::optional<double> usual_pct(Range span_s) const;
  /// The lowest that lasted five seconds, and when.
  std::optional<std::pair<double, double>> lowest_pct(Range span_s) const;
  std::optional<double> usual_pulse(Range span_s) const;
  std::optional<double> highest_pulse(Range span_s) const;
  double good_share(Range span_s) const;

  std::size_t seconds() const { return saturation_.size(); }
  bool is_good(std::size_t second) const { return is_good_[second]; }
  double saturation(std::size_t second) const { return saturation_[second]; }
  /// 0 without a pulse channel.
  double pulse(std::size_t second) const { return pulse_[second]; }

 private:
  void drop_jumps();
  void drop_short_dips();
  std::vector<double> good(const std::vector<double>& values, Range span_s) const;

  std::vector<double> saturation_;
  std::vector<double> pulse_;
  std::vector<bool> is_good_;
};

}  // namespace pftlab::walk
