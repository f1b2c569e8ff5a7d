#include "apps/gui/results/trial_table.hpp"

#include "apps/gui/core/translation.hpp"
#include "apps/services/report/number_text.hpp"
#include "apps/services/report/plot/plot_style.hpp"
#include "models/study/catalogue.hpp"
#include "models/study/record_findings.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

int tone_of(const Trial& trial) {
  Status worst = Status::acceptable;
  for (const Verdict& verdict : trial.verdicts) worst = std::max(worst, verdict.status());
  return std::array{tone::Good, tone::Fair, tone::Bad}.at(static_cast<std::size_t>(worst));
}

QString label_for(const std::string& index) { return shown(index_info(index).label); }

bool is_overruled(const Trial& trial) {
  return std::ranges::any_of(trial.verdicts,
                             [](const Verdict& one) { return one.overrule.has_value(); });
}

QString verdict_of(const Trial& trial) {
  if (trial.verdicts.empty()) return {};
  const Status first = trial.verdicts.front().status();
  QStringList parts;
  bool agree = true;

  for (const Verdict& verdict : trial.verdicts) {
    parts << label_for(verdict.index) + " " + shown(to_string(verdict.status()));
    agree = agree && verdict.status() == first;
  }
  const QString words = agree ? shown(to_string(first)) : parts.join(", ");
  return is_overruled(trial) ? TrialTable::tr("%1 (overruled)").arg(words) : words;
}

}  // namespace

void TrialTable::show(StudyPointer open, const Section* section, const TestInfo& test,
                      const std::string& first) {
  const bool same_test = section_ != nullptr && section != nullptr &&
                         section_->test == section->test && section_->stage() == section->stage();
  open_ = std::move(open);
  section_ = section;
  indices_.clear();
  if (!first.empty()) indices_.push_back(first);
  for (const std::string& index :
       shown_indices(test, section == nullptr ? TestResult() : section->result))
    add_once(indices_, index);
  method_ = naming_of(test).name;
  QList<Rows::Row> rows;
  if (section != nullptr) {
    for (const Trial& trial : section->result.trials)
      rows << Rows::Row{cells(trial.values), tone_of(trial), verdict_of(trial), is_overruled(trial),
                        scores(trial.values)};
  }
  if (!same_test || rows.size() != rows_.count()) chosen_ = static_cast<int>(rows.size()) - 1;
  rows_.set(std::move(rows));
  emit changed();
}

void TrialTable::choose(int place) {
  if (place < 0 || place >= rows_.count() || place == chosen_) return;
  chosen_ = place;
  emit changed();
}

const Trial* TrialTable::trial() const {
  return section_ == nullptr || chosen_ < 0 ? nullptr : &section_->result.trials.at(chosen_);
}

double TrialTable::mark(const QString& name) const {
  return trial() == nullptr ? 0 : trial()->marks.find(name.toStdString()).value_or(0);
}

QStringList TrialTable::cells(const Values& values) const {
  QStringList texts;
  for (const std::string& index : indices_)
    texts << (value_of(values, index) ? NumberText().value(index, value_of(values, index)) : "–");
  return texts;
}

QStringList TrialTable::scores(const Values& values) const {
  QStringList texts;
  for (const std::string& index : indices_) {
    const auto value = value_of(values, index);
    const auto score = value ? open_->study.reading.references.score(
                                   index, *value, open_->study.person.subject, method_)
                             : std::nullopt;
    QStringList parts;
    if (score && score->prediction.predicted > 0)
      parts << NumberText::fixed(score->percent(), 0) + " %";
    if (score && score->prediction.has_z()) parts << "z " + NumberText::fixed(score->z, 1, true);
    texts << parts.join("\n");
  }
  return texts.join("").isEmpty() ? QStringList() : texts;
}

QStringList TrialTable::predicted() const {
  Values values;
  for (const std::string& index : indices_) {
    const auto score = open_ ? open_->study.reading.references.score(
                                   index, 1, open_->study.person.subject, method_)
                             : std::nullopt;
    if (score && score->prediction.predicted > 0) values.set(index, score->prediction.predicted);
  }
  return values.empty() ? QStringList() : cells(values);
}

QStringList TrialTable::baseline() const {
  const Section* before = section_ == nullptr
                              ? nullptr
                              : open_->study.section(*section_->test, open_->study.main.before);
  return before == nullptr || before->stage() == section_->stage() ? QStringList()
                                                                   : cells(before->result.values);
}

const Visit* TrialTable::last_visit() const {
  const Visit* latest = nullptr;
  if (!open_) return latest;
  for (const Visit& visit : open_->earlier) {
    const bool has_any = std::ranges::any_of(indices_, [&](const std::string& index) {
      return value_of(visit.values, index).has_value();
    });
    if (has_any && (latest == nullptr || visit.date > latest->date)) latest = &visit;
  }
  return latest;
}

QStringList TrialTable::lastVisit() const {
  return last_visit() == nullptr ? QStringList() : cells(last_visit()->values);
}

QStringList TrialTable::columns() const {
  QStringList labels;
  for (const std::string& index : indices_) {
    labels << label_for(index) + "\n" + to_qt(index_info(index).unit);
  }
  return labels;
}

QStringList TrialTable::reported() const {
  return section_ == nullptr ? QStringList() : cells(section_->result.values);
}

QString TrialTable::grades() const {
  if (section_ == nullptr) return {};
  QStringList parts;
  for (const auto& [index, grade] : section_->result.grades)
    parts << tr("%1 grade %2").arg(label_for(index), QChar(grade));
  return parts.join("  ·  ");
}

QString TrialTable::needed() const {
  if (section_ == nullptr) return {};
  // The advice stands once, with the verdict.
  QStringList lines{shown(section_->result.next.advice.without_asides()).simplified()};
  for (const Phrase& reason : section_->result.reasons())
    lines << tr("Withheld: %1").arg(shown(reason));
  return lines.join("\n");
}

QString TrialTable::verdict() const {
  return trial() == nullptr ? "" : tr("Trial %1: %2").arg(chosen_ + 1).arg(verdict_of(*trial()));
}

int TrialTable::tone() const { return trial() == nullptr ? tone::None : tone_of(*trial()); }

QString TrialTable::advice() const {
  if (trial() == nullptr) return {};
  QStringList lines;
  for (const Verdict& verdict : trial()->verdicts) {
    if (verdict.overrule) lines << tr("Overruled: %1.").arg(to_qt(verdict.overrule->reason));
  }
  // It explains the other findings.
  if (const Finding* cut = trial()->finding("interrupted")) lines << shown(cut->advice);
  for (const Finding& finding : trial()->findings) lines << shown(finding.advice);
  lines.removeDuplicates();
  return lines.isEmpty() ? tr("No fault was found.") : lines.join(" ");
}

QString TrialTable::coaching() const {
  if (trial() == nullptr) return {};
  const std::vector<Finding>& findings = trial()->findings;
  if (findings.empty() || is_overruled(*trial())) return advice();
  if (section_->result.next.action == NextStep::Action::stop &&
      trial() == &section_->result.trials.back() && trial()->finding("interrupted") == nullptr &&
      tone() == tone::Good)
    return tr("It counts. Ask for no further trial.");
  const bool has_leader = std::ranges::any_of(
      findings, [](const Finding& finding) { return finding.values.has("coached"); });
  const Finding* cut = trial()->finding("interrupted");
  QStringList lines;
  QStringList records;
  for (const Finding& finding : findings) {
    if (is_for_the_record(finding))
      records << shown(finding.advice);
    else if (&finding == cut)
      lines.prepend(shown(finding.advice));
    else if (cut == nullptr ? !has_leader || finding.values.has("coached") : finding.id == "leak")
      lines << shown(finding.advice);
  }
  if (tone() == tone::Good && cut == nullptr && !lines.isEmpty())
    lines.prepend(tr("It counts, and could be better."));
  return (lines + records).join(" ");
}

QStringList TrialTable::judged() const {
  QStringList indices;
  if (trial() == nullptr) return indices;
  for (const Verdict& verdict : trial()->verdicts) indices << to_qt(verdict.index);
  return indices;
}

}  // namespace pftlab
