#include "apps/gui/results/trial_table.hpp"

#include "apps/gui/core/translation.hpp"
#include "apps/gui/results/trial_summary.hpp"
#include "apps/services/report/number_text.hpp"
#include "apps/services/report/plot/plot_style.hpp"
#include "models/study/catalogue.hpp"
#include "models/study/record_findings.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

int tone_of(Status status) {
  return std::array{tone::Good, tone::Fair, tone::Bad}.at(static_cast<std::size_t>(status));
}

int tone_of(const Trial& trial) {
  Status worst = Status::acceptable;
  for (const Verdict& verdict : trial.verdicts) worst = std::max(worst, verdict.status());
  return tone_of(worst);
}

const Verdict* verdict_on(const Trial& trial, const std::string& index) {
  const auto found = std::ranges::find_if(trial.verdicts, [&](const Verdict& one) {
    return one.index == index || one.index == index_info(index).view_of;
  });
  return found == trial.verdicts.end() ? nullptr : &*found;
}

/// A ratio or a static volume rests on every index that is judged.
bool is_rejected(const Trial& trial, const std::string& index, const TestInfo& test) {
  const auto is_out = [](const Verdict& one) { return one.status() == Status::rejected; };
  if (const Verdict* own = verdict_on(trial, index)) return is_out(*own);
  const bool rests_on_all = index_info(index).is_share() ||
                            (test.role == TestInfo::Role::volumes && index_info(index).unit == "L");
  return rests_on_all ? std::ranges::any_of(trial.verdicts, is_out)
                      : std::ranges::all_of(trial.verdicts, is_out);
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
  TestInfo on_screen = test;
  if (!test.screen_indices.empty()) on_screen.main_indices = test.screen_indices;
  for (const std::string& index :
       shown_indices(on_screen, section == nullptr ? TestResult() : section->result))
    add_once(indices_, index);
  summary_.set(open_ ? summary_rows(*open_, section, test, indices_) : QList<Rows::Row>());
  QList<Rows::Row> rows;
  if (section != nullptr) {
    for (const Trial& trial : section->result.trials) {
      QList<int> marks;
      QList<int> struck;
      for (const std::string& index : indices_) {
        const Verdict* own = verdict_on(trial, index);
        marks << (own == nullptr ? tone::None : tone_of(own->status()));
        struck << (is_rejected(trial, index, test) ? tone::Bad : tone::None);
      }
      const bool is_marked = marks.count(tone::None) < marks.size();
      rows << Rows::Row{cells_for(trial.values, indices_),
                        is_marked ? tone::None : tone_of(trial),
                        verdict_of(trial),
                        is_overruled(trial),
                        QVariant::fromValue(marks),
                        QVariant::fromValue(struck)};
    }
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

QString TrialTable::lastVisitDate() const {
  const Visit* visit = open_ ? last_visit_with(*open_, indices_) : nullptr;
  return visit == nullptr     ? ""
         : visit->is_unsigned ? tr("%1, unsigned").arg(figure(to_string(visit->date)))
                              : figure(to_string(visit->date));
}

bool TrialTable::overruled() const { return trial() != nullptr && is_overruled(*trial()); }

QStringList TrialTable::columns() const {
  QStringList labels;
  for (const std::string& index : indices_) {
    labels << label_for(index) + "\n" + to_qt(index_info(index).unit);
  }
  return labels;
}

QString TrialTable::grades() const {
  if (section_ == nullptr) return {};
  QStringList parts;
  for (const auto& [index, grade] : section_->result.grades) {
    parts << tr("%1 grade %2")
                 .arg(label_for(shown_as(index, section_->result.units)),
                      to_qt(section_->result.grade_text(index)));
    if (const QString gap = agreement_of(*section_, index); !gap.isEmpty())
      parts.back() += ", " + gap;
  }
  if (!section_->result.overruled_grades.empty()) parts << tr("* by an overrule");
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
