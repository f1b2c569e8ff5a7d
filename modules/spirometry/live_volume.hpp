#pragma once

#include "modules/api/live.hpp"
#include "modules/spirometry/facts.hpp"
#include "modules/toolkit/spirogram.hpp"

namespace pftlab::spirometry {

/// Breathing at BTPS while it is recorded, by the factors with which it will be judged.
class LiveVolume {
 public:
  void follow(const Live& live) {
    if (!factors_ && live.recording.text(fact::kConditions)) factors_ = factors_in(live.recording);
    litres_ += at_btps(live.volume_L - last_L_.value_or(live.volume_L));
    last_L_ = live.volume_L;
  }

  double litres() const { return litres_; }
  /// Of a flow, or of a change in volume.
  double at_btps(double measured) const {
    const BtpsFactors factors = factors_.value_or(BtpsFactors());
    return measured * (measured > 0 ? factors.expiration : factors.inspiration);
  }

 private:
  static BtpsFactors factors_in(const Recording& recording) {
    try {
      return btps_factors(recording);
    } catch (const InputError&) {
      return {};  // The analysis names the fault, and the curve must still be drawn.
    }
  }

  std::optional<BtpsFactors> factors_;
  std::optional<double> last_L_;
  double litres_ = 0;
};

}  // namespace pftlab::spirometry
