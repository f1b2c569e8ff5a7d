#pragma once

#include "models/instruments/quality_records.hpp"
#include "modules/api/check.hpp"
#include "modules/host/procedure_run.hpp"
#include "modules/host/registry.hpp"

namespace pftlab {

/// The common ones and those of the plugins, in the order in which they are done.
const std::vector<Check>& all_checks();
/// Null for one whose plugin is gone. Its records stay in the logbook.
const Check* known_check(std::string_view id);
std::string_view check_title(std::string_view id);
/// Throws InputError, naming those that there are.
const Check& find_check(std::string_view id);
/// Whether the device has what the check needs, and something that it guards.
bool applies_to(const Check& check, const DeviceInfo& device);

bool can_run(const Check& check, bool calibrate, const DeviceInfo& device);
/// The calibrations that may mend what this record failed on.
std::vector<const Check*> remedies_for(const CheckRecord& record, const DeviceInfo& device);
/// Whether it is a calibration that puts the trials before it in doubt.
bool moved_far(const CheckRecord& record);

/// The entry by which an engineer accepts a shutter that no watchdog covers.
constexpr std::string_view kNoWatchdog = "no-watchdog";

/// Whether the check with this id is the calibration that `verification` verifies.
bool sets_gains_of(std::string_view id, const Check& verification);
/// The kinds of logbook entry that an engineer may make.
std::vector<std::string> event_kinds();

/// A calibration is judged by the gains that it finds, a verification by those in force.
CheckRecord judge_check(const Check& check, const CheckData& data, bool calibrate);

/// From the calibrations that passed, the latest of each.
Gains gains_in_force(const QualityLog& log);

}  // namespace pftlab
