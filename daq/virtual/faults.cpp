#include "daq/virtual/faults.hpp"

#include "daq/virtual/instrument.hpp"
#include "models/words/errors.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab::virtual_lab {
namespace {

using Spoil = void (*)(Faults&);

void drift_for_a_week(Faults& faults) {
  faults.flow_gain = 1.04;
  faults.thermometer_error_C = 1;
  faults.drift[Input::volume] = {0.045};
  faults.drift[Input::mouth] = {0.03};
  faults.drift[Input::o2] = {0.03};
  faults.drift[Input::co2] = {0.06, 0.08};
  faults.drift[Input::room_temperature] = {0, -1.2};
  faults.drift[Input::sensor_temperature] = {0, 0.8};
  faults.drift[Input::barometer] = {0, 1.5};
  faults.drift[Input::humidity] = {0, 3};
  faults.drift[Input::circulation] = {-0.02};
}

constexpr auto kNamed = std::to_array<std::pair<std::string_view, Spoil>>({
    {"gain-error", [](Faults& faults) { faults.flow_gain = 1.05; }},
    {"fouled-screen", [](Faults& faults) { faults.screen_fouling = 0.012; }},
    {"circuit-leak", [](Faults& faults) { faults.circuit_leak_L_min = 0.15; }},
    {"slow-clock", [](Faults& faults) { faults.clock_rate = 0.98; }},
    {"syringe-leak", [](Faults& faults) { faults.syringe_leak_L_min = 0.1; }},
    {"warm-thermometer", [](Faults& faults) { faults.thermometer_error_C = 1.5; }},
    {"no-oxygen", [](Faults& faults) { faults.no_oxygen = true; }},
    {"spent-absorber", [](Faults& faults) { faults.absorber_spent = true; }},
    {"stopped-blower", [](Faults& faults) { faults.blower_stopped = true; }},
    {"stuck-flow", [](Faults& faults) { faults.stuck.set(Input::flow); }},
    {"overrun", [](Faults& faults) { faults.overrun = true; }},
    {"unplugged", [](Faults& faults) { faults.unplugged = true; }},
    {"o2-drift", [](Faults& faults) { faults.drift[Input::o2] = {0.03, 0.3}; }},
    {"co2-drift", [](Faults& faults) { faults.drift[Input::co2] = {0.08, 0.15}; }},
    {"bell-gain", [](Faults& faults) { faults.drift[Input::volume] = {0.06}; }},
    {"barometer-drift", [](Faults& faults) { faults.drift[Input::barometer] = {0, 2}; }},
    {"week-of-drift", drift_for_a_week},
});

}  // namespace

void Faults::add(std::string_view name) {
  for (const std::string& known : fault_names()) {
    if (!same_name(known, name)) continue;
    const auto* common =
        std::ranges::find(kNamed, known, &std::pair<std::string_view, Spoil>::first);
    if (common != kNamed.end()) common->second(*this);
    for (const InstrumentInfo& instrument : added_instruments()) {
      if (instrument.spoil != nullptr) instrument.spoil(known, *this);
    }
    return of_instruments.push_back(known);
  }
  throw InputError(phrase("{} is not a fault; use {}", excerpt(name), joined(fault_names())));
}

std::vector<std::string> fault_names() {
  std::vector<std::string> names;
  names.reserve(kNamed.size());
  for (const auto& entry : kNamed) names.emplace_back(entry.first);
  for (const InstrumentInfo& instrument : added_instruments())
    names.insert(names.end(), instrument.faults.begin(), instrument.faults.end());
  return names;
}

}  // namespace pftlab::virtual_lab
