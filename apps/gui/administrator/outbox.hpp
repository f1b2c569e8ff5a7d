#pragma once

#include <QTimer>

#include <stop_token>
#include "apps/gui/core/backstage.hpp"
#include "apps/gui/core/rows.hpp"

namespace pftlab {

/// Takes in orders and sends results while someone is signed in and no service does, and shows how
/// that went.
class Outbox : public QObject {
  Q_OBJECT
  QML_ELEMENT
  QML_UNCREATABLE("Lab has it")
  /// serial, what, destination, queued, status, tone, problem, open
  Q_PROPERTY(pftlab::Rows* letters READ letters CONSTANT)
  /// what, detail, outcome, taken; the latest first.
  Q_PROPERTY(pftlab::Rows* arrivals READ arrivals CONSTANT)
  /// Where the listener listens, or why it does not. Empty if it is switched off.
  Q_PROPERTY(QString listening MEMBER listening_ NOTIFY changed)
  Q_PROPERTY(bool listens MEMBER listens_ NOTIFY changed)
  Q_PROPERTY(QString refused MEMBER refused_ NOTIFY changed)

 public:
  explicit Outbox(Backstage& backstage);
  ~Outbox() override;
  Outbox(const Outbox&) = delete;
  Outbox& operator=(const Outbox&) = delete;

  Q_INVOKABLE void refresh();
  Q_INVOKABLE void retry(int serial);
  void exchange();

  Rows* letters() { return &letters_; }
  Rows* arrivals() { return &arrivals_; }

 signals:
  void changed();
  void ordersArrived();
  void askedToShow(int study);

 private:
  void tell(const QString& problem);
  void listen();
  void listen_anew();
  void watch_the_service();
  void show_listener(bool listens, const QString& words);

  Backstage& backstage_;
  Rows letters_{{"serial", "what", "destination", "queued", "status", "tone", "problem", "open"}};
  Rows arrivals_{{"what", "detail", "outcome", "taken"}};
  QString listening_;
  bool listens_ = false;
  bool is_served_ = false;
  qlonglong audit_seen_ = 0;
  QString refused_;
  QString last_problem_;
  QTimer rounds_;
  QTimer arrived_;  ///< A burst of messages refreshes the lists once.
  std::stop_source stop_listening_;
  Worker listener_;
  Worker courier_;  ///< A receiver that is slow to answer must hold up no trial.
};

}  // namespace pftlab
