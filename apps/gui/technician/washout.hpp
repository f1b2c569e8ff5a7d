#pragma once

#include <QObject>
#include <QTimer>

#include "apps/gui/core/open_study.hpp"
#include "apps/gui/live/training.hpp"
#include "apps/services/study/workflow/trial_wait.hpp"

namespace pftlab {

/// Counts down the wait between two trials of the test that is shown.
class Washout : public QObject {
  Q_OBJECT

 public:
  explicit Washout(const Training& training);

  /// Null for no test.
  void follow(const StudyPointer& open, const Test* test);
  bool is_rest() const { return wait_ && wait_->is_rest; }
  /// As of the last tick, so that the buttons and what they do change together.
  double left_s() const { return left_s_; }

 signals:
  void ticked();

 private:
  void tick();
  void count_to(Moment now);

  const Training& training_;
  std::optional<TrialWait> wait_;
  std::string hurried_after_;  ///< The trial after which the virtual lab's time ran faster.
  double hurried_s_ = 0;
  double left_s_ = 0;
  Moment counted_to_;
  QTimer ticks_;
};

}  // namespace pftlab
