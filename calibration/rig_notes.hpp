#pragma once

#include "daq/device/device.hpp"
#include "models/instruments/quality_records.hpp"

namespace pftlab {

// What the logbook knows of the rig itself.

/// The entries that bring the logbook up to date with the wiring: none if nothing has changed.
std::vector<LogEntry> wiring_changes(const QualityLog& log, const DeviceInfo& device);
/// Whether this entry tells of a change that bears on one of these inputs.
bool is_rewiring_of(const LogEntry& entry, Inputs inputs);

/// It can shut the airway, and nothing would open it if the computer froze.
bool lacks_watchdog(const DeviceInfo& device);
/// The engineer's acceptance of that. It lapses when the outputs are rewired.
const LogEntry* watchdog_waiver(const QualityLog& log);

/// What its users should know of this rig's safety.
std::vector<Phrase> safety_notices(const QualityLog& log, const DeviceInfo& device);

/// The names in the wiring, as the logbook last saw it.
std::vector<std::string> wired_signals(const QualityLog& log);

}  // namespace pftlab
