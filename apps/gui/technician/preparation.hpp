#pragma once

#include <QtQml/qqmlregistration.h>

#include "apps/gui/technician/habits.hpp"
#include "apps/gui/technician/study_desk.hpp"

namespace pftlab {

/// What is asked and measured before the first trial.
class Preparation : public QObject {
  Q_OBJECT
  QML_ELEMENT
  QML_UNCREATABLE("Testing has it")
  // As typed.
  Q_PROPERTY(QString height MEMBER height_ NOTIFY changed)
  Q_PROPERTY(QString armSpan MEMBER arm_span_ NOTIFY changed)
  Q_PROPERTY(QString weight MEMBER weight_ NOTIFY changed)
  Q_PROPERTY(pftlab::Habits* habits READ habits CONSTANT)
  Q_PROPERTY(QString medication MEMBER medication_ NOTIFY changed)
  Q_PROPERTY(bool standing MEMBER standing_ NOTIFY changed)
  Q_PROPERTY(bool wantsBronchodilator MEMBER wants_bronchodilator_ NOTIFY changed)
  Q_PROPERTY(QString segments MEMBER segments_ NOTIFY changed)
  Q_PROPERTY(bool pregnant MEMBER pregnant_ NOTIFY changed)
  /// The diseases that the draft has rules for, and those that the patient has.
  Q_PROPERTY(QStringList conditions READ conditions CONSTANT)
  Q_PROPERTY(QStringList known READ known NOTIFY changed)
  Q_PROPERTY(bool noseClip MEMBER nose_clip_ NOTIFY changed)
  Q_PROPERTY(bool legalCase MEMBER legal_case_ NOTIFY changed)
  /// The ways in which a patient may be ill prepared, and those that apply. None forbids the test.
  Q_PROPERTY(QStringList shortfalls READ shortfalls CONSTANT)
  Q_PROPERTY(QStringList noted MEMBER noted_ NOTIFY changed)
  Q_PROPERTY(QString agreement MEMBER agreement_ NOTIFY changed)
  Q_PROPERTY(QStringList contraindications READ contraindications CONSTANT)
  Q_PROPERTY(QStringList ticked MEMBER ticked_ NOTIFY changed)
  /// Why it cannot be saved; empty if it can.
  Q_PROPERTY(QString problem READ problem NOTIFY changed)
  /// What deserves a second look.
  Q_PROPERTY(QString doubt READ doubt NOTIFY changed)
  Q_PROPERTY(QString lastVisit READ lastVisit NOTIFY changed)

 public:
  explicit Preparation(StudyDesk& desk) : desk_(desk) {}
  Habits* habits() { return &habits_; }

  /// Fills the form from the study.
  void reset();
  void save(const Reply& then);
  /// What is typed so far, however incomplete, as changes to the study's facts.
  std::vector<Key> unfinished() const;
  static bool is_done(const OpenStudy& open);
  bool finds_none() const { return ticked_.isEmpty(); }

  Q_INVOKABLE void tick(const QString& contraindication, bool present);

  Q_INVOKABLE void note(const QString& shortfall, bool present);
  static QStringList contraindications();
  static QStringList shortfalls();
  static QStringList conditions();
  QStringList known() const;
  Q_INVOKABLE void toggleCondition(int place);
  QString problem() const;
  QString doubt() const;
  QString lastVisit() const;

 signals:
  void changed();

 private:
  std::vector<Key> changes(bool has_asked) const;
  std::optional<double> height_cm() const;
  std::optional<Visit> last_visit() const;

  StudyDesk& desk_;
  QString height_;
  QString arm_span_;
  QString weight_;
  Habits habits_;
  QString medication_;
  bool wants_bronchodilator_ = false;
  QString segments_;
  unsigned conditions_ = 0;
  bool pregnant_ = false;
  bool standing_ = false;
  bool nose_clip_ = true;
  bool legal_case_ = false;
  QStringList noted_;
  QString agreement_;
  QStringList ticked_;

  static constexpr auto kFields = std::to_array<std::pair<QString Preparation::*, const FactInfo*>>(
      {{&Preparation::height_, &fact::kHeight},
       {&Preparation::arm_span_, &fact::kArmSpan},
       {&Preparation::weight_, &fact::kWeight},
       {&Preparation::segments_, &fact::kSegmentsRemoved},

       {&Preparation::medication_, &fact::kMedication}});
};

}  // namespace pftlab
