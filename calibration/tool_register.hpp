#pragma once

#include <optional>
#include <string>
#include <vector>
#include "calibration/check.hpp"

namespace pftlab {

/// A syringe, a cylinder or a flask, as its certificate describes it.
struct Tool {
  std::string serial;
  std::vector<Key> certified;
  std::optional<Date> expires;

  bool has_expired(Date today) const { return expires && *expires < today; }
};

/// The values that this device's checks would otherwise ask for, with the syringe's volume first.
std::vector<Question> certified_values(const DeviceInfo& device);

/// Those that are in use, the latest first. The register is kept in the logbook.
std::vector<Tool> registered_tools(const QualityLog& log);
/// It replaces one with the same number. Throws InputError for a value that no check would take.
LogEntry registration_of(const Tool& tool, const DeviceInfo& device);
/// Throws InputError unless it is in use.
LogEntry retirement_of(const std::string& serial, const QualityLog& log);

/// The tools that give the values which `procedure` needs. One whose number is `preferred` comes
/// before the latest that has not expired.
std::vector<Tool> tools_for(const Check& check, const Procedure& procedure, const QualityLog& log,
                            Date today, std::string_view preferred = {});

/// Names each tool that has expired.
std::vector<Phrase> expiry_notices(std::span<const Tool> tools, Date today);

/// Its values, by their labels.
Phrase certified_words(const Tool& tool, const DeviceInfo& device);
/// An entry's text for a screen, which leaves a tool's values to the register.
Phrase words_of_entry(const LogEntry& entry);

}  // namespace pftlab
