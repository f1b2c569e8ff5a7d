#include "apps/gui/physician/reading.hpp"

#include "apps/gui/core/translation.hpp"
#include "apps/gui/physician/at_a_glance.hpp"
#include "apps/gui/physician/chart_path.hpp"
#include "apps/gui/results/study_rows.hpp"
#include "apps/services/report/volume_bars.hpp"
#include "apps/services/study/analysis/study_conduct.hpp"
#include "apps/services/study/views/draft_basis.hpp"
#include "apps/services/study/views/signed_study.hpp"
#include "apps/services/study/views/study_plots.hpp"
#include "apps/services/study/views/study_remarks.hpp"
#include "apps/services/study/workflow/doubted_studies.hpp"
#include "apps/services/study/workflow/reading_queue.hpp"
#include "db/store/studies/refiling.hpp"
#include "models/interpretation/draft_rules.hpp"
#include "models/study/facts.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

QString headline_of(const StudyPointer& open) {
  return open && !open->study.interpretation.statements.empty()
             ? shown(open->study.interpretation.statements.front().text)
             : "";
}

QString change_in(const Study& study) {
  std::vector<Phrase> parts;
  for (const Statement& one : study.interpretation.statements) {
    if (rule_of(one.id).part == DraftRule::Part::change)
      parts.push_back(one.in_headline.empty() ? one.text : sentence_of(one.in_headline));
  }
  return shown(in_turn(parts));
}

QString own_draft(const OpenStudy& open) { return to_qt(open.study.interpretation.draft()); }

QString stored_draft(const OpenStudy& open) {
  if (open.stored.state >= StudyState::signed_off)
    return to_qt(open.stored.reports.back().interpretation);
  return open.stored.draft.empty() ? own_draft(open) : to_qt(open.stored.draft);
}

std::vector<Plot> trend_plots(const OpenStudy& open) {
  std::vector<Plot> plots;
  if (open.study.dosing && open.study.dosing->plot) plots.push_back(*open.study.dosing->plot);
  if (!open.study.person.test_date) return plots;
  std::vector<Visit> visits = open.study.earlier;
  visits.push_back(visit_of(open.study, *open.study.person.test_date));
  for (const Trend& trend : main_trends(open.study, visits)) plots.push_back(trend_plot(trend));
  return plots;
}

}  // namespace

ReadingRoom::ReadingRoom(Backstage& backstage, Provenance& provenance, ReportPreview& preview)
    : backstage_(backstage), provenance_(provenance), preview_(preview), queue_(study_roles()) {
  connect(&backstage, &Backstage::accountChanged, this, [this] {
    queue_.set({});
    waiting_ = -1;
    take({});
  });
}

QString ReadingRoom::comparison() const { return shown_ ? change_in(shown_->study) : ""; }

int ReadingRoom::comparisonTone() const {
  const auto says = [&](const char* id) {
    return shown_ && shown_->study.interpretation.statement(id) != nullptr;
  };
  return says("decline") ? tone::Outside : tone::Open;
}

void ReadingRoom::refresh(const QString& words) {
  backstage_.records([this, wanted = words.trimmed().toStdString()](Records& records) -> Reply {
    flag_doubted_studies(records.session, records.database);
    std::vector<StudyLine> lines = reading_queue(records.session);
    const std::size_t waiting = lines.size();
    if (!wanted.empty()) lines.clear();
    std::ranges::copy(find_signed(records.session, wanted), std::back_inserter(lines));
    return [this, waiting, rows = study_rows(lines)] {
      queue_.set(rows);
      waiting_ = static_cast<int>(waiting);
      emit queueChanged();
    };
  });
}

void ReadingRoom::open(int number) {
  keep_draft();
  backstage_.records([this, number](Records& records) -> Reply {
    const StudyPointer study = load_study(records.session, number);
    note_draft_shown(records.session, study->stored, study->study);
    return [this, study] {
      take(study);
      emit opened();
    };
  });
}

void ReadingRoom::close() {
  const auto leave = [this] {
    take({});
    emit closed();
  };
  if (amending_)
    emit backstage_.told(tr("The amendment was not signed, so the report stands as it was."));
  if (has_draft_to_keep())
    change({}, leave);
  else
    leave();
}

void ReadingRoom::next() {
  backstage_.records([this](Records& records) -> Reply {
    return [this, lines = reading_queue(records.session)] {
      if (lines.empty()) return close();
      open(lines.front().number);
    };
  });
}

void ReadingRoom::skip() {
  if (!isOpen()) return;
  backstage_.records([this, number = stored_->stored.number](Records& records) -> Reply {
    return [this, number, lines = reading_queue(records.session)] {
      const auto own = std::ranges::find(lines, number, &StudyLine::number);
      const auto other = own == lines.end() || own + 1 == lines.end() ? lines.begin() : own + 1;
      if (other == lines.end() || other->number == number) return close();
      open(other->number);
    };
  });
}

void ReadingRoom::take(const StudyPointer& study) {
  stored_ = study;
  const auto effect =
      study && is_in_doubt(study->study) ? offered_correction(study->stored) : std::nullopt;
  correction_ = effect ? shown(phrase("{}.\n\n{}", effect->values(), effect->outcome())) : "";
  amending_ = false;
  outdated_ = study && !study->stored.reports.empty() &&
              !is_as_signed(study->study, study->stored.reports.back().result);
  draft_ = study ? stored_draft(*study) : "";
  basis_ =
      study && study->stored.state < StudyState::signed_off ? study->fact(fact::kDraftBasis) : "";
  shown_.reset();
  show(study);
}

void ReadingRoom::show(const StudyPointer& study) {
  // A draft that the physician has not touched follows the rules.
  if (shown_ && study && !edited() && signature().isEmpty()) draft_ = own_draft(*study);
  shown_ = study;
  if (study && (basis_.empty() || !edited())) basis_ = draft_basis(study->study);
  review_.show(study);
  if (!trying()) tried_rules_.clear();
  static const OpenStudy kNothing;
  const OpenStudy& open = study ? *study : kNothing;
  results_.show(open.study, trying() ? &stored_->study : nullptr,
                {backstage_.settings.letterhead.cm_h2o});
  std::vector<Plot> plots;
  for (const auto& plot :
       {loops_at_lung_volume(open.study), summary_plot(open.study, Plot::Kind::volume_time)}) {
    if (plot) plots.push_back(*plot);
  }
  curves_.set(std::move(plots));
  trends_.set(trend_plots(open));
  std::vector<VolumeBar> bars = volume_bars(open.study);

  volumes_.set(std::move(bars));
  path_.set(chart_path(open.study));
  main_numbers_.set(main_numbers(open.study, {backstage_.settings.letterhead.cm_h2o}));
  dosing_steps_.set(dosing_steps(open.study));
  emit changed();
  emit draftChanged();
}

void ReadingRoom::change(const std::function<void(Records&, Seen)>& work, const Reply& then) {
  const std::string text = edited() ? draft_.trimmed().toStdString() : "";
  const bool differs =
      signature().isEmpty() && (text != stored_->stored.draft ||
                                (!text.empty() && basis_ != stored_->fact(fact::kDraftBasis)));
  const auto job = [this, work, then, text, differs, basis = basis_,
                    seen = stored_->seen()](Records& records) -> Reply {
    Seen now = seen;
    if (differs) save_draft(records.session, {now.number, now.revision++}, text, basis);
    if (work) work(records, now);
    const StudyPointer fresh = load_study(records.session, seen.number);
    note_draft_shown(records.session, fresh->stored, fresh->study);
    return [this, then, amending = differs || !work, fresh] {
      if (!isOpen() || stored_->stored.number != fresh->stored.number) return;
      const bool still_amending = amending_ && amending;
      take(fresh);
      if (still_amending) amend();
      if (then) then();
    };
  };
  // The study is shown as it now is, and what the physician wrote is kept.
  backstage_.records(job, [this, number = stored_->stored.number](const QString& cause) {
    emit backstage_.failed(cause);
    backstage_.records([this, number](Records& records) -> Reply {
      const StudyPointer fresh = load_study(records.session, number);
      note_draft_shown(records.session, fresh->stored, fresh->study);
      return [this, fresh] {
        if (!isOpen() || stored_->stored.number != fresh->stored.number) return;
        stored_ = fresh;
        show(fresh);
      };
    });
  });
}

/// Storing one for a signed study would send it back for reading.
bool ReadingRoom::has_draft_to_keep() const {
  return isOpen() && !amending_ && draft_ != stored_draft(*stored_) &&
         (edited() || !stored_->stored.draft.empty());
}

void ReadingRoom::keep_draft() {
  if (has_draft_to_keep()) change({}, {});
}

void ReadingRoom::explain(int row, bool later) {
  if (const auto& origin = results_.origin(row)) provenance_.open(shown_, *origin, later);
}

void ReadingRoom::tryRules(int reference, int standard, int scheme) {
  const std::vector<Key> rules{RuleChoice::reference().at(reference),
                               RuleChoice::standard().at(standard),
                               RuleChoice::scheme().at(scheme)};
  backstage_.aside([this, rules, before = stored_]() -> Reply {
    return [this, rules, before, tried = reanalysed(*before, before->stored, rules)] {
      if (before != stored_) return;
      tried_rules_ = rules;
      show(tried);
    };
  });
}

void ReadingRoom::keepRules() {
  change([rules = tried_rules_](Records& records,
                                Seen seen) { set_facts(records.session, seen, rules); },
         {});
}

void ReadingRoom::restoreDraft() {
  draft_ = own_draft(*shown_);
  acceptChanges();
}

void ReadingRoom::acceptChanges() {
  basis_ = draft_basis(shown_->study);
  emit draftChanged();
}

void ReadingRoom::addPhrase(const QString& sentence) {
  draft_ = (draft_.trimmed() + " " + sentence).trimmed();
  emit draftChanged();
}

QStringList ReadingRoom::changes() const {
  QStringList lines;
  if (!edited() || !signature().isEmpty() || trying()) return lines;
  for (const Phrase& line : changes_since(basis_, shown_->study)) lines << shown(line);
  return lines;
}

void ReadingRoom::overrule(const QString& index, int status, const QString& reason) {
  const TrialTable& table = *review_.table();
  if (table.trial() == nullptr || trying()) return;
  change([work = shown_->overruling(*table.section(), *table.trial(), index, status, reason)](
             Records& records, Seen seen) { work(records.session, seen); },
         {});
}

void ReadingRoom::sendBack(const QString& reason) {
  change([why = reason.simplified().toStdString()](
             Records& records, Seen seen) { send_back(records.session, seen, why); },
         [this] {
           close();
           emit backstage_.told(tr("The study is back on the technician's worklist."));
         });
}

QString ReadingRoom::flagged() const {
  return isOpen() ? shown(stored_->facts().message(fact::kFlagged)) : "";
}

void ReadingRoom::uphold(const QString& reason) {
  change([why = reason.simplified().toStdString()](
             Records& records, Seen seen) { uphold_report(records.session, seen, why); },
         [this] { take(stored_); });
}

void ReadingRoom::withdraw(const QString& reason) {
  change([why = reason.simplified().toStdString()](
             Records& records, Seen seen) { withdraw_report(records.session, seen.number, why); },
         [this] {
           take(stored_);
           emit signedOff();
         });
}

bool ReadingRoom::hasReport() const {
  return isOpen() && !stored_->stored.reports.empty() &&
         !stored_->stored.reports.back().is_withdrawal();
}

QString ReadingRoom::withdrawal() const {
  if (!isOpen() || stored_->stored.reports.empty() || hasReport()) return {};
  const SignedReport& last = stored_->stored.reports.back();
  return tr("The report was withdrawn by %1, %2: %3")
      .arg(to_qt(last.physician), figure(last.stamp.local().substr(0, 16)), to_qt(last.amendment));
}

std::vector<std::string> ReadingRoom::pages() const {
  return all_trials_ ? std::vector<std::string>{"all"} : std::vector<std::string>();
}

void ReadingRoom::preview() {
  preview_.open(stored_->stored.number, pages(),
                signature().isEmpty() ? std::optional(draft_.toStdString()) : std::nullopt);
}

QString ReadingRoom::doubt() const {
  return isOpen() && is_in_doubt(stored_->study)
             ? shown(statement_of_calibration(stored_->study)->text)
             : "";
}

void ReadingRoom::takeCorrection() {
  change([](Records& records, Seen seen) { take_correction(records.session, seen); }, {});
}

void ReadingRoom::sign(const QString& amendment, bool knows_doubt) {
  if (backstage_.busy() || trying()) return;
  if (draft_.trimmed().isEmpty())
    return emit backstage_.failed(tr("A report needs an interpretation."));
  change([reason = amendment.simplified().toStdString(), wanted = pages(), knows_doubt](
             Records& records, Seen seen) { records.sign(seen, reason, wanted, knows_doubt); },
         [this] {
           take(stored_);
           emit signedOff();
         });
}

void ReadingRoom::amend() {
  amending_ = true;
  emit changed();
}

QString ReadingRoom::patient() const { return isOpen() ? to_qt(shown_->stored.patient.name) : ""; }

QString ReadingRoom::details() const {
  return isOpen() ? person_line(*shown_) + " · " + figure(shown_->fact(fact::kTestDate)) : "";
}

QString ReadingRoom::remarks() const {
  if (!isOpen()) return {};
  QStringList lines;
  if (!shown_->stored.order.requester.empty())
    lines << tr("Referred by %1").arg(to_qt(shown_->stored.order.requester));
  if (!shown_->stored.order.request.empty())
    lines << tr("Request: %1").arg(to_qt(shown_->stored.order.request));
  const Remarks remarks = remarks_on(shown_->study);
  for (const auto& [label, group] : {std::pair("Comments", &remarks.comments),
                                     {"History", &remarks.history},
                                     {"Drugs", &remarks.drugs},
                                     {"Testing", &remarks.testing}}) {
    if (!group->empty()) lines << shown("{}: {}", label, in_turn(*group, "; "));
  }
  for (const Phrase& visit : earlier_values(shown_->earlier)) lines << shown(visit);
  return lines.join("\n");
}

QString ReadingRoom::headline() const { return headline_of(shown_); }

QString ReadingRoom::formerHeadline() const {
  return headline_of(stored_) == headline() ? "" : headline_of(stored_);
}

int ReadingRoom::reference() const {
  return isOpen() ? RuleChoice::reference().place_of(shown_->study.reading.references.chosen_id())
                  : 0;
}

int ReadingRoom::standard() const {
  const Section* forced =
      isOpen() ? shown_->study.section(TestInfo::Role::forced, shown_->study.main.before) : nullptr;
  return forced == nullptr ? 0 : RuleChoice::standard().place_of(forced->result.standard);
}

int ReadingRoom::scheme() const {
  return isOpen() ? static_cast<int>(shown_->study.reading.scheme) : 0;
}

bool ReadingRoom::edited() const { return isOpen() && draft_ != own_draft(*shown_); }

QString ReadingRoom::signature() const {
  if (!isOpen() || amending_ || stored_->stored.state < StudyState::signed_off) return {};
  const SignedReport& report = stored_->stored.reports.back();
  return tr("Signed by %1, %2")
             .arg(to_qt(report.physician), figure(report.stamp.local().substr(0, 16))) +
         (outdated_
              ? ". " +
                    tr("The figures here are worked out anew, and may differ from the signed ones.")
              : "");
}

}  // namespace pftlab
