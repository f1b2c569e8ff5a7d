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
/// For a value on a tool's certificate. `label` names it in the register, with its unit.
Step ask_certificate(std::string key, Phrase label, Phrase text, Range plausible);
Step aiming(Step step, Aims aims);
/// An input's reading beside its target.
Aim aim_at(const Live& live, Input input, std::optional<double> target, double tolerance);
std::optional<double> stated(const Live& live, std::string_view key);
Figure within(Phrase name, double value, std::string unit, double limit, std::string_view clause);

/// The error of a reading, in its own unit.
Figure against(Phrase name, double read, double target, const std::string& unit, double limit,
               std::string_view clause);

/// A gas analyser, and how near the truth it must read.
struct Analyser {
  Input input = Input::o2;
  double in_air_pct = 0;
  std::string gas_key;  ///< Of the question about the test gas.
  std::string gas_question;
  Range gas_pct;
  std::string unit;
  double air_limit = 0;
  double gas_limit = 0;
  std::string_view clause = kOwnLimit;

  Step question() const;
  Aim aim(const Live& live, bool is_in_air) const;
};

/// Has them read room air and then a test gas, after the questions about that gas.
Procedure with_two_gases(const DeviceInfo& device, const std::vector<Analyser>& analysers);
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
