#include "apps/gui/technician/testing.hpp"

#include <cmath>

#include "apps/gui/core/translation.hpp"
#include "apps/services/report/plot/plot_style.hpp"
#include "apps/services/study/analysis/study_check.hpp"
#include "apps/services/study/workflow/study_plan.hpp"
#include "models/study/facts.hpp"
#include "models/study/stage_facts.hpp"

namespace pftlab {

using Kind = StudyStep::Kind;

Testing::Testing(Backstage& backstage, LiveRun& run, Training& training, Equipment& equipment,
                 Provenance& provenance)
    : desk_(backstage),
      run_(run),
      equipment_(equipment),
      provenance_(provenance),
      trials_(desk_, run, training),
      stage_change_(desk_, training),
      washout_(training),
      dosing_(desk_, training) {
  connect(&dosing_, &DosingDesk::movedOn, this, [this] {
    if (current().kind == Kind::dosing && !run_.running()) show_trials();
    emit changed();
  });
  connect(&washout_, &Washout::ticked, this, &Testing::changed);
  connect(&desk_, &StudyDesk::changed, this, &Testing::follow_study);
  connect(&backstage, &Backstage::stationChanged, this, &Testing::follow_study);
  connect(&backstage, &Backstage::accountChanged, this, [this] { desk_.set({}); });
  connect(&run, &LiveRun::runningChanged, this, &Testing::changed);
  connect(&equipment, &Equipment::changed, this, &Testing::changed);
  connect(&trials_, &Trials::changed, this, &Testing::changed);
  connect(&importer_, &Importer::began, this, &Testing::keep_typed);
  connect(&preparation_, &Preparation::changed, this, &Testing::changed);
  connect(&refiling_, &Refiling::voided, this, &Testing::close);
  connect(&stage_change_, &StageChange::ended, this, &Testing::changed);
  connect(&stage_change_, &StageChange::changed, this, [this] {
    if (is_too_soon() && !run_.running()) emit changed();
  });
}

void Testing::open(int number) {
  equipment_.refresh();
  desk_.backstage.records([this, number](Records& records) -> Reply {
    return [this, study = load_study(records.session, number)] {
      desk_.set(study);
      if (!study->protocol_problem.empty())
        emit desk_.backstage.failed(
            tr("The standard protocol stands in. %1").arg(sentence(study->protocol_problem)));
      preparation_.reset();
      comment_ = to_qt(study->fact(fact::kComment));
      // Where it was left.
      const auto begun = std::find_if(steps_.rbegin(), steps_.rend(), [&](const StudyStep& one) {
        return one.progress(*study) != tone::Open;
      });
      goTo(Preparation::is_done(*study) ? std::max(1, static_cast<int>(steps_.rend() - begun) - 1)
                                        : 0);
      emit opened();
    };
  });
}

void Testing::keep_typed() {
  if (!isOpen() || finished()) return;
  std::vector<Key> typed =
      current().kind == Kind::prepare ? preparation_.unfinished() : std::vector<Key>();
  if (const std::string comment = comment_.simplified().toStdString();
      comment != desk_.open->fact(fact::kComment))
    typed.push_back(fact::kComment(comment));
  if (typed.empty()) return;
  desk_.change([typed, seen = desk_.open->seen()](Records& records) {
    set_facts(records.session, seen, typed);
  });
}

void Testing::close() {
  if (run_.running()) return;
  keep_typed();
  desk_.set({});
  emit closed();
}

void Testing::follow_study() {
  const StudyStep before = current();
  dosing_.follow();
  steps_ = isOpen() ? steps_of(*desk_.open, desk_.backstage.device, added_[desk_.open->stored.id])
                    : std::vector<StudyStep>();
  step_ = static_cast<int>(std::ranges::find(steps_, before) - steps_.begin());
  if (std::cmp_equal(step_, steps_.size())) step_ = 0;
  QList<Rows::Row> rows;
  for (const StudyStep& one : steps_)
    rows << Rows::Row{one.title(*desk_.open), one.progress(*desk_.open)};
  step_rows_.set(std::move(rows));
  results_.show(isOpen() ? desk_.open->study : Study(), nullptr,
                {desk_.backstage.settings.letterhead.cm_h2o});
  follow_step();
}

void Testing::follow_step() {
  // A wait goes on, and chimes, whichever step is shown.
  const ProtocolStage* waited_for = nullptr;
  for (const StudyStep& one : steps_) {
    if (one.kind != Kind::wait) continue;
    if (one == current() || (current().kind != Kind::wait && has_begun(*desk_.open, one.stage)))
      waited_for = plan_of(*desk_.open, one.stage);
  }
  stage_change_.follow(waited_for);
  importer_.set_stage(current().kind == Kind::test ? current().stage : Stage());
  typed_form_.suggest(current().test);
  show_trials();
  washout_.follow(desk_.open, current().test);
  emit changed();
}

void Testing::show_trials() {
  trials_.show(current().test,
               current().kind == Kind::dosing ? dosing_.shown_stage() : current().stage);
}

void Testing::addTest(int test, int stage) {
  if (!isOpen() || run_.running()) return;
  const StudyStep step{Kind::test, Registry::installed().tests().at(test).get(),
                       stages_of(*desk_.open).at(stage)};
  added_[desk_.open->stored.id].push_back(step);
  follow_study();
  goTo(static_cast<int>(std::ranges::find(steps_, step) - steps_.begin()));
}

QStringList Testing::tests() {
  QStringList titles;
  for (const auto& test : Registry::installed().tests()) titles << shown(test->info().title);
  return titles;
}

QStringList Testing::stages() const {
  QStringList titles;
  for (const Stage& one : isOpen() ? stages_of(*desk_.open) : std::vector<Stage>())
    titles << (one == Stage() ? tr("At baseline") : capitalised(shown(one.title())));
  return titles;
}

int Testing::stage() const {
  const auto all = isOpen() ? stages_of(*desk_.open) : std::vector<Stage>();
  const auto found = std::ranges::find(all, current().stage);
  return found == all.end() ? 0 : static_cast<int>(found - all.begin());
}

int Testing::protocol() const {
  const auto found = std::ranges::find(protocols_.ids, isOpen() ? desk_.open->protocol.id : "");
  return found == protocols_.ids.end() ? -1 : static_cast<int>(found - protocols_.ids.begin());
}

void Testing::chooseProtocol(int place) {
  if (!isOpen() || place == protocol()) return;
  desk_.change([id = protocols_.ids.at(place), seen = desk_.open->seen()](Records& records) {
    correct_facts(records.session, seen, {fact::kProtocol(id)});
  });
}

void Testing::goTo(int step) {
  if (run_.running() || step < 0 || std::cmp_greater_equal(step, steps_.size())) return;
  keep_typed();
  // Imported files may have brought a height.
  if (step == 0 && step_ != 0) preparation_.reset();
  step_ = step;
  override_reason_.clear();
  follow_step();
}

/// What no reason can overcome.
QString Testing::final_obstacle() const {
  const OpenStudy& open = *desk_.open;
  if (!procedure_on(desk_.backstage.device, *current().test))
    return tr("This computer has no instruments for this test.");
  if (!open.study.person.subject.height_cm) return tr("Prepare the patient first.");
  const VisitSoFar visit = visit_so_far(open.stored, open.study, open.protocol);
  const bool is_led = current().kind == Kind::dosing;
  const Phrase cause = visit.obstacle_to(is_led ? visit.present_stage() : current().stage,
                                         Stamp::at(system_time()).day());
  return is_led || !cause.empty() ? shown(cause) : step_before(open, current().stage);
}

QString Testing::due_checks() const {
  const auto procedure = procedure_on(desk_.backstage.device, *current().test);
  return procedure ? equipment_.in_the_way_of(procedure->needs) : "";
}

bool Testing::is_too_soon() const {
  return current().kind == Kind::test && stage_change_.stage() == current().stage &&
         stage_change_.given() && !stage_change_.over() &&
         (current().stage.phase != Phase::post ||
          !fits_in_wait(*current().test, desk_.open->study));
}

QString Testing::undone() const {
  const bool gives_drug =
      current().kind == Kind::wait && !stage_change_.given() && !stage_change_.doses().isEmpty();
  const QString titles = undone_among(std::span(steps_).first(step_), *desk_.open).join("; ");
  if (titles.isEmpty() || (!gives_drug && current().kind != Kind::finish)) return {};
  return gives_drug ? tr("Not done yet, and not possible once the drug is given: %1.").arg(titles)
                    : tr("Neither done nor skipped: %1.").arg(titles);
}

int Testing::next_step() const {
  int next = step_ + 1;
  while (std::cmp_less(next + 1, steps_.size()) && steps_[next].progress(*desk_.open) == tone::Bad)
    ++next;
  return next;
}

QString Testing::obstacle() const {
  if (isOpen() && current().kind == Kind::finish && dosing_.run() != nullptr && !finished()) {
    if (const Phrase cause = dosing_.run()->obstacle_to_finish(); !cause.empty())
      return shown(cause);
  }
  if (!isOpen() || (finished() && current().test == nullptr)) return {};
  if (current().test == nullptr) return undone();
  if (current().test->info().is_only_typed) return {};
  if (trials_.trying()) return tr("Keep the change, or undo it.");
  if (QString cause = final_obstacle(); !cause.isEmpty()) return cause;
  if (const QString due = due_checks(); !due.isEmpty()) return tr("Due or failed: %1.").arg(due);
  if (is_too_soon()) return tr("The wait is not over: %1 to go.").arg(stage_change_.left());
  if (washout_.left_s() <= 0) return {};
  return (washout_.is_rest() ? tr("The patient rests before another trial: %1 to go.")
                             : tr("The last trial's gas is washing out: %1 to go."))
      .arg(clock_text(std::ceil(washout_.left_s())));
}

QString Testing::toRepeat() const {
  if (!isOpen() || current().test == nullptr) return {};
  const Study& study = desk_.open->study;
  QStringList lines;
  for (const Phrase& advice :
       what_to_repeat(study, study.section(*current().test, current().stage)))
    lines << shown(advice);
  return lines.join("\n");
}

Offers Testing::offers() const {
  if (!isOpen()) return {};
  if (run_.running()) return {{Move::go_on, tr("Go on")}};
  if (trials_.trying()) return {};
  const bool tests = current().test != nullptr;
  return NextMoves{
      .open = *desk_.open,
      .step = current(),
      .next_title = current().kind == Kind::finish ? "" : steps_.at(next_step()).title(*desk_.open),
      .stage_change = stage_change_,
      .dosing = dosing_,
      .finds_no_contraindication = preparation_.finds_none(),
      .cannot_test = tests && !final_obstacle().isEmpty(),
      .needs_reason = tests && override_reason_.isEmpty() && !due_checks().isEmpty(),
      .is_washing_out = washout_.left_s() > 0,
      .is_too_soon = is_too_soon(),
      .fits_next_in_wait = current().kind == Kind::wait && current().stage.phase == Phase::post &&
                           steps_.at(next_step()).test != nullptr &&
                           fits_in_wait(*steps_.at(next_step()).test, desk_.open->study)}
      .offers();
}

void Testing::perform(Move move) {
  if (move != Move::go_on && desk_.backstage.busy()) return;
  switch (move) {
    case Move::none: return;
    case Move::go_on: return run_.goOn();
    case Move::save: return preparation_.save([this] { goTo(1); });
    case Move::start: return start({});
    case Move::ask_to_start_early: return emit needsReasonToStartEarly();
    case Move::ask_to_skip: return emit needsReasonToSkip();
    case Move::ask_to_type: return emit needsValues();
    case Move::ask_reason: return emit needsReason();
    case Move::next: return goTo(next_step());
    case Move::give_dose:
      return stage_change_.give([this] {
        if (current().kind == Kind::wait && offers().main.move == Move::next) goTo(step_ + 1);
      });
    case Move::skip_stage: return skip_stage();
    case Move::advance_dosing: return dosing_.do_deed();
    case Move::answer_again: return dosing_.answer_again();
    case Move::relieve_again: return dosing_.relieve_again();
    case Move::ask_to_stop: return emit needsReasonToStop();
    case Move::finish: return finish();
    case Move::cancel:
      return desk_.change([number = desk_.open->stored.number](
                              Records& records) { cancel_order(records.session, number); },
                          [this] { close(); });
    case Move::leave: return close();
  }
}

void Testing::skip_stage() {
  const auto go_on = [this, before = steps_] {
    // A test that was put off until the wait is due now.
    const auto is_back = [&](const StudyStep& one) { return std::ranges::count(before, one) == 0; };
    auto next = std::ranges::find_if(steps_, is_back);
    if (next == steps_.end())
      next = std::find_if(steps_.begin() + step_, steps_.end() - 1,
                          [&](const StudyStep& one) { return one.stage != current().stage; });
    goTo(static_cast<int>(next - steps_.begin()));
  };
  if (current().stage != Stage{Phase::post} || finished()) return go_on();
  desk_.change(
      [seen = desk_.open->seen()](Records& records) {
        set_facts(records.session, seen, {fact::kBronchodilatorAsked("no")});
      },
      go_on);
}

void Testing::addBronchodilator() {
  if (!mayAddBronchodilator() || run_.running()) return;
  desk_.change(
      [seen = desk_.open->seen()](Records& records) {
        set_facts(records.session, seen, {fact::kBronchodilatorAsked("yes")});
      },
      [this] {
        goTo(static_cast<int>(
            std::ranges::find(steps_, StudyStep{Kind::wait, nullptr, {Phase::post}}) -
            steps_.begin()));
      });
}

void Testing::startDespiteChecks(const QString& reason) {
  override_reason_ = reason.simplified();
  // What is next in a dosing may be a dose, which needs a press of its own.
  if (current().kind == Kind::dosing && !dosing_.run()->guide().may_blow_in) return emit changed();
  if (!override_reason_.isEmpty())
    perform(washout_.left_s() > 0 ? Move::ask_to_start_early : Move::start);
}

void Testing::startEarly(const QString& reason) {
  if (!reason.simplified().isEmpty() && !desk_.backstage.busy()) start(reason.simplified());
}

void Testing::skip(const QString& reason) {
  const StudyStep skipped = current();
  if (skipped.test == nullptr || reason.simplified().isEmpty()) return;
  const Key fact{fact::kSkipped.name(skipped_test(skipped.test->info().id, skipped.stage)),
                 phrase("{} ({})", in_stage(skipped.test->info().title, skipped.stage),
                        reason.simplified().toStdString())
                     .stored()};
  desk_.change([fact, seen = desk_.open->seen()](
                   Records& records) { set_facts(records.session, seen, {fact}); },
               [this] { goTo(next_step()); });
}

void Testing::preview() {
  keep_typed();
  emit wantsPreview(number());
}

void Testing::start(const QString& early_reason) {
  std::vector<Key> keys{
      fact::kCalibrationOverride(override_reason_.toStdString()),
      fact::kWaitOverride(washout_.left_s() > 0 ? early_reason.toStdString() : "")};
  if (const auto waited_min = stage_change_.minutes_after_bronchodilator();
      waited_min && desk_.backstage.simulated && current().stage.phase == Phase::post)
    keys.push_back(fact::kSinceBronchodilator(*waited_min));
  if (current().kind == Kind::dosing) {
    const auto stage = dosing_.run()->guide().may_blow_in;
    if (!stage) return;
    show_trials();
    if (const auto since_s = dosing_.run()->guide().since_dose_s;
        since_s && desk_.backstage.simulated && stage->phase == Phase::post)
      keys.push_back(fact::kSinceBronchodilator(fmt::format("{:.0f}", *since_s / 60)));
    std::ranges::copy(dosing_.run()->keys_for_blow(*stage), std::back_inserter(keys));
  }
  trials_.start(keys);
}

void Testing::finish() {
  const std::string comment = comment_.simplified().toStdString();
  const auto work = [comment, open = desk_.open](Records& records) {
    if (const Delivery waiting = records.catch_up(); !waiting.problems.empty())
      throw Failure(waiting.problems.front());
    if (comment != open->fact(fact::kComment))
      set_facts(records.session, open->seen(), {fact::kComment(comment)});
    finish_stored(records.session, open->stored.number);
  };
  desk_.change(work, [this] {
    emit desk_.backstage.told(tr("The study of %1 awaits reading.").arg(patient()));
    close();
  });
}

void Testing::explain(int row, bool later) {
  if (const auto& origin = results_.origin(row)) provenance_.open(desk_.open, *origin, later);
}

QString Testing::patient() const { return isOpen() ? to_qt(desk_.open->stored.patient.name) : ""; }
QString Testing::request() const { return isOpen() ? to_qt(desk_.open->stored.order.request) : ""; }

QString Testing::kind() const {
  return std::array{"prepare", "test", "wait", "finish", "dosing"}.at(
      static_cast<std::size_t>(current().kind));
}

QString Testing::title() const {
  if (current().test == nullptr) return isOpen() ? current().title(*desk_.open) : "";
  return shown(in_stage(current().test->info().title, current().stage));
}

QUrl Testing::panel() const {
  const auto file = current().test == nullptr ? "" : Registry::installed().panel(*current().test);
  return file.empty() ? QUrl() : QUrl::fromLocalFile(to_qt(file.string()));
}

QString Testing::ownManual() const {
  if (current().kind == Kind::dosing)
    return "tests/" + to_qt(dosing_.run()->dosing().naming().command) + ".md";
  if (current().test == nullptr) return {};
  const TestInfo& info = current().test->info();
  return "tests/" +
         to_qt(info.panel.empty() ? info.id : info.panel.substr(0, info.panel.find('/')))
             .replace(u'_', u'-') +
         ".md";
}

QString Testing::draft() const {
  return isOpen() && !desk_.open->study.sections.empty()
             ? shown(desk_.open->study.interpretation.words())
             : "";
}

}  // namespace pftlab
