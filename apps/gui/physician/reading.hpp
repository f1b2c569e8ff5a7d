#pragma once

#include "apps/gui/drawing/bar_items.hpp"
#include "apps/gui/physician/rule_choice.hpp"
#include "apps/gui/physician/stock_phrases.hpp"
#include "apps/gui/physician/trial_review.hpp"
#include "apps/gui/results/provenance.hpp"
#include "apps/gui/results/report_preview.hpp"

namespace pftlab {

/// The queue of studies to read, and the one that is being read.
class ReadingRoom : public QObject {
  Q_OBJECT
  QML_ELEMENT
  QML_UNCREATABLE("Lab has it")
  /// Those that wait, oldest first, then the signed ones that `refresh` finds; as `study_rows`
  /// gives them.
  Q_PROPERTY(pftlab::Rows* queue READ queue CONSTANT)
  Q_PROPERTY(int waiting MEMBER waiting_ NOTIFY queueChanged)
  Q_PROPERTY(bool isOpen READ isOpen NOTIFY changed)
  Q_PROPERTY(QString patient READ patient NOTIFY changed)
  Q_PROPERTY(QString details READ details NOTIFY changed)
  Q_PROPERTY(QString remarks READ remarks NOTIFY changed)
  Q_PROPERTY(pftlab::ResultRows* results READ results CONSTANT)
  /// The loops, the volume-time curves, then the trends.
  Q_PROPERTY(pftlab::Figures* curves READ curves CONSTANT)
  Q_PROPERTY(pftlab::Figures* trends READ trends CONSTANT)
  Q_PROPERTY(pftlab::VolumeBars* volumes READ volumes CONSTANT)
  /// question, answer, evidence, tone
  Q_PROPERTY(pftlab::Rows* path READ path CONSTANT)
  /// As `main_numbers` and `dosing_steps` give them.
  Q_PROPERTY(pftlab::Rows* mainNumbers READ mainNumbers CONSTANT)
  Q_PROPERTY(pftlab::Rows* dosingSteps READ dosingSteps CONSTANT)
  Q_PROPERTY(QString headline READ headline NOTIFY changed)
  /// With the earlier visits. Empty if there are none.
  Q_PROPERTY(QString comparison READ comparison NOTIFY changed)
  Q_PROPERTY(int comparisonTone READ comparisonTone NOTIFY changed)
  /// What the stored rules gave, where others are tried and give another.
  Q_PROPERTY(QString formerHeadline READ formerHeadline NOTIFY changed)
  Q_PROPERTY(QStringList references READ references CONSTANT)
  Q_PROPERTY(QStringList standards READ standards CONSTANT)
  Q_PROPERTY(QStringList schemes READ schemes CONSTANT)
  Q_PROPERTY(int reference READ reference NOTIFY changed)
  Q_PROPERTY(int standard READ standard NOTIFY changed)
  Q_PROPERTY(int scheme READ scheme NOTIFY changed)
  Q_PROPERTY(bool trying READ trying NOTIFY changed)
  Q_PROPERTY(QString draft MEMBER draft_ NOTIFY draftChanged)
  Q_PROPERTY(bool edited READ edited NOTIFY draftChanged)
  /// What has changed beneath an edited draft, a line for each.
  Q_PROPERTY(QStringList changes READ changes NOTIFY draftChanged)
  Q_PROPERTY(pftlab::TrialReview* review READ review CONSTANT)
  Q_PROPERTY(pftlab::StockPhrases* phrases READ phrases CONSTANT)
  Q_PROPERTY(bool allTrials MEMBER all_trials_ NOTIFY changed)
  /// Who signed the version that stands; empty if none does.
  Q_PROPERTY(QString signature READ signature NOTIFY changed)
  /// Why a signed study awaits reading again.
  Q_PROPERTY(QString flagged READ flagged NOTIFY changed)
  /// Who took the last report back, and why. Empty while one stands, or there is none.
  Q_PROPERTY(QString withdrawal READ withdrawal NOTIFY changed)
  Q_PROPERTY(bool hasReport READ hasReport NOTIFY changed)
  /// Why its calibration is in doubt. Empty if it is not.
  Q_PROPERTY(QString doubt READ doubt NOTIFY changed)
  /// What an engineer's correction would change. Empty if none is on offer.
  Q_PROPERTY(QString correction MEMBER correction_ NOTIFY changed)
  Q_PROPERTY(bool amends READ amends NOTIFY changed)

 public:
  ReadingRoom(Backstage& backstage, Provenance& provenance, ReportPreview& preview);

  /// `words` are a name, a patient's id or a study's number.
  Q_INVOKABLE void refresh(const QString& words = {});
  Q_INVOKABLE void open(int number);
  /// Keeps an edited draft.
  Q_INVOKABLE void close();
  Q_INVOKABLE void next();
  /// Leaves this one unsigned, for the one after it in the queue.
  Q_INVOKABLE void skip();
  Q_INVOKABLE void explain(int row, bool later);

  /// Each is a place in its list. Nothing is stored until `keepRules`.
  Q_INVOKABLE void tryRules(int reference, int standard, int scheme);
  Q_INVOKABLE void keepRules();
  Q_INVOKABLE void dropRules() { show(stored_); }

  /// Of the trial that `review` has chosen.
  Q_INVOKABLE void overrule(const QString& index, int status, const QString& reason);
  Q_INVOKABLE void sendBack(const QString& reason);

  Q_INVOKABLE void uphold(const QString& reason);
  Q_INVOKABLE void withdraw(const QString& reason);
  Q_INVOKABLE void restoreDraft();
  Q_INVOKABLE void addPhrase(const QString& sentence);
  /// The physician has seen the `changes`, and keeps their words.
  Q_INVOKABLE void acceptChanges();
  Q_INVOKABLE void preview();
  Q_INVOKABLE void sign(const QString& amendment, bool knows_doubt);
  Q_INVOKABLE void takeCorrection();
  /// Lets a signed study be edited. Nothing is stored until it is.
  Q_INVOKABLE void amend();
  void keep_draft();

  Rows* queue() { return &queue_; }
  bool isOpen() const { return shown_ != nullptr; }
  QString patient() const;
  QString details() const;
  QString remarks() const;
  ResultRows* results() { return &results_; }
  Figures* curves() { return &curves_; }
  Figures* trends() { return &trends_; }
  VolumeBars* volumes() { return &volumes_; }
  Rows* mainNumbers() { return &main_numbers_; }
  Rows* dosingSteps() { return &dosing_steps_; }
  Rows* path() { return &path_; }
  QString headline() const;
  QString comparison() const;
  int comparisonTone() const;
  QString formerHeadline() const;
  static QStringList references() { return RuleChoice::reference().titles; }
  static QStringList standards() { return RuleChoice::standard().titles; }
  static QStringList schemes() { return RuleChoice::scheme().titles; }
  int reference() const;
  int standard() const;
  int scheme() const;
  bool trying() const { return shown_ != stored_; }
  bool edited() const;
  QStringList changes() const;
  TrialReview* review() { return &review_; }
  StockPhrases* phrases() { return &phrases_; }
  QString signature() const;
  QString flagged() const;
  QString withdrawal() const;
  bool hasReport() const;
  QString doubt() const;
  bool amends() const { return isOpen() && !stored_->stored.reports.empty(); }

 signals:
  void queueChanged();
  void changed();
  void draftChanged();
  void opened();
  void closed();
  void signedOff();

 private:
  void take(const StudyPointer& study);
  void show(const StudyPointer& study);
  /// Stores the draft if it differs, does `work`, and reads the study again.
  void change(const std::function<void(Records&, Seen)>& work, const Reply& then);
  bool has_draft_to_keep() const;
  std::vector<std::string> pages() const;

  Backstage& backstage_;
  Provenance& provenance_;
  ReportPreview& preview_;
  Rows queue_;
  int waiting_ = -1;  ///< Until it is known.
  StudyPointer stored_;
  StudyPointer shown_;
  std::vector<Key> tried_rules_;
  ResultRows results_;
  Figures curves_;
  Figures trends_;
  VolumeBars volumes_;
  Rows path_{{"question", "answer", "evidence", "tone"}};
  Rows main_numbers_{{"label", "value", "score", "last", "tone"}};
  Rows dosing_steps_{{"label", "volume", "fall"}};
  TrialReview review_;
  StockPhrases phrases_{backstage_};
  QString draft_;
  QString correction_;
  std::string basis_;  ///< What was shown when the draft was written.
  bool all_trials_ = false;
  bool amending_ = false;
  bool outdated_ = false;  ///< The patient's details or the program have changed since the signing.
};

}  // namespace pftlab
