#include "apps/gui/technician/next_moves.hpp"

namespace pftlab {

Offers NextMoves::offers() const {
  using enum StudyStep::Kind;
  if (step.kind == prepare)
    return {
        {Move::save, finds_no_contraindication ? tr("No contraindication: go on") : tr("Go on")}};
  if (step.kind == finish) return to_finish();
  const Offer next{Move::next, tr("Next: %1").arg(next_title)};
  return step.kind == test   ? to_test(next)
         : step.kind == wait ? to_change_stage(next)
                             : to_dosing(next);
}

Offers NextMoves::to_finish() const {
  const Offer leave{Move::leave, tr("Back to the worklist")};
  if (open.stored.state == StudyState::ordered)
    return {leave, {Move::cancel, tr("Cancel the order")}};
  if (open.stored.state != StudyState::in_progress) return {leave};
  return {{Move::finish, tr("Send for reading")}, leave};
}

Offers NextMoves::to_test(const Offer& next) const {
  const Section* section = open.study.section(*step.test, step.stage);
  const Offer skip{Move::ask_to_skip, tr("Skip this test…")};
  if (step.test->info().is_only_typed && step.progress(open) == tone::Open &&
      open.stored.state < StudyState::awaiting_reading)
    return {{Move::ask_to_type, tr("Type the values…")}, skip};
  if (cannot_test)
    return {next,
            step.progress(open) == tone::Open && open.stored.state < StudyState::awaiting_reading
                ? skip
                : Offer()};
  const std::size_t number = (section == nullptr ? 0 : section->result.trials.size()) + 1;
  const Offer start = needs_reason ? Offer{Move::ask_reason, tr("Test anyway…")}
                      : is_washing_out
                          ? Offer{Move::ask_to_start_early, tr("Start before the time…")}
                          : Offer{Move::start, is_too_soon ? tr("Start before the time")
                                                           : tr("Start trial %1").arg(number)};
  if (section != nullptr && section->result.next.action != NextStep::Action::another)
    return {next, start};
  if (start.move == Move::ask_to_start_early || is_too_soon) return {{}, start};
  return {start, section == nullptr || section->result.values.empty()
                     ? skip
                     : Offer{Move::next, tr("Leave it at that")}};
}

Offers NextMoves::to_change_stage(const Offer& next) const {
  if (stage_change.over() || (stage_change.given() && fits_next_in_wait)) return {next};
  if (stage_change.given()) return {{}, {Move::next, tr("Go on before the time")}};
  const Offer give{Move::give_dose, stage_change.doses().isEmpty() ? tr("Done: go on")
                                                                   : tr("Given: start the wait")};
  const Offer skip{Move::skip_stage, step.stage.phase == Phase::post ? tr("No bronchodilator")
                                                                     : tr("Skip this stage")};
  const bool is_needless = plan_of(open, step.stage)->only_if_obstructed &&
                           open.study.interpretation.lows.ratio == false;
  return is_needless ? Offers{skip, give} : Offers{give, skip};
}

Offers NextMoves::to_dosing(const Offer& next) const {
  const DosingRun& run = *dosing.run();
  const DosingGuide& guide = run.guide();
  if (open.stored.state >= StudyState::awaiting_reading ||
      guide.action == DosingGuide::Action::done)
    return {next};
  if (dosing.may_answer_again()) return {next, {Move::answer_again, tr("Change the answers")}};
  const Offer other = guide.may_relieve_again
                          ? Offer{Move::relieve_again, tr("Second bronchodilator given")}
                      : run.has_begun() && guide.stop.empty()
                          ? Offer{Move::ask_to_stop, tr("Stop the %1…").arg(dosing.name())}
                          : Offer{Move::next, tr("Leave it at that")};
  if (guide.action == DosingGuide::Action::refused && !dosing.asks()) return {next};
  const bool needs_blows = run.offers_dose() || guide.may_blow_in;
  // No dose is given unless its blows can follow. The bronchodilator always can be.
  if (needs_blows && cannot_test) return {{}, other};
  if (needs_blows && needs_reason) return {{Move::ask_reason, tr("Test anyway…")}, other};
  if (const QString deed = dosing.deed(); !deed.isEmpty())
    return {{Move::advance_dosing, deed}, other};
  return {guide.may_blow_in
              ? Offer{Move::start, guide.wait_s > 0 ? tr("Blow early") : tr("Start the blow")}
              : Offer(),
          other};
}

}  // namespace pftlab
