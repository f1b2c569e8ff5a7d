#include "apps/gui/administrator/preferences.hpp"

#include <QImageReader>
#include <QKeySequence>

#include "apps/gui/core/translation.hpp"
#include "apps/gui/technician/study_steps.hpp"
#include "apps/services/report/plot/plot_style.hpp"
#include "apps/services/station/lab_folder.hpp"
#include "apps/services/station/language.hpp"
#include "daq/backends/wired_rig.hpp"
#include "daq/recording/files.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {

namespace fs = std::filesystem;

QStringList store_wiring(const fs::path& folder, const QString& text) {
  const Wiring wiring = parse_wiring(wiring_file_in(folder), text.toStdString());
  write_whole_file(wiring_file_in(folder), text.toStdString());
  QStringList titles;
  for (const auto& test : Registry::installed().tests()) {
    if (procedure_on(wiring.info, *test)) titles << shown(test->info().title);
  }
  return titles;
}

Preferences::Preferences(Backstage& backstage) : backstage_(backstage) {
  connect(&backstage, &Backstage::settingsChanged, this, &Preferences::changed);
}

QStringList Preferences::languages() { return pftlab::languages(home_folder()); }
QStringList Preferences::languageNames() { return language_names(languages()); }

QStringList Preferences::references() { return to_qt(joined(References::ids(), " ")).split(' '); }
QStringList Preferences::schemes() { return to_qt(joined(scheme_ids(), " ")).split(' '); }

void Preferences::set(const QString& name, const decltype(SettingChange::value)& value) {
  const SettingChange change{name.section('.', 0, 0).toStdString(),
                             name.section('.', 1).toStdString(), value};
  const bool personal = change.table == "screen" && change.name != "lock_minutes";
  const auto job = [this, change, personal](Records& records) -> Reply {
    Settings settings;
    const auto write = [&] { settings = change_settings(records.folder, {change}); };
    if (personal) {
      write();
    } else {
      records.session.act(Action::maintain, "settings",
                          [&](Database& /*database*/, AuditEntry& entry) {
                            entry.detail = "changed " + change.table + "." + change.name;
                            write();
                          });
    }
    return [this, settings] {
      backstage_.settings = settings;
      emit backstage_.settingsChanged();
    };
  };
  backstage_.records(job, [this](const Cause& cause) {
    emit backstage_.failed(tr("Not changed: %1").arg(sentence(cause.without_place)));
    emit changed();
  });
}

void Preferences::setText(const QString& name, const QString& value) {
  const QString text = value.trimmed();
  if (name == "report.logo" && !text.isEmpty() && !QImageReader(text).canRead())
    return emit backstage_.failed(tr("%1 is not a PNG or JPEG picture.").arg(text));
  if (name == "screen.foot_switch" && !text.isEmpty() && QKeySequence(text).toString().isEmpty())
    return emit backstage_.failed(tr("%1 is not the name of a key, such as F8.").arg(text));
  set(name, text.toStdString());
}

void Preferences::setNumber(const QString& name, const QString& typed) {
  if (const auto value = parse_number(typed.toStdString()))
    set(name, *value);
  else
    emit backstage_.failed(tr("%1 is not a number.").arg(typed));
}

QVariantMap Preferences::exchange() const {
  const ExchangeSettings& settings = backstage_.settings.exchange;
  QVariantMap texts{{"orders", to_qt(settings.orders)},
                    {"sender", to_qt(settings.sender)},
                    {"receiver", to_qt(settings.receiver)},
                    {"facility", to_qt(settings.facility)},
                    {"certificate", to_qt(settings.tls.certificate)},
                    {"key", to_qt(settings.tls.key)},
                    {"authority", to_qt(settings.tls.authority)}};
  for (const auto& [name, address] : settings.destinations) texts[to_qt(name)] = to_qt(address);
  if (settings.listening)
    texts["listen"] = to_qt(fmt::format("{}{}:{}", settings.listening->is_tls ? "tls://" : "",
                                        settings.listening->address, settings.listening->port));
  return texts;
}

void Preferences::setFlag(const QString& name, bool value) { set(name, value); }

QString Preferences::language() const {
  return screen().language.empty() ? system_language() : to_qt(screen().language);
}

QStringList Preferences::exampleRigs() {
  QStringList texts;
  for (const char* file : {"wiring.toml", "rigs/spirometer.toml", "rigs/manual-helium.toml"})
    texts << to_qt(TextLines::open(installation_folder() / "share/pftlab/docs" / file).rest());
  return texts;
}

void Preferences::readWiring() {
  backstage_.aside([this, own = wiring_file_in(home_folder())]() -> Reply {
    const fs::path file =
        fs::exists(own) ? own : installation_folder() / "share/pftlab/wiring.toml";
    return [this, text = TextLines::open(file).rest(), boards = find_boards()] {
      QStringList lines;
      for (const FoundBoard& found : boards) lines << shown(found.description);
      wiring_ = to_qt(text);
      boards_ = boards.empty() ? tr("No board was found.") : lines.join("\n");
      emit wiringChanged();
    };
  });
}

void Preferences::saveWiring(const QString& text) {
  backstage_.records([this, text](Records& records) -> Reply {
    QStringList tests;
    records.session.act(Action::wire, "", [&](Database& /*database*/, AuditEntry& entry) {
      tests = store_wiring(records.folder, text);
      entry.detail = text.toStdString();
    });
    return [this, tests] {
      backstage_.open_station();
      wiring_draft_.clear();
      readWiring();
      emit backstage_.told(tr("The wiring is saved. It allows: %1.").arg(tests.join(", ")));
    };
  });
}

}  // namespace pftlab
