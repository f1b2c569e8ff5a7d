#pragma once

#include "modules/nitrogen/washout.hpp"
#include "modules/toolkit/faults.hpp"

namespace pftlab::nitrogen {

constexpr Fault kAirInSupply{
    "air_in_supply", Status::rejected,
    "Air came with the oxygen: check the supply's flow, its tubing and its valve."};

struct Spoiling {
  const Fault* fault = nullptr;
  double time_s = 0;
};

/// The first air in the supply or leak among the breaths of oxygen from `from` to `to`. It also
/// serves a washout that is still running.
std::optional<Spoiling> find_spoiling(const Washout& run, std::size_t from, std::size_t to);

/// One inwards stops N2 short of its target, and one outwards loses part of every breath.
std::optional<Spoiling> find_steady_leak(const Washout& run);

}  // namespace pftlab::nitrogen
