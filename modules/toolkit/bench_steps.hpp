#pragma once

#include "models/physiology/gas_volume.hpp"
#include "models/words/errors.hpp"
#include "modules/api/check.hpp"

namespace pftlab::checks {

// What calibrations and checks are made of.

constexpr std::string_view kOwnLimit = "pftlab's own limit";

/// A procedure without a patient, recorded from `first`, with the steps numbered.
Procedure on_the_bench(Procedure preparation, Inputs recorded, const std::vector<Step>& steps);
Step instruct(Phrase text, Prompt prompt = {});
Step hold(Phrase text, double seconds, Prompt prompt = {});
Step ask(std::string key, Phrase text, Range plausible, Prompt prompt = {});
Figure within(Phrase name, double value, std::string unit, double limit, std::string_view clause);

/// Has `analysers` read room air and then a test gas, after the `questions` about that gas.
Procedure with_two_gases(Inputs analysers, std::vector<Step> questions);
double in_air(const CheckData& data, const char* channel);
double in_gas(const CheckData& data, const char* channel);

// For a spirometer's bell.
constexpr float kSyringe_L = 3;
Step inject(float litres);
/// On the operator's word, where the bell has no channel.
Step inject(const DeviceInfo& device, float litres);
Step rest();
/// Recorded at 20 Hz, which is enough for a bell or a slow analyser.
Procedure thinned(Procedure procedure);
SaturatedVolume bell_at(const CheckData& data, std::size_t step);
/// Room air swells in a warm, wet bell.
GasConversion<GasState::ambient, GasState::saturated> room_to_bell(const CheckData& data);

}  // namespace pftlab::checks
