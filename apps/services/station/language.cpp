#include "apps/services/station/language.hpp"

#include <QDir>
#include <QLibraryInfo>
#include <QLocale>
#include <QProcess>
#include <QTemporaryDir>

#include <QDate>
#include <QRegularExpression>
#include "apps/services/station/lab_folder.hpp"
#include "daq/recording/files.hpp"
#include "daq/recording/text/toml_file.hpp"
#include "models/words/errors.hpp"
#include "models/words/parse.hpp"
#include "modules/host/registry.hpp"

namespace pftlab {
namespace {

QList<QDir> translation_folders(const std::filesystem::path& home) {
  return {QDir(home / "translations"), QDir(installation_folder() / "share/pftlab/translations")};
}

/// So that a file can be used just as the translator saved it.
void release(const QString& ts_file, const QString& qm_file) {
  QProcess tool;
  tool.start(QLibraryInfo::path(QLibraryInfo::BinariesPath) + "/lrelease",
             {"-silent", "-nounfinished", ts_file, "-qm", qm_file});
  if (!tool.waitForStarted())
    throw InputError(ts_file.toStdString(), 0, "needs Qt's lrelease; install qt6-l10n-tools");
  if (!tool.waitForFinished() || tool.exitCode() != 0)
    throw InputError(ts_file.toStdString(), 0,
                     tool.readAllStandardError().simplified().toStdString());
}

/// A shipped catalogue has one translation for each text, wherever it stands.
class Catalogue : public QTranslator {
 public:
  QString translate(const char* context, const char* source, const char* comment,
                    int count) const override {
    const QString own = QTranslator::translate(context, source, comment, count);
    return own.isEmpty() ? QTranslator::translate("", source, nullptr, count) : own;
  }
};

QStringList languages_named(const std::filesystem::path& home, const QString& prefix) {
  QStringList found;
  for (const QDir& folder : translation_folders(home)) {
    for (const QString& name : folder.entryList({prefix + "_*.ts", prefix + "_*.qm"}))
      found << name.section('_', 1).chopped(3);
  }
  return found;
}

std::shared_ptr<QTranslator> load_catalogue(const std::filesystem::path& home,
                                            const QString& name) {
  for (const QDir& folder : translation_folders(home)) {
    std::optional<QTemporaryDir> scratch;
    QString file = folder.filePath(name + ".qm");
    if (const QString source = folder.filePath(name + ".ts"); QFile::exists(source))
      release(source, file = scratch.emplace().filePath("released.qm"));
    if (!QFile::exists(file)) continue;

    auto catalogue = std::make_shared<Catalogue>();
    if (!catalogue->load(file)) throw InputError(file.toStdString(), 0, "is not a translation");
    return catalogue;
  }
  return nullptr;
}

/// Data that is wholly numbers with their units, or dates with their times. A name or a comment
/// that merely holds one stays as it was typed.
std::string in_form_of(const QLocale& locale, const std::string& data) {
  static const QString one =
      R"((?:\d{4}-\d\d-\d\d(?:,? \d\d:\d\d(?::\d\d)?(?: \S+)?)?|[-+−±]?\d+(?:\.\d+)?(?: \S+)?))";
  static const QRegularExpression figures("^" + one + "(?:, " + one + ")*$");
  static const QRegularExpression date(R"(\d{4}-\d\d-\d\d)");
  static const QRegularExpression point(R"((?<=\d)\.(?=\d))");
  if (data.empty() || data.find_first_of(".-") == std::string::npos) return data;
  QString text = QString::fromStdString(data);
  if (!text.contains(figures)) return data;

  text.replace(point, locale.decimalPoint());
  const QString format =
      locale.dateFormat(QLocale::ShortFormat).replace(QRegularExpression("y+"), "yyyy");
  for (auto found = date.globalMatch(text); found.hasNext();) {
    const QString written = found.next().captured();
    if (const QDate day = QDate::fromString(written, Qt::ISODate); day.isValid())
      text.replace(written, locale.toString(day, format));
  }
  return text.toStdString();
}

}  // namespace

QStringList languages(const std::filesystem::path& home) {
  QStringList found = QStringList{"en"} + languages_named(home, "pftlab");
  found.removeDuplicates();
  return found;
}

QStringList cue_languages(const std::filesystem::path& home) {
  QStringList found = languages(home) + languages_named(home, "cues");
  found.removeDuplicates();
  return found;
}

QStringList language_names(QStringList codes) {
  for (QString& code : codes) {
    const QString name =
        code == "en" ? "English" : QLocale(code).nativeLanguageName().section(u' ', 0, 0);
    if (!name.isEmpty()) code = name + " (" + code + ")";
  }
  return codes;
}

Translation load_translation(const std::filesystem::path& home, const QString& language) {
  auto catalogue = load_catalogue(home, "pftlab_" + language);
  if (!catalogue) catalogue = load_catalogue(home, "cues_" + language);
  if (!catalogue) return {};

  Translation made{catalogue, {[catalogue](const std::string& source) {
                     const QString words = catalogue->translate("core", source.c_str());
                     return words.isEmpty() ? source : words.toStdString();
                   }}};
  if (const QLocale locale(language);
      locale.language() != QLocale::C && locale.name().startsWith(language))
    made.language.figures = [locale](const std::string& data) { return in_form_of(locale, data); };
  return made;
}

QString system_language() { return QLocale::system().name().section('_', 0, 0); }

std::shared_ptr<QTranslator> use_languages(const std::filesystem::path& home, const QString& screen,
                                           const QString& reports) {
  speak({}, {});
  const auto whole = [&](const QString& language) {
    return languages(home).contains(language) ? load_translation(home, language) : Translation();
  };
  const Translation seen = whole(qEnvironmentVariable("PFTLAB_LANGUAGE", screen));
  speak(seen.language, reports.isEmpty() ? seen.language : whole(reports).language);
  return seen.catalogue;
}

void use_languages_of_lab(const std::filesystem::path& home, const std::string& asked_for_reports) {
  const QString asked = QString::fromStdString(asked_for_reports).toLower();
  if (!asked.isEmpty() && !languages(home).contains(asked))
    throw InputError(phrase("{} is not a language of the reports; use {}",
                            excerpt(asked_for_reports), languages(home).join(", ").toStdString()));

  const auto chosen = [&](const char* table) {
    try {
      return QString::fromStdString(
          TomlTable::open(settings_file_in(home)).table(table).text("language").value_or(""));
    } catch (const InputError&) {
      return QString();  // Whatever needs the settings says what is wrong with them.
    }
  };
  QString screen = chosen("screen");
  if (screen.isEmpty() && !translation_folders(home)
                               .first()
                               .entryList({"pftlab_" + system_language() + ".*"})
                               .isEmpty())
    screen = system_language();
  use_languages(home, screen, asked.isEmpty() ? chosen("report") : asked);
}

}  // namespace pftlab
