#include "apps/services/station/language.hpp"

#include <QDir>
#include <QLibraryInfo>
#include <QLocale>
#include <QProcess>
#include <QTemporaryDir>

#include "daq/recording/files.hpp"
#include "models/words/errors.hpp"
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

std::shared_ptr<QTranslator> load_translation(const std::filesystem::path& home,
                                              const QString& language) {
  for (const QDir& folder : translation_folders(home)) {
    const QTemporaryDir scratch;
    QString file = folder.filePath("pftlab_" + language + ".qm");
    if (const QString source = folder.filePath("pftlab_" + language + ".ts"); QFile::exists(source))
      release(source, file = scratch.filePath("released.qm"));
    if (!QFile::exists(file)) continue;
    auto translator = std::make_shared<QTranslator>();
    if (!translator->load(file)) throw InputError(file.toStdString(), 0, "is not a translation");
    return translator;
  }
  return nullptr;
}

}  // namespace

QStringList languages(const std::filesystem::path& home) {
  QStringList found;
  for (const QDir& folder : translation_folders(home)) {
    for (const QString& name : folder.entryList({"pftlab_*.ts", "pftlab_*.qm"}))
      found << name.section('_', 1).chopped(3);
  }
  found.removeDuplicates();
  return found;
}

std::shared_ptr<QTranslator> use_language(const std::filesystem::path& home,
                                          const QString& chosen) {
  const QString usual = chosen.isEmpty() ? QLocale().name().section('_', 0, 0) : chosen;
  speak({});
  auto translator = load_translation(home, qEnvironmentVariable("PFTLAB_LANGUAGE", usual));
  if (translator)
    speak([translator](const std::string& source) {
      const QString words = translator->translate("core", source.c_str());
      return words.isEmpty() ? source : words.toStdString();
    });
  return translator;
}

}  // namespace pftlab
