#include "apps/cli/terminal/study_text.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "apps/cli/terminal/command.hpp"
#include "apps/cli/terminal/text_table.hpp"
#include "apps/services/study/views/result_tables.hpp"
#include "apps/services/study/workflow/workflow.hpp"
#include "models/study/catalogue.hpp"
#include "models/study/facts.hpp"

namespace pftlab {
namespace {

void append_cells(TextRow& cells, const ResultRow* row, bool after) {
  const auto value = row == nullptr ? std::nullopt : after ? row->later : row->value;
  const auto z = value ? row->z(value) : std::nullopt;
  cells.insert(cells.end(), {value ? format_value(row->index, *value) : "-",
                             z ? fmt::format("z {:+.2f}", *z) : ""});
}

/// The rows of either table, in the first one's order.
std::vector<TextRow> rows_of(const ResultTable& own, const ResultTable& other) {
  const auto find = [](const ResultTable& table, const std::string& label) {
    const auto found = std::ranges::find(table.rows, label, &ResultRow::label);
    return found == table.rows.end() ? nullptr : &*found;
  };
  std::vector<ResultRow> all = own.rows;
  std::ranges::copy_if(other.rows, std::back_inserter(all),
                       [&](const ResultRow& row) { return find(own, row.label) == nullptr; });
  std::vector<TextRow> rows;
  for (const bool after : {false, true}) {
    for (const ResultRow& row : all) {
      if (after && !row.later) continue;
      TextRow& cells = rows.emplace_back(TextRow{
          "  " + row.label + (after ? ", " + worded(own.later.value_or(Stage()).title()) : "")});
      append_cells(cells, find(own, row.label), after);
      append_cells(cells, find(other, row.label), after);
    }
  }
  return rows;
}

}  // namespace

std::string study_text(const StoredStudy& stored, const std::vector<Visit>& earlier) {
  const Patient& patient = stored.patient;
  std::vector<TextRow> rows{
      {worded("Patient"), fmt::format("{}, {} {} {}", patient.name, patient.record_id, patient.sex,
                                      patient.birth_date)},
      {worded("Ordered"), fmt::format("{} {} {}", stored.order.stamp.local(),
                                      stored.order.requester, stored.order.request)}};
  for (const Key& fact : stored.facts) {
    const FactInfo* known = find_fact(fact.name);
    if (is_among(fact.name,
                 FactList{&fact::kSummary, &fact::kSummaryOf, &fact::kUrgent, &fact::kInDoubt,
                          &fact::kDraftBasis, &fact::kShownTo, &fact::kTakenFromFiles}))
      continue;
    const bool is_message = known != nullptr && known->kind == FactInfo::Kind::message;
    rows.push_back({fact.name, is_message ? worded(Phrase::from_stored(fact.value)) : fact.value});
  }
  for (const StoredTrial& trial : stored.trials) {
    if (!trial.damage.empty()) rows.push_back({worded("Set aside"), worded(trial.damage)});
  }
  for (const SignedReport& report : stored.reports)
    rows.push_back(
        {worded("Version {}", report.version),
         worded(report.is_withdrawal() ? "withdrawn by {}, {} {}" : "signed by {}, {} {}",
                report.physician, report.stamp.local(), report.amendment)});
  std::string text = worded("Study {}: {}, revision {}\n{}", stored.number,
                            Phrase(to_string(stored.state)), stored.revision, aligned(rows));
  if (stored.trials.empty()) return text;

  const Study study = analyse_stored(stored, {}, earlier);
  for (const Section& section : study.sections)
    text += "\n" + result_text(section.info(), section.result);
  if (study.dosing) text += "\n" + dosing_text(*study.dosing);
  if (stored.state >= StudyState::signed_off)
    return text +
           worded(
               "\nThe tables above are analysed anew. The signed report is frozen, and says:\n") +
           stored.reports.back().interpretation + "\n";
  for (const Statement& statement : study.interpretation.statements) {
    text += "\n" + worded(statement.text);
    for (const Phrase& reason : statement.reasons) text += "\n    " + worded(reason);
  }
  return text +
         (stored.draft.empty() ? "\n" : worded("\n\nThe physician's draft: {}\n", stored.draft));
}

void tell_if_urgent(Session& session, int number) {
  const Study study = read_stored(session, open_study(session, number));
  if (const Statement* urgent = study.interpretation.statement("urgent"))
    notify(phrase("{} Tell one before the patient leaves.", urgent->text));
}

std::string side_by_side(const Study& own, const Study& other) {
  const std::vector<ResultTable> left = result_tables(own);
  const std::vector<ResultTable> right = result_tables(other);
  std::string text;
  for (std::size_t k = 0; k < left.size(); ++k) {
    text += worded("{}\n  Left: {}; {}\n  Right: {}; {}\n{}\n", worded(left[k].title),
                   left[k].sources, worded(left[k].grades), right.at(k).sources,
                   worded(right.at(k).grades), aligned(rows_of(left[k], right.at(k)), {1, 4}));
  }
  return text +
         worded("Left: {}\nRight: {}\n", own.interpretation.draft(), other.interpretation.draft());
}

}  // namespace pftlab
