#pragma once

#include <QCoreApplication>
#include "apps/gui/technician/dosing_desk.hpp"
#include "apps/gui/technician/stage_change.hpp"
#include "apps/gui/technician/study_steps.hpp"

namespace pftlab {

enum class Move {
  none,
  go_on,
  save,
  start,
  ask_reason,
  ask_to_start_early,
  ask_to_skip,
  ask_to_type,
  next,
  give_dose,
  skip_stage,
  advance_dosing,
  answer_again,
  relieve_again,
  ask_to_stop,
  finish,
  cancel,
  leave
};

struct Offer {
  Move move = Move::none;
  QString text;
};

/// What the two buttons of a step do. Space presses the first.
struct Offers {
  Offer main;
  Offer other;
};

/// Where a technician stands in a study while no trial is running.
class NextMoves {
  Q_DECLARE_TR_FUNCTIONS(NextMoves)

 public:
  Offers offers() const;

  const OpenStudy& open;
  StudyStep step;
  QString next_title;
  const StageChange& stage_change;
  const DosingDesk& dosing;
  bool finds_no_contraindication = false;
  bool cannot_test = false;   ///< Whatever reason is given.
  bool needs_reason = false;  ///< For a check that is due or has failed.
  bool is_washing_out = false;
  bool is_too_soon = false;  ///< After a drug. Such a trial says so itself, and needs no reason.

  bool fits_next_in_wait = false;

 private:
  Offers to_finish() const;
  Offers to_test(const Offer& next) const;
  Offers to_change_stage(const Offer& next) const;
  Offers to_dosing(const Offer& next) const;
};

}  // namespace pftlab
