#include "apps/gui/lab_window.hpp"

#include <QGuiApplication>
#include <QQuickStyle>

#include <QLibraryInfo>
#include "apps/gui/core/translation.hpp"
#include "apps/gui/lab.hpp"
#include "apps/services/station/language.hpp"
#include "daq/recording/files.hpp"

namespace pftlab {

LabWindow::LabWindow() {
  if (QQuickStyle::name() != "Basic") QQuickStyle::setStyle("Basic");
  QGuiApplication::setFont(QFont("Noto Sans"));
  engine_.addImportPath("qrc:/qt/qml");
  engine_.load("qrc:/qt/qml/PftLab/Screens/Main.qml");
  window_ = qobject_cast<QQuickWindow*>(engine_.rootObjects().value(0));
  if (window_ == nullptr) throw Failure("the screens could not be loaded");
  window_->setIcon(QIcon(to_qt((installation_folder() / "share/pftlab/pftlab.svg").string())));
  lab_ = engine_.singletonInstance<Lab*>(qmlTypeId("PftLab.Models", 1, 0, "Lab"));
  QObject::connect(lab_->preferences(), &Preferences::changed, window_,
                   [this] { follow_language(); });
}

void LabWindow::follow_language() {
  const QString language = lab_->preferences()->language();
  const QStringList chosen{language, lab_->preferences()->reportLanguage()};
  if (std::exchange(languages_, chosen) == chosen) return;
  const bool had_one = translation_ != nullptr;
  try {
    translation_ = use_languages(home_folder(), language, chosen.last());
    if (!translation_ && !had_one) return;
  } catch (const InputError& problem) {
    emit lab_->failed(sentence(words_of(problem)));
  }
  QCoreApplication::removeTranslator(&dialogs_);
  if (translation_ && dialogs_.load("qtbase_" + qEnvironmentVariable("PFTLAB_LANGUAGE", language),
                                    QLibraryInfo::path(QLibraryInfo::TranslationsPath)))
    QCoreApplication::installTranslator(&dialogs_);
  if (translation_) QCoreApplication::installTranslator(translation_.get());
  engine_.retranslate();
  lab_->reword();
}

}  // namespace pftlab
