#include "apps/gui/technician/dosing_desk.hpp"

#include <cmath>

#include "apps/gui/core/translation.hpp"
#include "apps/gui/live/live_run.hpp"
#include "apps/services/report/number_text.hpp"
#include "apps/services/report/plot/plot_style.hpp"
#include "models/study/facts.hpp"
#include "models/words/text.hpp"

namespace pftlab {

using Deed = DosingGuide::Action;

DosingDesk::DosingDesk(StudyDesk& desk, const Training& training)
    : desk_(desk), training_(training) {
  ticks_.setInterval(200);
  connect(&elsewhere_, &RunningClocks::due, this, &DosingDesk::due);
  connect(&ticks_, &QTimer::timeout, this, &DosingDesk::pass_time);
}

void DosingDesk::work_out() {
  const OpenStudy* open = desk_.open.get();
  run_ = open == nullptr ? std::nullopt
                         : DosingRun::of(open->protocol, open->stored.facts, open->study,
                                         system_time(), ahead_s_);
}

void DosingDesk::follow() {
  const int number = desk_.open ? desk_.open->stored.number : 0;
  const bool is_another = std::exchange(number_, number) != number || !run_;
  if (is_another && run_) elsewhere_.add(followed_, ahead_s_);
  followed_ = desk_.open;
  const auto left_at_s = elsewhere_.remove(number);
  work_out();
  const Stage given = run_ ? run_->last_given() : Stage();
  if (std::exchange(last_given_, given) != given || is_another) {
    ahead_s_ = left_at_s.value_or(0);
    work_out();
  }
  is_keeping_stop_ = false;
  if (!run_) return ticks_.stop();
  if (is_another) {
    answers_again_ = false;
    applying_ = split(desk_.open->fact(fact::kScreening), ", ");
    std::erase(applying_, "none");
    agreed_by_ = to_qt(desk_.open->fact(fact::kAgreedBy));
    bronchodilator_ = shown(run_->usual_bronchodilator());
  }
  for (const Contraindication& one : run_->contraindications()) {
    if (one.is_known_to_apply) add_once(applying_, one.id);
  }
  const Phrase alarm = run_->guide().alarm.empty() && run_->result().positive == true
                           ? run_->guide().stop
                           : run_->guide().alarm;
  if (std::exchange(sounded_, alarm) != alarm && !alarm.empty() && !is_another)
    emit alarmed(shown(alarm));
  show_questions();
  QList<Rows::Row> rows;
  for (const DosingResult::Step& step : run_->result().steps)
    rows << Rows::Row{shown(step.label), step.fev1_L ? NumberText::fixed(*step.fev1_L, 2) : "–",
                      step.fall_pct ? NumberText::fixed(*step.fall_pct, 1) : "", shown(step.times)};
  std::ranges::reverse(rows);
  steps_.set(std::move(rows));
  const auto& plot = run_->result().plot;
  figures_.set(plot ? std::vector{*plot} : std::vector<Plot>());
  counted_to_ = system_time();
  ticks_.start();
  emit ticked();
}

void DosingDesk::pass_time() {
  const DosingGuide before = run_->guide();
  const Moment now = system_time();
  const std::chrono::duration<double> passed = now - std::exchange(counted_to_, now);
  // Only waits are hurried, so that a trainee who reads the screen misses no dose.
  const double hurried_s = passed.count() * (training_.time_factor() - 1);
  const bool is_open_ended = before.action == Deed::giving && before.wait_s <= 0;
  ahead_s_ += is_open_ended ? hurried_s : std::min(hurried_s, before.wait_s);
  work_out();
  const DosingGuide& guide = run_->guide();
  // A stop is stored as soon as it is seen, so that nothing can take it back.
  if (run_->has_begun() && !run_->unrecorded_stop().empty() && !desk_.backstage.busy() &&
      !std::exchange(is_keeping_stop_, true))
    desk_.change([number = number_, ahead_s = ahead_s_](Records& records) {
      keep_dosing_stop(records.session, open_study(records.session, number), ahead_s);
    });
  emit ticked();
  const bool has_come = before.wait_s > 0 && (guide.wait_s <= 0 || guide.action != before.action);
  if (has_come) emit due();
  if (has_come || guide.action != before.action || guide.stage != before.stage) emit movedOn();
}

Stage DosingDesk::shown_stage() const {
  if (run_->guide().may_blow_in) return *run_->guide().may_blow_in;
  return run_->result().steps.empty() ? Stage() : run_->result().steps.back().stage;
}

void DosingDesk::show_questions() {
  QList<Rows::Row> rows;
  for (const Contraindication& one : run_->contraindications())
    rows << Rows::Row{shown(one.text), std::ranges::count(applying_, one.id) > 0,
                      one.is_known_to_apply};
  questions_.set(std::move(rows));
}

void DosingDesk::tick(int place, bool applies) {
  if (!run_) return;
  const std::string id = run_->contraindications().at(place).id;
  std::erase(applying_, id);
  if (applies) applying_.push_back(id);
  show_questions();
  emit ticked();
  emit movedOn();
}

void DosingDesk::record(const std::function<std::vector<Key>(const DosingRun&)>& deed) {
  desk_.change([deed, seen = desk_.open->seen(), ahead_s = ahead_s_](Records& records) {
    advance_dosing(records.session, seen, deed, ahead_s);
  });
}

QString DosingDesk::deed() const {
  if (!run_) return {};
  if (asks()) return applying_.empty() ? tr("None applies: go on") : tr("Record the answers");
  const DosingGuide& guide = run_->guide();
  if (guide.wait_s > 0) return {};
  if (guide.action == Deed::giving) return tr("It is over: start the clock");
  if (guide.action != Deed::give) return {};
  return run_->offers_dose() ? tr("Begin it now") : tr("Given: start the wait");
}

void DosingDesk::do_deed() {
  if (deed().isEmpty()) return;
  if (asks()) {
    answers_again_ = false;
    return record([ids = applying_, physician = agreed_by_.simplified().toStdString()](
                      const DosingRun& run) { return run.screen(ids, physician); });
  }
  if (run_->guide().action == Deed::giving) return record(&DosingRun::end_dose);
  record([stage = run_->guide().stage,
          drug = bronchodilator_.simplified().toStdString()](const DosingRun& run) {
    if (run.guide().stage != stage)
      throw InputError(phrase("the {} has moved on. {}", run.name(), run.guide().title));
    return run.give(drug);
  });
}

bool DosingDesk::may_answer_again() const {
  return run_ && !asks() && run_->guide().action == Deed::refused && run_->guide().stop.empty();
}

void DosingDesk::answer_again() {
  answers_again_ = true;
  emit ticked();
  emit movedOn();
}

void DosingDesk::stop(const QString& reason) {
  if (!run_) return;
  // Whatever else has changed meanwhile, a stop holds.
  desk_.change([why = reason.simplified().toStdString(), number = number_](Records& records) {
    advance_dosing(records.session, {number, open_study(records.session, number).revision},
                   [&](const DosingRun& run) { return run.stop(why); });
  });
}

bool DosingDesk::interrupt() {
  std::vector<std::pair<int, double>> giving = elsewhere_.giving();
  if (run_ && run_->guide().action == Deed::giving) giving.emplace_back(number_, ahead_s_);
  for (const auto& [number, ahead_s] : giving) {
    desk_.backstage.records([this, number = number, ahead_s = ahead_s](Records& records) -> Reply {
      advance_dosing(records.session, {number, open_study(records.session, number).revision},
                     &DosingRun::interrupt, ahead_s);
      return [this, number, study = load_study(records.session, number)] {
        if (number == number_)
          desk_.set(study);
        else
          elsewhere_.add(study, 0);
        emit desk_.backstage.told(tr("The dose is stopped. Take the nebuliser away."));
      };
    });
  }
  return !giving.empty();
}

void DosingDesk::relieve_again() {
  record([drug = bronchodilator_.simplified().toStdString()](const DosingRun& run) {
    return run.relieve_again(drug);
  });
}

void DosingDesk::observe(const QString& spo2, const QString& symptoms) {
  if (!run_) return;
  record([pct = spo2.toStdString(), words = symptoms.simplified().toStdString()](
             const DosingRun& run) { return run.observe(pct, words); });
}

bool DosingDesk::mayObserve() const {
  return run_ && !asks() && run_->guide().action != Deed::refused &&
         desk_.open->stored.state < StudyState::awaiting_reading;
}

QString DosingDesk::observed() const {
  if (!run_) return {};
  const Facts facts{desk_.open->stored.facts};
  const std::string stage = name_in_keys(run_->last_given());
  QStringList parts;
  if (const auto pct = facts.text(fact::kSaturationIn, stage))
    parts << tr("SpO2 %1 %").arg(to_qt(*pct));
  if (const auto symptoms = facts.text(fact::kSymptomsIn, stage)) parts << to_qt(*symptoms);
  return parts.join(", ");
}

void DosingDesk::decide(const QString& decision) {
  if (!run_) return;
  desk_.change([text = decision.simplified().toStdString(), seen = desk_.open->seen()](
                   Records& records) { decide_dosing(records.session, seen, text); });
}

QString DosingDesk::name() const { return run_ ? shown(run_->name()) : ""; }
QString DosingDesk::title() const { return run_ ? shown(run_->guide().title) : ""; }
QString DosingDesk::text() const { return run_ ? shown(run_->guide().text) : ""; }

QString DosingDesk::details() const { return run_ ? shown(run_->guide().details) : ""; }

QString DosingDesk::alarm() const { return run_ ? shown(run_->guide().alarm) : ""; }

QString DosingDesk::clock() const {
  if (!run_) return {};
  const DosingGuide& guide = run_->guide();
  return guide.wait_s > 0     ? clock_text(std::ceil(guide.wait_s))
         : guide.since_dose_s ? clock_text(std::floor(*guide.since_dose_s))
                              : "";
}

QString DosingDesk::clockLabel() const {
  if (clock().isEmpty()) return {};
  return run_->guide().wait_s > 0               ? tr("to go")
         : run_->guide().action == Deed::giving ? tr("so far")
                                                : tr("since the dose");
}

QString DosingDesk::stopped() const {
  return run_ && !run_->guide().stop.empty() ? tr("Stopped: %1").arg(shown(run_->guide().stop))
                                             : "";
}

QString DosingDesk::outcome() const {
  return run_ && run_->has_begun() && !stopped().isEmpty() ? shown(run_->result().outcome) : "";
}

bool DosingDesk::asks() const {
  return run_ && (run_->guide().action == Deed::screen || (answers_again_ && !run_->has_begun()));
}

bool DosingDesk::offersBronchodilator() const {
  return run_ && run_->guide().action == Deed::give && !run_->offers_dose();
}

bool DosingDesk::mayDecide() const {
  return run_ && desk_.backstage.may(Action::draft) && !run_->guide().stop.empty() &&
         !run_->obstacle_to_finish().empty();
}

QString DosingDesk::preparation() const { return run_ ? shown(run_->dosing().preparation()) : ""; }

bool DosingDesk::needsAgreement() const {
  return run_ && std::ranges::any_of(run_->contraindications(), [&](const Contraindication& one) {
           return one.physician_may_agree && std::ranges::count(applying_, one.id) > 0;
         });
}

}  // namespace pftlab
