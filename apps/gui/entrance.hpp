#pragma once

#include <QtQml/qqmlregistration.h>

#include <QTimer>

#include "apps/gui/core/backstage.hpp"

namespace pftlab {

/// The way into a lab: choosing one, setting it up, signing in, and the idle lock.
class Entrance : public QObject {
  Q_OBJECT
  QML_ELEMENT
  QML_UNCREATABLE("Lab has it")
  /// starting, welcome, furnishing, setup, signIn, locked or inside
  Q_PROPERTY(QString stage MEMBER stage_ NOTIFY changed)
  Q_PROPERTY(double progress MEMBER progress_ NOTIFY changed)
  Q_PROPERTY(QString problem MEMBER problem_ NOTIFY changed)
  Q_PROPERTY(bool simulated READ simulated NOTIFY changed)
  Q_PROPERTY(bool signedIn READ signedIn NOTIFY changed)
  Q_PROPERTY(QString login READ login NOTIFY changed)
  Q_PROPERTY(QString name READ name NOTIFY changed)
  /// The one whose pages are shown: technician, physician, engineer or administrator.
  Q_PROPERTY(QString role READ role NOTIFY changed)
  /// Those that this person can change to.
  Q_PROPERTY(QStringList roles READ roles NOTIFY changed)
  /// A new one, until it has been written down.
  Q_PROPERTY(QString recoveryCode MEMBER recovery_code_ NOTIFY recoveryCodeChanged)

 public:
  explicit Entrance(Backstage& backstage);

  /// The real lab's sign-in if it is set up, or else the welcome.
  Q_INVOKABLE void begin();
  Q_INVOKABLE void openVirtualLab();
  Q_INVOKABLE void beginSetup() { go_to("setup"); }
  /// `wiring` is empty for a computer without instruments.
  Q_INVOKABLE void setUp(const QString& lab_name, const QString& login, const QString& name,
                         const QString& password, const QString& wiring,
                         const QString& backup_folder);
  Q_INVOKABLE void renewRecoveryCode();
  Q_INVOKABLE void signIn(const QString& login, const QString& password);
  Q_INVOKABLE void become(const QString& role);
  Q_INVOKABLE void signOut();
  Q_INVOKABLE void lock();

  /// Someone has touched a key or the mouse.
  void stir();

  bool simulated() const { return backstage_.simulated; }
  bool signedIn() const { return backstage_.account.has_value(); }
  QString login() const;
  QString name() const;
  QString role() const;
  QStringList roles() const;

 signals:
  void changed();
  void recoveryCodeChanged();
  /// The last moment to store what this person has typed.
  void leaving();

 private:
  void go_to(const QString& stage);
  void use_lab(const std::filesystem::path& folder, bool simulated, const Settings& settings);
  OnFailure tell();

  Backstage& backstage_;
  QString stage_ = "starting";
  double progress_ = 0;
  QString problem_;
  QString chosen_role_;
  QString recovery_code_;
  QTimer idle_;
};

}  // namespace pftlab
