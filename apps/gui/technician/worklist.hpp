#pragma once

#include "apps/gui/core/backstage.hpp"
#include "apps/gui/core/rows.hpp"
#include "apps/gui/technician/protocol_choices.hpp"

namespace pftlab {

/// Who waits to be tested, and the way to anyone else.
class Worklist : public QObject {
  Q_OBJECT
  QML_ELEMENT
  QML_UNCREATABLE("Lab has it")
  /// As `study_rows` gives them.
  Q_PROPERTY(pftlab::Rows* studies READ studies CONSTANT)
  /// recordId, name, born, sex, group
  Q_PROPERTY(pftlab::Rows* found READ found CONSTANT)
  /// The studies of the patient who was last looked at.
  Q_PROPERTY(pftlab::Rows* history READ history CONSTANT)
  Q_PROPERTY(bool loaded MEMBER loaded_ NOTIFY changed)
  Q_PROPERTY(QStringList protocols READ protocols CONSTANT)
  Q_PROPERTY(QStringList groups READ groups CONSTANT)
  Q_PROPERTY(QStringList groupLabels READ groupLabels CONSTANT)

 public:
  explicit Worklist(Backstage& backstage);

  Q_INVOKABLE void refresh();
  Q_INVOKABLE void search(const QString& words);
  Q_INVOKABLE void lookAt(const QString& record_id);
  /// Empty for a date that may be right.
  Q_INVOKABLE static QString birthProblem(const QString& typed);
  /// A new patient if `known_id` is empty.
  Q_INVOKABLE void savePatient(const QString& known_id, const QString& record_id,
                               const QString& name, const QString& born, const QString& sex,
                               const QString& group);
  Q_INVOKABLE bool mayMerge() const { return backstage_.may(Action::merge_patients); }
  Q_INVOKABLE void merge(const QString& duplicate, const QString& kept, const QString& reason);
  Q_INVOKABLE void order(const QString& record_id, const QString& requester, const QString& request,
                         int protocol = 0);

  Rows* studies() { return &studies_; }
  Rows* found() { return &found_; }
  Rows* history() { return &history_; }
  QStringList protocols() const { return protocols_.titles(); }
  static QStringList groups();
  static QStringList groupLabels();

 signals:
  void changed();
  void patientSaved(const QString& record_id);
  void ordered(int number);

 private:
  Backstage& backstage_;
  ProtocolChoices protocols_;
  Rows studies_;
  Rows found_{{"recordId", "name", "born", "sex", "group"}};
  Rows history_;
  bool loaded_ = false;
};

}  // namespace pftlab
