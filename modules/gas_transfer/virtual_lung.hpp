#pragma once

#include <array>
#include "daq/virtual/patients.hpp"

namespace pftlab::gas_transfer {

/// Each as a share of the cylinder's.
struct TestGases {
  double co = 0;
  double tracer = 0;

  void blend(const TestGases& other, double share) {
    co += share * (other.co - co);
    tracer += share * (other.tracer - tracer);
  }
};

/// One of a lung's two well-stirred spaces, at one moment.
struct Space {
  double volume_L = 1;
  double flow_share = 0;
};
using Spaces = std::array<Space, 2>;

/// Spaces behind a tube, through which gas moves as through a row of cells.
class VirtualLung {
 public:
  /// `out_L` is negative for a breath in. `spaces` are as they were before it.
  void move(double out_L, double tube_L, Spaces spaces, const TestGases& outside);
  void take_up_co(double share) {
    for (TestGases& space : held_) space.co *= 1 - share;
  }
  const TestGases& at_opening() const { return tube_.front(); }

 private:
  std::array<TestGases, 20> tube_{};  ///< From the opening inwards.
  std::array<TestGases, 2> held_{};
};

/// The slow compartment fills less in a quick breath, and gives its gas late.
Spaces spaces_of(const virtual_lab::Physiology& body, double chest_L, bool breathes_out);
double conducting_airways_L(const virtual_lab::Physiology& body);
/// The CO that crosses in a minute, in mmol, for each kPa of it and each litre of the full lung.
double conductance_per_litre(const virtual_lab::Physiology& body);

}  // namespace pftlab::gas_transfer
