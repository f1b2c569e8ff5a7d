#pragma once

#include <QObject>
#include <QThreadPool>
#include <functional>

#include "models/words/phrase.hpp"

namespace pftlab {

/// What a job hands back, to be run on the screen's thread. It may be empty.
using Reply = std::function<void()>;
/// Why a job failed, as a sentence. A form that shows the place itself uses the other members.
struct Cause : QString {
  Phrase words;
  Phrase without_place;
};
using OnFailure = std::function<void(const Cause& cause)>;

/// One thread that does its jobs in turn, so that the screen never waits.
class Worker : public QObject {
  Q_OBJECT

 public:
  Worker();

  void post(std::function<Reply()> job, OnFailure on_failure);
  /// Replies to the jobs so far are dropped: whoever asked has gone. Failures are still told.
  void forget() { ++epoch_; }
  void wait() { pool_.waitForDone(); }
  bool busy() const { return pending_ > 0; }

 signals:
  void busyChanged();
  void clockIsBehind();

 private:
  int pending_ = 0;
  int epoch_ = 0;
  QThreadPool pool_;
};

}  // namespace pftlab
