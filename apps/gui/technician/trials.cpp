#include "apps/gui/technician/trials.hpp"

#include <fmt/core.h>

#include "apps/gui/core/translation.hpp"
#include "apps/services/report/plot/plot_style.hpp"
#include "apps/services/study/views/study_plots.hpp"
#include "apps/services/study/workflow/corrections.hpp"
#include "models/study/facts.hpp"

namespace pftlab {
namespace {

constexpr double kOldestForPictures_y = 12;

void add_best_curve(Plot& plot, const std::vector<Plot>& others, const Phrase& label) {
  for (const Plot& other : others) {
    if (!other.summary || other.kind != plot.kind || other.series.empty()) continue;
    const Series& best = other.series.front();
    plot.series.push_back(
        {label.empty() ? best.label : label, Series::Style::earlier, best.points});
  }
}

}  // namespace

Trials::Trials(StudyDesk& desk, LiveRun& run, Training& training)
    : desk_(desk), run_(run), training_(training) {
  connect(&table_, &TrialTable::changed, this, &Trials::draw);
  connect(&table_, &TrialTable::changed, this, &Trials::chosenChanged);
  figures_.on_move = [this](const Handle& handle, double x) { move(handle, x); };
}

void Trials::show(const Test* test, const Stage& stage) {
  test_ = test;
  stage_ = stage;
  edits_.clear();
  ++tries_;
  show_study(desk_.open);
}

void Trials::show_study(const StudyPointer& open) {
  shown_ = open;
  const bool has_test = open && test_ != nullptr;
  table_.show(open, has_test ? open->study.section(*test_, stage_) : nullptr,
              has_test ? test_->info() : TestInfo());
  emit changed();
}

bool Trials::child() const {
  return shown_ && shown_->study.person.subject.age_y.value_or(kAdultAge_y) < kOldestForPictures_y;
}

/// Today's other trials, the predicted curve, and the best of the baseline or of the last visit.
void Trials::add_background(Plot& plot, std::optional<std::size_t> without) const {
  if (plot.kind == Plot::Kind::free) return;
  if (const Section* section = table_.section()) {
    for (const Plot& other : shown_->plots_of(*section)) {
      if (other.kind == plot.kind && other.trial && other.trial != without && !other.series.empty())
        plot.series.push_back({"Other trials", Series::Style::other, other.series.front().points});
    }
  }
  if (const Section* before = shown_->study.section(*test_, shown_->study.main.before);
      before && before->stage() != stage_)
    add_best_curve(plot, shown_->plots_of(*before), first_heading(before->stage(), stage_));
  else
    add_best_curve(plot, shown_->last_visit, "");
  if (auto predicted = predicted_curve(shown_->study, plot.kind))
    plot.series.push_back(std::move(*predicted));
}

std::vector<Plot> Trials::frames() const {
  std::vector<Plot> plots;
  for (Trace& trace : test_->traces(shown_->study.context(*test_, stage_))) {
    add_background(trace.frame, {});
    plots.push_back(std::move(trace.frame));
  }
  return plots;
}

void Trials::draw() {
  if (run_.running()) return;
  if (!shown_ || test_ == nullptr) return figures_.set({});
  std::vector<Plot> plots;
  if (const Section* section = table_.section()) {
    std::ranges::copy_if(shown_->plots_of(*section), std::back_inserter(plots),
                         [&](const Plot& plot) { return plot.trial == table_.chosen(); });
  }
  for (Plot& plot : plots) add_background(plot, plot.trial);
  figures_.set(plots.empty() ? frames() : std::move(plots));
}

void Trials::start(const std::vector<Key>& reasons) {
  show(test_, stage_);
  Facts keys;
  keys.set(keys_for_trial(shown_->stored));
  keys.set(keys_of(stage_));
  keys.set(fact::kStudy, shown_->stored.number);
  keys.set(fact::kTrialId, new_uuid());
  keys.set(reasons);
  const StudyContext context = shown_->study.context(*test_, stage_);
  figures_.set(frames());
  run_.start(figures_, test_->traces(context),
             [this, test = test_, context, keys, staging = training_.for_trial(*shown_, stage_)](
                 Station& station, Device& device) -> Reply {
               staging(device);
               return [this, outcome = station.run_trial(*test, context, keys.keys, {})] {
                 take(outcome);
               };
             });
}

/// The trial is safe in the spool, so its verdict need not wait for the store.
void Trials::take(const RunOutcome& outcome) {
  run_.report(outcome);
  if (!outcome.recording) return draw();
  const auto recording = std::make_shared<const Recording>(*outcome.recording);
  const std::string id(*recording->text(fact::kTrialId));
  desk_.backstage.aside([this, recording, id, before = desk_.open]() -> Reply {
    StoredStudy stored = before->stored;
    stored.trials.push_back({id, Stamp::at(system_time()), *recording});
    stored.trials.back().recording.source = source_of_trial(stored.trials.size(), stored.number);
    if (before->fact(fact::kTestDate).empty())
      stored.facts.push_back(fact::kTestDate(*recording->text(fact::kTestDate)));
    return [this, after = reanalysed(*before, std::move(stored))] {
      desk_.set(after);
      emit judged();
    };
  });
  desk_.change([recording, id, spool_problem = outcome.spool_problem,
                number = desk_.open->stored.number](Records& records) {
    try {
      add_trial(records.session, number, id, *recording);
    } catch (const std::exception& problem) {
      throw Failure(spool_problem.empty()
                        ? phrase("{}. The trial is kept in the spool, and will be stored later",
                                 words_of(problem))
                        : phrase("{}. The spool has only part of the trial: {}", words_of(problem),
                                 spool_problem));
    }
    records.catch_up();
  });
}

void Trials::overrule(const QString& index, int status, const QString& reason) {
  const Trial* trial = table_.trial();
  if (trial == nullptr) return;
  desk_.change([work = shown_->overruling(*table_.section(), *trial, index, status, reason),
                seen = desk_.open->seen()](Records& records) { work(records.session, seen); });
}

/// A shift's handle stands at 0 wherever it was moved to, since the axis follows it.
void Trials::move(const Handle& handle, double x) {
  const QString key = to_qt(handle.key);
  tryEdit(key, key.endsWith("_shift_s")
                   ? std::clamp(keyText(key).toDouble() + x, handle.allowed.from, handle.allowed.to)
                   : x);
}

QString Trials::keyText(const QString& key) const {
  if (table_.trial() == nullptr) return {};
  const auto tried = std::ranges::find(edits_, key.toStdString(), &Key::name);
  if (tried != edits_.end() &&
      shown_->recording_of(*table_.section(), *table_.trial()) == edited_recording_)
    return to_qt(tried->value);
  return to_qt(table_.section()
                   ->recordings.at(table_.trial()->recording)
                   .text(key.toStdString())
                   .value_or(""));
}

void Trials::tryEdit(const QString& key, double value) {
  tryText(key, QString::number(value, 'f', 5));
}

void Trials::tryText(const QString& key, const QString& text) {
  if (table_.trial() == nullptr || run_.running()) return;
  const std::size_t place = shown_->recording_of(*table_.section(), *table_.trial());
  if (trying() && place != edited_recording_)
    return emit desk_.backstage.failed(tr("First keep or undo the change to the other trial."));
  edited_recording_ = place;
  std::erase_if(edits_, [&](const Key& edit) { return edit.name == key.toStdString(); });
  edits_.push_back({key.toStdString(), text.toStdString()});
  desk_.backstage.aside(
      [this, before = desk_.open, edits = edits_, try_number = ++tries_, place]() -> Reply {
        if (try_number != tries_) return {};
        StoredStudy stored = before->stored;
        edit_trial(stored.trials.at(place), edits);
        edit_trial(stored.trials.at(place), {{"edit_reason", worded("not stored yet")}});
        return [this, try_number, tried = reanalysed(*before, std::move(stored))] {
          if (try_number == tries_) show_study(tried);
        };
      });
}

void Trials::keepEdit(const QString& reason) {
  if (!trying()) return;
  std::vector<Key> keys = edits_;
  keys.push_back(fact::kEditReason(reason.simplified().toStdString()));
  desk_.change([keys, seen = desk_.open->seen(), place = edited_recording_](Records& records) {
    edit_stored(records.session, seen, place, keys);
  });
}

void Trials::undoEdits(const QString& reason) {
  if (!edited()) return;
  desk_.change([why = reason.simplified().toStdString(), seen = desk_.open->seen(),
                place = shown_->recording_of(*table_.section(), *table_.trial())](
                   Records& records) { undo_edits(records.session, seen, place, why); });
}

}  // namespace pftlab
