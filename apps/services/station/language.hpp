#pragma once

#include <QStringList>
#include <QTranslator>
#include <filesystem>
#include <memory>

namespace pftlab {

/// The languages that have a file `pftlab_<language>.qm` or `.ts`, in the lab's folder or the
/// installation.
QStringList languages(const std::filesystem::path& home);

/// Puts every message into the `chosen` language, or else the system's. PFTLAB_LANGUAGE overrides
/// both. Gives null, and English, if it has no file. Throws InputError for a damaged one.
std::shared_ptr<QTranslator> use_language(const std::filesystem::path& home, const QString& chosen);

}  // namespace pftlab
