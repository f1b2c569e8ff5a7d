#pragma once

#include <QtQml/qqmlregistration.h>
#include <QVariantMap>

#include "apps/gui/core/backstage.hpp"

namespace pftlab {

/// settings.toml and wiring.toml, from the screen.
class Preferences : public QObject {
  Q_OBJECT
  QML_ELEMENT
  QML_UNCREATABLE("Lab has it")
  Q_PROPERTY(bool dark READ dark NOTIFY changed)
  Q_PROPERTY(bool sound READ sound NOTIFY changed)
  Q_PROPERTY(QStringList languages READ languages CONSTANT)
  Q_PROPERTY(QStringList languageNames READ languageNames CONSTANT)
  Q_PROPERTY(QString language READ language NOTIFY changed)
  /// Empty where they follow the screen.
  Q_PROPERTY(QString reportLanguage READ reportLanguage NOTIFY changed)
  /// The texts of the example wirings, the whole lab first.
  Q_PROPERTY(QStringList exampleRigs READ exampleRigs CONSTANT)
  Q_PROPERTY(QString footSwitch READ footSwitch NOTIFY changed)
  Q_PROPERTY(QString printer READ printer NOTIFY changed)
  Q_PROPERTY(double lockMinutes READ lockMinutes NOTIFY changed)
  Q_PROPERTY(QString labName READ labName NOTIFY changed)
  Q_PROPERTY(QString logo READ logo NOTIFY changed)
  Q_PROPERTY(bool letterPaper READ letterPaper NOTIFY changed)
  Q_PROPERTY(bool cmH2O READ cmH2O NOTIFY changed)
  Q_PROPERTY(double backupHours READ backupHours NOTIFY changed)
  Q_PROPERTY(QString backupFolder READ backupFolder NOTIFY changed)
  Q_PROPERTY(bool hasDirectory READ hasDirectory NOTIFY changed)
  /// By their ids. The first of each serves where the lab has chosen none.
  Q_PROPERTY(QStringList references READ references CONSTANT)
  Q_PROPERTY(QStringList schemes READ schemes CONSTANT)
  Q_PROPERTY(QString reference READ reference NOTIFY changed)
  Q_PROPERTY(QString scheme READ scheme NOTIFY changed)
  Q_PROPERTY(QString equations READ equations NOTIFY changed)
  /// The settings under `exchange`, by name.
  Q_PROPERTY(QVariantMap exchange READ exchange NOTIFY changed)
  /// The lab's own, or else an example.
  Q_PROPERTY(QString wiring MEMBER wiring_ NOTIFY wiringChanged)
  /// An edit that is not saved yet. It outlives its page.
  Q_PROPERTY(QString wiringDraft MEMBER wiring_draft_ NOTIFY wiringChanged)
  Q_PROPERTY(QString boards MEMBER boards_ NOTIFY wiringChanged)

 public:
  explicit Preferences(Backstage& backstage);

  // `name` is such as screen.theme. Anyone may change how the screen looks and sounds; the rest is
  // the administrator's.
  Q_INVOKABLE void setText(const QString& name, const QString& value);
  Q_INVOKABLE void setNumber(const QString& name, const QString& typed);
  Q_INVOKABLE void setFlag(const QString& name, bool value);

  Q_INVOKABLE void readWiring();
  Q_INVOKABLE void saveWiring(const QString& text);

  bool dark() const { return screen().theme == "dark"; }
  bool sound() const { return screen().sound; }
  static QStringList languages();
  static QStringList languageNames();
  QString language() const;
  QString reportLanguage() const {
    return QString::fromStdString(backstage_.settings.report_language);
  }
  static QStringList exampleRigs();
  QString footSwitch() const { return QString::fromStdString(screen().foot_switch); }
  QString printer() const { return QString::fromStdString(screen().printer); }
  double lockMinutes() const { return screen().lock_minutes; }
  QString labName() const { return QString::fromStdString(letterhead().lab); }
  QString logo() const { return QString::fromStdString(letterhead().logo); }
  bool letterPaper() const { return letterhead().letter_paper; }
  bool cmH2O() const { return letterhead().cm_h2o; }
  double backupHours() const {
    return std::chrono::duration<double, std::ratio<3600>>(backstage_.settings.backup_every)
        .count();
  }
  static QStringList references();
  static QStringList schemes();
  QString reference() const { return QString::fromStdString(backstage_.settings.reference); }
  QString scheme() const { return QString::fromStdString(backstage_.settings.scheme); }
  QString equations() const { return QString::fromStdString(backstage_.settings.equations); }
  QVariantMap exchange() const;
  QString backupFolder() const {
    return QString::fromStdString(backstage_.settings.backups.elsewhere);
  }
  bool hasDirectory() const { return !backstage_.settings.directory.url.empty(); }

 signals:
  void changed();
  void wiringChanged();

 private:
  const ScreenSettings& screen() const { return backstage_.settings.screen; }
  const Letterhead& letterhead() const { return backstage_.settings.letterhead; }
  void set(const QString& name, const decltype(SettingChange::value)& value);

  Backstage& backstage_;
  QString wiring_;
  QString wiring_draft_;
  QString boards_;
};

/// Puts the wiring in force if it can be read, and returns the titles of the tests that it allows.
QStringList store_wiring(const std::filesystem::path& folder, const QString& text);

}  // namespace pftlab
