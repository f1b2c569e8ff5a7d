#include "apps/gui/entrance.hpp"

#include "apps/gui/administrator/preferences.hpp"
#include "apps/services/report/plot/plot_style.hpp"
#include "apps/services/station/training_lab.hpp"
#include "daq/recording/files.hpp"
#include "db/store/access/accounts.hpp"
#include "db/store/files/workbench.hpp"

namespace pftlab {

Entrance::Entrance(Backstage& backstage) : backstage_(backstage) {
  idle_.setSingleShot(true);
  connect(&idle_, &QTimer::timeout, this, &Entrance::lock);
  // The idle time counts from the end of a test, and so never runs out in one.
  connect(&backstage, &Backstage::instrumentsChanged, this, &Entrance::stir);
  connect(&backstage, &Backstage::settingsChanged, this, &Entrance::stir);
  connect(&backstage, &Backstage::accountChanged, this, &Entrance::changed);
  connect(&backstage, &Backstage::signedIn, this, [this] { go_to("inside"); });
}

void Entrance::go_to(const QString& stage) {
  stage_ = stage;
  problem_.clear();
  stir();
  emit changed();
}

OnFailure Entrance::tell() {
  return [this](const QString& cause) {
    if (stage_ == "starting" || stage_ == "furnishing") stage_ = "welcome";
    if (stage_ == "inside") emit backstage_.failed(cause);
    problem_ = cause;
    emit changed();
  };
}

void Entrance::use_lab(const std::filesystem::path& folder, bool simulated,
                       const Settings& settings) {
  backstage_.folder = folder;
  backstage_.simulated = simulated;
  backstage_.settings = settings;
  emit backstage_.settingsChanged();
}

void Entrance::begin() {
  if (backstage_.uses_instruments()) return;
  if (signedIn()) signOut();
  backstage_.aside(
      [this, home = home_folder()]() -> Reply {
        clear_workbenches(home);
        return [this, home, settings = Settings::read(home),
                ready = is_set_up(store_address(home, false))] {
          use_lab(home, false, settings);
          go_to(ready ? "signIn" : "welcome");
        };
      },
      tell());
}

void Entrance::openVirtualLab() {
  if (stage_ == "furnishing") return;
  if (signedIn()) signOut();
  progress_ = 0;
  go_to("furnishing");
  const auto show_progress = [this](double share) {
    QMetaObject::invokeMethod(this, [this, share] {
      progress_ = share;
      emit changed();
    });
  };
  backstage_.aside(
      [this, show_progress, folder = training_folder(home_folder())]() -> Reply {
        furnish_training_lab(folder, show_progress);
        return [this, folder, settings = Settings::read(folder)] {
          use_lab(folder, true, settings);
          become("technician");
        };
      },
      tell());
}

void Entrance::setUp(const QString& lab_name, const QString& login, const QString& name,
                     const QString& password, const QString& wiring, const QString& backup_folder) {
  backstage_.aside(
      [this, lab_name, login, name, password, wiring, place = backup_folder.trimmed().toStdString(),
       home = home_folder()]() -> Reply {
        Database database(store_address(home, false));
        std::string code;
        database.transaction([&] {
          code = add_first_administrator(
              database, {login.toStdString(), name.simplified().toStdString(), Role::administrator},
              password.toStdString());
          change_settings(home, {{"report", "lab", lab_name.simplified().toStdString()}});
          if (!place.empty()) change_settings(home, {{"store", "backup_folder", place}});
          if (!wiring.isEmpty()) store_wiring(home, wiring);
        });
        return [this, login, password, code, home, settings = Settings::read(home)] {
          use_lab(home, false, settings);
          setProperty("recoveryCode", to_qt(code));
          signIn(login, password);
        };
      },
      tell());
}

void Entrance::renewRecoveryCode() {
  backstage_.records([this](Records& records) -> Reply {
    return [this, code = renew_recovery_code(records.session)] {
      setProperty("recoveryCode", to_qt(code));
    };
  });
}

void Entrance::signIn(const QString& login, const QString& password) {
  if (backstage_.uses_instruments()) return;
  backstage_.sign_in(login.toStdString(), password.toStdString(), tell());
}

void Entrance::become(const QString& role) {
  emit leaving();
  if (simulated()) return signIn(role, kTrainingPassword);
  chosen_role_ = role;
  emit changed();
}

void Entrance::signOut() {
  if (backstage_.uses_instruments()) return;
  emit leaving();
  go_to("signIn");
  backstage_.sign_out();
  chosen_role_.clear();
  setProperty("recoveryCode", QString());
}

void Entrance::lock() {
  if (stage_ != "inside" || backstage_.uses_instruments()) return;
  emit leaving();
  go_to("locked");
}

void Entrance::stir() {
  if (stage_ == "inside" && !backstage_.uses_instruments())
    idle_.start(static_cast<int>(60000 * backstage_.settings.screen.lock_minutes));
  else
    idle_.stop();
}

QString Entrance::login() const { return signedIn() ? to_qt(backstage_.account->login) : ""; }
QString Entrance::name() const { return signedIn() ? to_qt(backstage_.account->name) : ""; }
QString Entrance::role() const {
  if (!signedIn()) return {};
  return !simulated() && roles().contains(chosen_role_)
             ? chosen_role_
             : to_qt(to_string(backstage_.account->roles.all().front()));
}

QStringList Entrance::roles() const {
  if (simulated()) return {"technician", "physician", "engineer", "administrator"};
  return signedIn() ? to_qt(backstage_.account->roles.text()).split(", ") : QStringList();
}

}  // namespace pftlab
