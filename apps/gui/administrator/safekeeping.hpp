#pragma once

#include <QtQml/qqmlregistration.h>
#include <QTimer>
#include <stop_token>

#include "apps/gui/core/backstage.hpp"
#include "apps/gui/core/rows.hpp"

namespace pftlab {

/// Backs up, checks and mends the store on a thread and a connection of its own, beside the work.
class Safekeeping : public QObject {
  Q_OBJECT
  QML_ELEMENT
  QML_UNCREATABLE("Lab has it")
  /// name, size; the latest first.
  Q_PROPERTY(pftlab::Rows* backups READ backups CONSTANT)
  Q_PROPERTY(bool busy READ busy NOTIFY changed)
  /// subject, finding, well
  Q_PROPERTY(pftlab::Rows* status READ status CONSTANT)
  Q_PROPERTY(QString damage READ damage NOTIFY changed)
  /// What everyone who signs in should know. Empty while all is well.
  Q_PROPERTY(QString worry READ worry NOTIFY changed)

 public:
  explicit Safekeeping(Backstage& backstage);
  ~Safekeeping() override;
  Safekeeping(const Safekeeping&) = delete;
  Safekeeping& operator=(const Safekeeping&) = delete;

  Q_INVOKABLE void backUpIfDue();
  Q_INVOKABLE void refresh() { work({}); }
  Q_INVOKABLE void backUp();
  Q_INVOKABLE void checkStore();
  Q_INVOKABLE void mend();

  Rows* backups() { return &backups_; }
  bool busy() const { return worker_.busy(); }
  Rows* status() { return &status_; }
  QString damage() const;
  QString worry() const;

 signals:
  void changed();

 private:
  /// Returns what to tell, if anything.
  using Job = std::function<QString(Session&, Database&, const Settings&, const std::stop_token&)>;
  void work(const Job& job);

  Backstage& backstage_;
  Rows backups_{{"name", "size"}};
  Rows status_{{"subject", "finding", "well"}};
  std::vector<Damage> damage_;
  QString overdue_;
  QTimer rounds_;
  std::stop_source stop_;
  Worker worker_;
};

}  // namespace pftlab
