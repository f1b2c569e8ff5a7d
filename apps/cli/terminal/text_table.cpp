#include "apps/cli/terminal/text_table.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "models/study/catalogue.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

std::size_t letters_in(const std::string& text) {
  return std::ranges::count_if(text, [](unsigned char c) { return (c & 0xC0U) != 0x80; });
}

std::string trial_table(const TestInfo& test, const TestResult& result) {
  std::vector<TextRow> rows{heads({"#", "Source"}), {"", ""}};
  const std::vector<std::string> indices = shown_indices(test, result);
  for (const std::string& index : indices) {
    rows[0].emplace_back(index_info(index).label);
    rows[1].emplace_back(index_info(index).unit);
  }
  rows[0].push_back(worded("Verdict"));
  for (const Trial& trial : result.trials) {
    TextRow& row = rows.emplace_back(
        TextRow{std::to_string(rows.size() - 1), std::filesystem::path(trial.source).filename()});
    for (const std::string& index : indices)
      row.push_back(value_of(trial.values, index)
                        ? format_value(index, *value_of(trial.values, index))
                        : "-");
    std::vector<std::string> verdicts;
    verdicts.reserve(trial.verdicts.size());
    for (const Verdict& verdict : trial.verdicts)
      verdicts.push_back(
          worded("{} {}{}", label_of_index(verdict.index), Phrase(to_string(verdict.status())),
                 verdict.overrule ? phrase(" (overruled: {})", verdict.overrule->reason) : ""));
    row.push_back(joined(verdicts));
  }
  return aligned(rows, {2, indices.size() + 1.0});
}

std::string reported_values(const TestResult& result) {
  std::vector<TextRow> rows;
  for (const auto& [index, value] : with_views(result.values)) {
    TextRow& row =
        rows.emplace_back(TextRow{"  " + std::string(index_info(index).label),
                                  format_value(index, value), std::string(index_info(index).unit)});
    const auto margin = result.margins.find(index);
    const auto grade = result.grades.find(index);
    if (grade != result.grades.end()) row.push_back(worded("grade {}", result.grade_text(index)));
    if (margin)
      row.push_back(worded("95 % interval {:.2f} to {:.2f}", value - *margin, value + *margin));
    if (std::ranges::count(result.overruled, index) > 0) row.push_back(worded("overruled"));
    if (!result.typed_from.empty()) row.push_back(worded("typed"));
  }
  return aligned(rows, {1, 1});
}

}  // namespace

TextRow heads(const std::vector<Phrase>& words) {
  TextRow row(words.size());
  std::ranges::transform(words, row.begin(), [](const Phrase& one) { return worded(one); });
  return row;
}

std::string aligned(const std::vector<TextRow>& rows, Range numbers) {
  std::vector<std::size_t> widths;
  for (const TextRow& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t k = 0; k < row.size(); ++k)
      widths[k] = std::max(widths[k], letters_in(row[k]));
  }
  std::string text;
  for (const TextRow& row : rows) {
    std::string line;
    for (std::size_t k = 0; k < row.size(); ++k) {
      const std::string padding(widths[k] - letters_in(row[k]), ' ');
      line.append(numbers.holds(k) ? padding + row[k] : row[k] + padding).append("  ");
    }
    // Users' text must not steer the terminal.
    std::ranges::replace_if(
        line, [](unsigned char c) { return c < ' '; }, ' ');
    text.append(line, 0, line.find_last_not_of(' ') + 1) += '\n';
  }
  return text;
}

std::string dosing_text(const DosingResult& result) {
  const auto figure = [](std::optional<double> value, int decimals) {
    return value ? fmt::format("{:.{}f}", *value, decimals) : "-";
  };
  std::vector<TextRow> steps{heads({"", "FEV1 (L)", "Fall (%)", "Blows at"})};
  for (const DosingResult::Step& step : result.steps)
    steps.push_back(
        {worded(step.label), figure(step.fev1_L, 2), figure(step.fall_pct, 1), worded(step.times)});
  std::vector<TextRow> words{{worded(result.outcome)}};
  for (const Phrase& remark : result.remarks) words.push_back({worded(remark)});
  return worded("{}, by {}\n\n{}\n{}", worded(result.title), result.standard,
                aligned(steps, {1, 2}), aligned(words));
}

std::string result_text(const TestInfo& test, const TestResult& result) {
  std::string text = worded("{}, by {}\n\n{}", worded(in_turn({test.title, result.stage.title()})),
                            find_standard(test, result.standard)->title, trial_table(test, result));
  std::string findings;
  for (std::size_t k = 0; k < result.trials.size(); ++k) {
    for (const Finding& finding : result.trials[k].findings)
      findings += worded("  Trial {} at {:.2f} s, {}: {}\n", k + 1, finding.time_s, finding.id,
                         finding.advice);
  }
  if (!findings.empty()) text += worded("\nFindings\n{}", findings);
  text += worded("\nReported\n{}", reported_values(result));
  for (const auto& entry : result.grades) {
    const std::string& index = entry.first;
    if (!result.values.has(index))
      text += worded("  {} has grade {}\n", index, result.grade_text(index));
  }
  for (const Withholding& one : result.withheld) text += worded("  Withheld: {}\n", one.reason);
  text += worded("\n{}\n", result.next.advice);
  for (const Phrase& remark : result.remarks) text += worded("Note: {}\n", worded(remark));
  for (const Phrase& note : result.notes) text += worded("Note: {}\n", note);
  return text;
}

}  // namespace pftlab
