#pragma once

#include "apps/services/exchange/exchange_settings.hpp"
#include "apps/services/report/report.hpp"
#include "db/backup/schedule.hpp"
#include "db/store/database.hpp"

namespace pftlab {

struct ScreenSettings {
  std::string theme = "light";
  std::string language;  ///< Such as `de`; the system's if empty.
  double lock_minutes = 10;
  std::string foot_switch = "F8";  ///< The key that it sends.
  bool sound = true;
  std::string printer;
};

/// What settings.toml in a lab's folder holds. docs/records.md lists it.
struct Settings {
  std::string postgres;
  std::chrono::seconds backup_every = std::chrono::hours(24);
  BackupPlaces backups;
  Letterhead letterhead;
  ScreenSettings screen;
  ExchangeSettings exchange;
  std::string reference;  ///< Empty for the first that there is, as is `scheme`.
  std::string scheme;
  std::filesystem::path equations;  ///< The lab's own, if any.
  /// The lab's units and limits for its tests. Every new recording gets those that it lacks.
  std::vector<Key> test_keys;
  Directory directory{};
  std::string report_language;  ///< The screen's if empty.
  std::string layout;           ///< Of the reports that are signed. The full one if empty.

  /// As `reading_from` takes them. Throws InputError if the lab's own equations cannot be read.
  std::vector<Key> rules() const;

  /// An absent file gives the defaults.
  static Settings read(const std::filesystem::path& folder);
};

struct SettingChange {
  std::string table;
  std::string name;
  std::variant<std::string, double, bool> value;
};

/// Rewrites these lines alone, so that the lab's comments stay. Throws InputError, and changes
/// nothing, if the result would be refused.
Settings change_settings(const std::filesystem::path& folder,
                         const std::vector<SettingChange>& changes);

StoreAddress store_address(const std::filesystem::path& folder, bool simulated);

}  // namespace pftlab
