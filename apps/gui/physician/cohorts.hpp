#pragma once

#include <QtQml/qqmlregistration.h>
#include <QUrl>
#include "apps/gui/core/backstage.hpp"
#include "apps/gui/core/rows.hpp"
#include "apps/gui/results/report_preview.hpp"
#include "apps/services/archive/cohort.hpp"

namespace pftlab {

/// Finds patients by their results, and shows one patient's visits.
class Cohorts : public QObject {
  Q_OBJECT
  QML_ELEMENT
  QML_UNCREATABLE("Lab has it")
  // Each begins with the choice that asks nothing.
  Q_PROPERTY(QStringList conditions READ conditions CONSTANT)
  Q_PROPERTY(QStringList tests READ tests CONSTANT)
  Q_PROPERTY(QStringList indices READ indices CONSTANT)
  Q_PROPERTY(bool busy READ busy NOTIFY changed)
  Q_PROPERTY(QString status MEMBER status_ NOTIFY changed)
  /// recordId, name, day, finding
  Q_PROPERTY(pftlab::Rows* members READ members CONSTANT)
  /// visit, day, source, values, hasPdf; the latest first.
  Q_PROPERTY(pftlab::Rows* course READ course CONSTANT)

 public:
  Cohorts(Backstage& backstage, ReportPreview& preview);
  ~Cohorts() override { worker_.wait(); }
  Cohorts(const Cohorts&) = delete;
  Cohorts& operator=(const Cohorts&) = delete;

  /// The three are places in their lists. `typed` has the rest, as CohortQuestion names it.
  Q_INVOKABLE void pick(int condition, int test, int index, const QVariantMap& typed);
  Q_INVOKABLE void find(const QString& words);
  Q_INVOKABLE void save(const QUrl& file);
  Q_INVOKABLE void openCourse(const QString& record_id);
  Q_INVOKABLE void openPdf(const QString& visit);

  static QStringList conditions();
  static QStringList tests();
  static QStringList indices();
  bool busy() const { return worker_.busy(); }
  Rows* members() { return &members_; }
  Rows* course() { return &course_; }

 signals:
  void changed();

 private:
  void show(std::vector<CohortMember> found);

  Backstage& backstage_;
  ReportPreview& preview_;
  QString status_;
  std::string record_id_;
  std::vector<CohortMember> found_;
  Rows members_{{"recordId", "name", "day", "finding"}};
  Rows course_{{"visit", "day", "source", "values", "hasPdf"}};
  Worker worker_;
};

}  // namespace pftlab
