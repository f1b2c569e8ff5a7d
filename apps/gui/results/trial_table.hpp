#pragma once

#include "apps/gui/core/open_study.hpp"
#include "apps/gui/core/rows.hpp"

namespace pftlab {

/// The trials of one test in one stage, one of them chosen.
class TrialTable : public QObject {
  Q_OBJECT
  QML_ELEMENT
  QML_UNCREATABLE("A view model makes it")
  Q_PROPERTY(QStringList columns READ columns NOTIFY changed)
  /// numbers, tone, verdict, overruled, marks, struck; the last two have a tone for each column
  Q_PROPERTY(pftlab::Rows* rows READ rows CONSTANT)
  /// title, numbers, strong: the result, and what it is held against
  Q_PROPERTY(pftlab::Rows* summary READ summary CONSTANT)
  Q_PROPERTY(QString lastVisitDate READ lastVisitDate NOTIFY changed)
  Q_PROPERTY(bool overruled READ overruled NOTIFY changed)
  Q_PROPERTY(QString grades READ grades NOTIFY changed)
  Q_PROPERTY(QString needed READ needed NOTIFY changed)
  Q_PROPERTY(int chosen READ chosen WRITE choose NOTIFY changed)
  // Of the chosen trial.
  Q_PROPERTY(QString verdict READ verdict NOTIFY changed)
  Q_PROPERTY(int tone READ tone NOTIFY changed)
  Q_PROPERTY(QString advice READ advice NOTIFY changed)
  /// The one thing to say to the patient next.
  Q_PROPERTY(QString coaching READ coaching NOTIFY changed)
  Q_PROPERTY(QStringList judged READ judged NOTIFY changed)

 public:
  /// `section` may be null. `first` is an index that leads the columns.
  void show(StudyPointer open, const Section* section, const TestInfo& test,
            const std::string& first = "");

  const Section* section() const { return section_; }
  /// Null if there is none.
  const Trial* trial() const;
  /// Where the analysis found something in the chosen trial; 0 if it did not.
  Q_INVOKABLE double mark(const QString& name) const;

  QStringList columns() const;
  Rows* rows() { return &rows_; }
  Rows* summary() { return &summary_; }
  QString lastVisitDate() const;
  bool overruled() const;
  QString coaching() const;
  QString grades() const;
  QString needed() const;
  int chosen() const { return chosen_; }
  void choose(int place);
  QString verdict() const;
  int tone() const;
  QString advice() const;
  QStringList judged() const;

 signals:
  void changed();

 private:
  StudyPointer open_;
  const Section* section_ = nullptr;
  std::vector<std::string> indices_;

  int chosen_ = -1;
  Rows rows_{{"numbers", "tone", "verdict", "overruled", "marks", "struck"}};
  Rows summary_{{"title", "numbers", "strong"}};
};

}  // namespace pftlab
