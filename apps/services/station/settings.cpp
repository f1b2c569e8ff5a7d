#include "apps/services/station/settings.hpp"

#include <fmt/core.h>
#include <QDir>
#include <cmath>

#include "apps/services/station/lab_folder.hpp"
#include "apps/services/tables/equation_file.hpp"
#include "daq/recording/files.hpp"
#include "daq/recording/text/toml_file.hpp"
#include "models/study/facts.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

namespace fs = std::filesystem;

std::string text_in(const fs::path& folder) {
  const fs::path path = settings_file_in(folder);
  return fs::exists(path) ? TextLines::open(path).rest(limits::kSettingsBytes) : "";
}

ScreenSettings screen_in(const TomlTable& table) {
  table.allow_only({"theme", "language", "lock_minutes", "foot_switch", "sound", "printer"});
  const ScreenSettings usual;
  ScreenSettings screen{table.text("theme").value_or(usual.theme),
                        table.text("language").value_or(""),
                        table.number("lock_minutes", {0.01, 480}).value_or(usual.lock_minutes),
                        table.text("foot_switch").value_or(usual.foot_switch),
                        table.flag("sound", usual.sound),
                        table.text("printer").value_or("")};
  if (screen.theme != "light" && screen.theme != "dark")
    throw table.error("theme", "must be light or dark");
  return screen;
}

std::string one_of(const TomlTable& table, std::string_view name,
                   const std::vector<std::string>& ids) {
  const std::string chosen = table.text(name).value_or("");
  const auto found =
      std::ranges::find_if(ids, [&](const std::string& id) { return same_name(id, chosen); });
  if (!chosen.empty() && found == ids.end())
    throw table.error(name, phrase("must be one of {}", joined(ids)));
  return chosen.empty() ? "" : *found;
}

std::vector<Key> test_keys_in(const TomlTable& table) {
  std::vector<Key> keys;
  for (const std::string& name : table.names()) {
    if (!Registry::installed().is_dosing_setting(name) &&
        std::ranges::none_of(Registry::installed().tests(),
                             [&](const auto& test) { return is_among(name, test->info().facts); }))
      throw table.error(name, "is not a key that any installed test reads");
    keys.push_back({name, table.required_text(name)});
  }
  return keys;
}

/// The same from wherever the program is started.
fs::path whole_path(const fs::path& folder, const std::string& text) {
  if (text.empty()) return {};
  const bool is_in_home = text == "~" || text.starts_with("~/");
  return fs::absolute(is_in_home ? fs::path(QDir::homePath().toStdString() + text.substr(1))
                                 : folder / text)
      .lexically_normal();
}

BackupPlaces backup_places_in(const TomlTable& store, const fs::path& folder) {
  const std::string given = store.text("backup_folder").value_or("");
  if (given.starts_with('~') && given.size() > 1 && given[1] != '/')
    throw store.error("backup_folder", "must be a folder's whole path");
  BackupPlaces places{whole_path(folder, "backups"), whole_path(folder, given)};
  if (places.elsewhere / "" == places.local / "") places.elsewhere.clear();
  return places;
}

Directory directory_in(const TomlTable& table, const fs::path& folder) {
  table.allow_only({"url", "user", "authority"});
  Directory directory{table.text("url").value_or(""), table.text("user").value_or(""),
                      whole_path(folder, table.text("authority").value_or(""))};
  if (directory.url.empty()) return {};
  if (!directory.url.starts_with("ldaps://") && !directory.url.starts_with("ldap://"))
    throw table.error("url", "must begin with ldaps:// or ldap://");
  if (directory.user.find("{}") == std::string::npos)
    throw table.error(table.has("user") ? "user" : "url",
                      phrase("needs a user with {} in place of the login", std::string("{}")));
  return directory;
}

ExchangeSettings exchange_in(const TomlTable& table, const fs::path& folder) {
  ExchangeSettings exchange = ExchangeSettings::from(table);
  for (std::string* file : {&exchange.tls.certificate, &exchange.tls.key, &exchange.tls.authority})
    *file = whole_path(folder, *file);
  return exchange;
}

Settings parse(const fs::path& folder, const std::string& text) {
  const TomlTable all = TomlTable::parse(settings_file_in(folder), text);
  all.allow_only(
      {"store", "report", "schedule", "screen", "exchange", "reading", "tests", "directory"});
  const TomlTable reading = all.table("reading");
  reading.allow_only({"reference", "scheme", "equations"});
  const std::string own = reading.text("equations").value_or("");
  const TomlTable store = all.table("store");
  store.allow_only({"postgres", "backup_hours", "backup_folder"});
  const TomlTable report = all.table("report");
  report.allow_only({"lab", "logo", "letter", "cmh2o", "language", "layout"});
  return {store.text("postgres").value_or(""),
          std::chrono::seconds(static_cast<long>(
              std::ceil(3600 * store.number("backup_hours", {0, 24 * 366}).value_or(24)))),
          backup_places_in(store, folder),
          {report.text("lab").value_or(""), report.text("logo").value_or(""), report.flag("letter"),
           report.flag("cmh2o")},
          screen_in(all.table("screen")),
          exchange_in(all.table("exchange"), folder),
          one_of(reading, "reference", References::ids()),
          one_of(reading, "scheme", scheme_ids()),
          own.empty() ? fs::path() : folder / own,
          test_keys_in(all.table("tests")),
          directory_in(all.table("directory"), folder),
          report.text("language").value_or(""),
          report.text("layout").value_or("")};
}

std::string literal(const SettingChange& change) {
  if (const auto* text = std::get_if<std::string>(&change.value)) return toml_string(*text);
  if (const auto* flag = std::get_if<bool>(&change.value)) return *flag ? "true" : "false";
  return fmt::format("{}", std::get<double>(change.value));
}

std::string with_change(const std::string& text, const SettingChange& change) {
  const std::string heading = "[" + change.table + "]";
  const std::string setting = change.name + " = " + literal(change) + "\n";
  std::string result;
  std::optional<std::size_t> table_start;
  bool inside = false;
  bool replaced = false;
  for (TextLines lines = TextLines::from_text("", text); lines.next();) {
    const std::string_view line = trimmed(lines.line());
    if (line.starts_with('[')) inside = line.starts_with(heading);
    const bool is_it = inside && trimmed(line.substr(0, line.find('='))) == change.name;
    result += is_it ? setting : std::string(lines.line()) + "\n";
    replaced = replaced || is_it;
    if (inside && !table_start) table_start = result.size();
  }
  if (replaced) return result;
  return table_start ? result.insert(*table_start, setting)
                     : result + (result.empty() ? "" : "\n") + heading + "\n" + setting;
}

}  // namespace

Settings Settings::read(const fs::path& folder) { return parse(folder, text_in(folder)); }

std::vector<Key> Settings::rules() const {
  const std::string own =
      equations.empty() ? "" : TextLines::open(equations).rest(limits::kSettingsBytes);
  if (!equations.empty()) parse_equations(equations, own);
  return {fact::kReference(reference), fact::kScheme(scheme), fact::kOwnEquations(own)};
}

Settings change_settings(const fs::path& folder, const std::vector<SettingChange>& changes) {
  std::string text = text_in(folder);
  for (const SettingChange& change : changes) text = with_change(text, change);
  Settings settings = parse(folder, text);
  if (std::ranges::count(changes, "reading", &SettingChange::table) > 0) settings.rules();
  write_whole_file(settings_file_in(folder), text);
  return settings;
}

StoreAddress store_address(const fs::path& folder, bool simulated) {
  if (simulated) return {store_file_in(folder, true), true};
  const Settings settings = Settings::read(folder);
  return {store_file_in(folder, false), false, settings.postgres, settings.directory};
}

}  // namespace pftlab
