#include "models/interpretation/wording.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "models/interpretation/drafting.hpp"
#include "models/study/catalogue.hpp"
#include "models/words/text.hpp"

namespace pftlab {

Phrase against_limits(std::string_view index, const Score& score) {
  const bool upper = score.high() || (score.z > 0 && (index == "RV_TLC" || index == "FRC_TLC"));
  return phrase(score.high()  ? "{} {} is above its upper limit of {}{}"
                : upper       ? "{} {} is within its upper limit of {}{}"
                : score.low() ? "{} {} is below its lower limit of {}{}"
                              : "{} {} is not below its lower limit of {}{}",
                label_of_index(index), format_with_unit(index, score.value),
                format_with_unit(index, upper ? score.prediction.uln : score.prediction.lln),
                score.prediction.has_z() ? fmt::format(" (z {:.2f})", score.z) : "");
}

Phrase with_percent(std::string_view index, const Score& score) {
  return phrase("{} ({:.0f} % of predicted)", format_with_unit(index, score.value),
                score.percent());
}

Phrase headline_words(Pattern pattern, std::string_view severity, bool has_tlc) {
  const Phrase grade{std::string(severity)};
  const auto graded = [&](const Phrase& defect) {
    return sentence_of(severity.empty()               ? defect
                       : severity.starts_with("GOLD") ? phrase("{}, {}", defect, grade)
                                                      : phrase("{} {}", grade, defect));
  };
  const Phrase impairment =
      severity.empty() ? Phrase() : phrase("The reduction in FEV1 is {}.", grade);
  switch (pattern) {
    case Pattern::normal:
      return has_tlc ? "Normal ventilatory function: neither obstruction nor restriction."
                     : "Normal spirometry.";
    case Pattern::obstruction: return graded("airflow obstruction");
    case Pattern::restriction: return graded("restriction");
    case Pattern::mixed: return graded("mixed obstruction and restriction");
    case Pattern::non_specific:
      return in_turn(
          {"Non-specific pattern: a low FVC, with neither a low ratio nor a low TLC.", impairment});
    case Pattern::possible_restriction:
      return in_turn({"Possible restriction: a low FVC without obstruction.", impairment});
  }
  return "";
}

Statement quality_statement(const std::vector<std::pair<Phrase, char>>& grades,
                            bool is_repeatable) {
  std::vector<Phrase> reasons;
  std::map<char, std::vector<Phrase>, std::greater<>> short_of_a;
  for (const auto& [label, grade] : grades) {
    reasons.push_back(phrase("{} grade {}", label, grade));
    if (grade != 'A') short_of_a[grade].push_back(label);
  }
  if (reasons.empty()) return {"quality"};
  if (short_of_a.empty())
    return Statement::of(
        "quality",
        is_repeatable
            ? "The measurements met the standards for acceptability and repeatability (grade A)."
            : "The measurements were acceptable (grade A).",
        reasons);
  std::vector<Phrase> parts;
  parts.reserve(short_of_a.size());
  for (const auto& [grade, labels] : short_of_a)
    parts.push_back(phrase("grade {} for {}", grade, listed(labels)));
  return Statement::of(
      "quality",
      phrase(short_of_a.begin()->first <= 'C'
                 ? "The measurements are fit to interpret ({})."
                 : "Not every standard was met ({}): read those values with caution.",
             in_turn(parts, "; ")),
      reasons);
}

Statement response_statement(const Response& response) {
  std::vector<Phrase> reasons;
  std::vector<Phrase> shown;
  Values rises;
  for (const Change& change : response.changes) {
    const Phrase words = phrase("{} {:+.2f} L, {:+.1f} % of {}", change.index, change.rise_L,
                                100 * change.share, Phrase(to_string(response.criterion.basis)));
    reasons.push_back(phrase("{}; a response is {}", words, response.criterion.description()));
    rises.set(change.index + "_change", change.rise_L);
    if (change.significant || !response.significant()) shown.push_back(words);
  }
  const Phrase words =
      response.changes.empty()
          ? "The response to bronchodilator cannot be judged: a measured or predicted value is "
            "lacking."
          : phrase(response.significant() ? "Significant response to bronchodilator ({})."
                                          : "No significant response to bronchodilator ({}).",
                   in_turn(shown, "; "));
  return Statement::of("bronchodilator", words, reasons, rises);
}

}  // namespace pftlab
