#pragma once

#include <QStringList>
#include <QTranslator>
#include <filesystem>
#include <memory>
#include "models/words/phrase.hpp"

namespace pftlab {

/// English, and those that have a file `pftlab_<language>.qm` or `.ts`, in the lab's folder or the
/// installation.
QStringList languages(const std::filesystem::path& home);

/// Those, and the ones that only the patient's cues come in.
QStringList cue_languages(const std::filesystem::path& home);
/// Each as its own speakers call it.
QStringList language_names(QStringList codes);

struct Translation {
  std::shared_ptr<QTranslator> catalogue;  ///< Null for English.
  Language language;
};

/// English if the language has no file. Throws InputError for a damaged one.
Translation load_translation(const std::filesystem::path& home, const QString& language);

/// That of the desktop.
QString system_language();

/// Puts every message into these languages. PFTLAB_LANGUAGE overrides the screen's, and the reports
/// follow the screen unless they have their own. Gives the screen's catalogue.
std::shared_ptr<QTranslator> use_languages(const std::filesystem::path& home, const QString& screen,
                                           const QString& reports);

/// For a command, which follows the desktop only into a translation that the lab has put in.
/// Throws InputError for a language of the reports that is asked for and unknown.
void use_languages_of_lab(const std::filesystem::path& home,
                          const std::string& asked_for_reports = "");

}  // namespace pftlab
