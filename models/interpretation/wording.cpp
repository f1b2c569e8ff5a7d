#include "models/interpretation/wording.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "models/catalogue.hpp"
#include "models/words.hpp"

namespace pftlab {
namespace {

std::string listed(std::vector<std::string> parts) {
  if (parts.size() < 2) return joined(parts);
  const std::string last = parts.back();
  parts.pop_back();
  return joined(parts) + " and " + last;
}

}  // namespace

std::string as_sentence(std::string_view text) {
  std::string sentence(text);
  if (!sentence.empty() && sentence[0] >= 'a' && sentence[0] <= 'z') sentence[0] += 'A' - 'a';
  return sentence + '.';
}

std::string against_limits(std::string_view index, const Score& score) {
  const bool upper = score.z > 0 && (score.high() || index == "RV_TLC" || index == "FRC_TLC");
  const std::string_view relation = upper
                                        ? (score.high() ? "above its upper" : "within its upper")
                                        : (score.low() ? "below its lower" : "not below its lower");
  return fmt::format("{} {} is {} limit of {} (z {:.2f})", index_info(index).label,
                     format_with_unit(index, score.value), relation,
                     format_with_unit(index, upper ? score.prediction.uln : score.prediction.lln),
                     score.z);
}

std::string headline(Pattern pattern, std::string_view severity, bool has_tlc) {
  const bool gold = severity.starts_with("GOLD");
  const auto graded = [&](std::string_view defect) {
    if (severity.empty()) return as_sentence(defect);
    return as_sentence(gold ? fmt::format("{}, {}", defect, severity)
                            : fmt::format("{} {}", severity, defect));
  };
  const std::string impairment =
      severity.empty() ? "" : fmt::format(" The reduction in FEV1 is {}.", severity);
  switch (pattern) {
    case Pattern::normal:
      return has_tlc ? "Normal ventilatory function: neither obstruction nor restriction."
                     : "Normal spirometry.";
    case Pattern::obstruction: return graded("airflow obstruction");
    case Pattern::restriction: return graded("restriction");
    case Pattern::mixed: return graded("mixed obstruction and restriction");
    case Pattern::non_specific:
      return "Non-specific pattern: a low FVC with a normal ratio and a TLC that is not low." +
             impairment;
    case Pattern::possible_restriction:
      return "Possible restriction: a low FVC with a normal ratio." + impairment;
  }
  return "";
}

Statement quality_statement(const Measurements& pre, const Measurements& post) {
  Statement statement{"quality"};
  std::vector<std::string> short_of_a;
  char worst = 'A';
  for (const Measurements* phase : {&pre, &post}) {
    for (const auto& [index, grade] : phase->grades) {
      const std::string text =
          fmt::format("{}{} grade {}", index, phase == &post ? " after bronchodilator" : "", grade);
      statement.reasons.push_back(text);
      if (grade != 'A') short_of_a.push_back(text);
      worst = std::max(worst, grade);
    }
  }
  if (statement.reasons.empty()) return statement;
  if (worst == 'A')
    statement.text =
        "The measurements met the standards for acceptability and repeatability (grade A).";
  else if (worst <= 'C')
    statement.text =
        fmt::format("The standards were not fully met ({}), but the values are fit to interpret.",
                    listed(short_of_a));
  else
    statement.text = fmt::format("The standards were not met ({}): read these values with caution.",
                                 listed(short_of_a));
  return statement;
}

Statement response_statement(const Response& response) {
  Statement statement{"bronchodilator"};
  std::vector<std::string> shown;
  for (const Change& change : response.changes) {
    const std::string text =
        fmt::format("{} {:+.2f} L, {:+.1f} % of {}", change.index, change.rise_L,
                    100 * change.share, to_string(response.criterion.basis));
    statement.reasons.push_back(
        fmt::format("{}; a response is {}", text, response.criterion.description()));
    if (change.significant || !response.significant()) shown.push_back(text);
  }
  if (response.changes.empty())
    statement.text =
        "The response to bronchodilator cannot be judged: a measured or predicted value is "
        "lacking.";
  else
    statement.text =
        fmt::format("{} response to bronchodilator ({}).",
                    response.significant() ? "Significant" : "No significant", joined(shown, "; "));
  return statement;
}

}  // namespace pftlab
