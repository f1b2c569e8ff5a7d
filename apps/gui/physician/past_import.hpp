#pragma once

#include <QtQml/qqmlregistration.h>
#include <QUrl>
#include <stop_token>
#include "apps/gui/core/backstage.hpp"
#include "apps/gui/core/rows.hpp"
#include "apps/services/exchange/imports/import_profile.hpp"

namespace pftlab {

/// Brings earlier results in, on a thread and a connection of its own.
class PastImport : public QObject {
  Q_OBJECT
  QML_ELEMENT
  QML_UNCREATABLE("Lab has it")
  Q_PROPERTY(QString files READ files NOTIFY changed)
  /// By the names columns, sexCodes, dateOrder, sheet and method.
  Q_PROPERTY(QVariantMap options READ options NOTIFY changed)
  Q_PROPERTY(QStringList profiles MEMBER profiles_ NOTIFY changed)
  Q_PROPERTY(bool busy READ busy NOTIFY changed)
  Q_PROPERTY(QString status MEMBER status_ NOTIFY changed)
  /// The files have been tried as they are now set, and hold something new.
  Q_PROPERTY(bool ready MEMBER ready_ NOTIFY changed)
  /// tone, remark
  Q_PROPERTY(pftlab::Rows* findings READ findings CONSTANT)
  /// number, source, detail, undoable
  Q_PROPERTY(pftlab::Rows* imports READ imports CONSTANT)
  /// doubt, claimed, candidate, visits
  Q_PROPERTY(pftlab::Rows* doubts READ doubts CONSTANT)

 public:
  explicit PastImport(Backstage& backstage);
  ~PastImport() override;
  PastImport(const PastImport&) = delete;
  PastImport& operator=(const PastImport&) = delete;

  Q_INVOKABLE void refresh();
  // Each of these three tries the files anew.
  Q_INVOKABLE void choose(const QList<QUrl>& files);
  Q_INVOKABLE void setOption(const QString& name, const QString& value);
  Q_INVOKABLE void useProfile(const QString& name);
  Q_INVOKABLE void saveProfile(const QString& name);
  Q_INVOKABLE void take() { run(false); }
  Q_INVOKABLE void stop() { stop_.request_stop(); }
  Q_INVOKABLE void undo(int number);
  /// `whose` is same, new or drop.
  Q_INVOKABLE void decide(const QString& doubt, const QString& whose, const QString& record_id);

  QString files() const;
  QVariantMap options() const;
  bool busy() const { return worker_.busy(); }
  Rows* findings() { return &findings_; }
  Rows* imports() { return &imports_; }
  Rows* doubts() { return &doubts_; }

 signals:
  void changed();

 private:
  void run(bool is_dry_run);

  Backstage& backstage_;
  std::vector<std::string> files_;
  ImportProfile profile_;
  QStringList profiles_;
  QString status_;
  bool ready_ = false;
  Rows findings_{{"tone", "remark"}};
  Rows imports_{{"number", "source", "detail", "undoable"}};
  Rows doubts_{{"doubt", "claimed", "candidate", "visits"}};
  std::stop_source stop_;
  Worker worker_;
};

}  // namespace pftlab
