#include "calibration/rig_notes.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <map>

#include "calibration/check.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"
#include "modules/host/registry.hpp"

namespace pftlab {
namespace {

constexpr std::string_view kWiring = "wiring";
constexpr std::string_view kRewired = "rewired";

std::map<std::string, std::string> facts_in(const std::string& text) {
  std::map<std::string, std::string> facts;
  for (const std::string& fact : split(text, ";")) {
    const std::size_t colon = fact.find(": ");
    if (colon != std::string::npos) facts[fact.substr(0, colon)] = fact.substr(colon + 2);
  }
  return facts;
}

/// Its kind names the inputs, so that their checks fall due.
LogEntry rewiring(const std::string& name, const std::string& was, const std::string& is,
                  Inputs affects) {
  std::vector<std::string> names;
  for (const InputInfo& info : known_inputs()) {
    if (affects.has(info.input) || info.name == name) names.emplace_back(info.name);
  }
  return {.kind = fmt::format("{}: {}", kRewired, names.empty() ? name : joined(names)),
          .text = phrase("{} was {}, and is now {}.", name, was, is)};
}

bool names_signal(const LogEntry& entry, std::string_view name) {
  return entry.kind.starts_with(kRewired) &&
         std::ranges::count(split(entry.kind.substr(kRewired.size() + 1), ","), name) > 0;
}

}  // namespace

std::vector<LogEntry> wiring_changes(const QualityLog& log, const DeviceInfo& device) {
  if (device.wiring.empty()) return {};
  const auto last =
      std::ranges::find(log.entries.rbegin(), log.entries.rend(), kWiring, &LogEntry::kind);
  const bool is_first = last == log.entries.rend();
  auto before = facts_in(is_first ? "" : last->text.text());
  std::vector<LogEntry> entries;
  std::vector<std::string> all;
  for (const WiringFact& fact : device.wiring) {
    all.push_back(fact.name + ": " + fact.text);
    const auto known = before.extract(fact.name);
    const std::string was = known ? known.mapped() : "absent";
    if (!is_first && was != fact.text)
      entries.push_back(rewiring(fact.name, was, fact.text, fact.affects));
  }
  for (const auto& [name, was] : before) entries.push_back(rewiring(name, was, "absent", {}));
  if (is_first || !entries.empty())
    entries.push_back({.kind = std::string(kWiring), .text = Phrase::verbatim(joined(all, "; "))});
  return entries;
}

bool is_rewiring_of(const LogEntry& entry, Inputs inputs) {
  return std::ranges::any_of(known_inputs(), [&](const InputInfo& info) {
    return inputs.has(info.input) && names_signal(entry, info.name);
  });
}

bool lacks_watchdog(const DeviceInfo& device) {
  return device.outputs.without(device.falling_safe).has_any(airway_closers()) &&
         !device.outputs.has(Output::heartbeat);
}

const LogEntry* watchdog_waiver(const QualityLog& log) {
  const LogEntry* waiver = nullptr;
  for (const LogEntry& entry : log.entries) {
    if (entry.kind == kNoWatchdog) waiver = &entry;
    if (names_signal(entry, "heartbeat") || names_signal(entry, "shutter")) waiver = nullptr;
  }
  return waiver;
}

std::vector<Phrase> safety_notices(const QualityLog& log, const DeviceInfo& device) {
  std::vector<Phrase> notices;
  if (const LogEntry* waiver = watchdog_waiver(log); lacks_watchdog(device))
    notices.push_back(
        phrase("This rig has no watchdog: if the computer freezes, the shutter stays shut. {}",
               waiver == nullptr
                   ? "No test may shut it until an engineer accepts that in the logbook."
                   : phrase("{} accepted that on {}.",
                            waiver->operator_name.empty() ? "An engineer" : waiver->operator_name,
                            to_string(waiver->time).substr(0, 10))));
  if (device.has_circuit() && !device.outputs.has(Output::tap))
    notices.emplace_back(
        "The tap is turned by hand, so no interlock protects a patient on the circuit. Stay with "
        "them, and watch the bell and their breathing.");
  return notices;
}

std::vector<std::string> wired_signals(const QualityLog& log) {
  const auto last =
      std::ranges::find(log.entries.rbegin(), log.entries.rend(), kWiring, &LogEntry::kind);
  std::vector<std::string> names;
  for (const auto& fact : facts_in(last == log.entries.rend() ? "" : last->text.text()))
    names.push_back(fact.first);
  return names;
}

}  // namespace pftlab
