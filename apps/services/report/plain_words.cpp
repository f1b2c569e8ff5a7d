#include "apps/services/report/number_text.hpp"
#include "apps/services/report/plot/bars.hpp"
#include "apps/services/report/plot/qt_text.hpp"
#include "apps/services/report/sections.hpp"
#include "models/interpretation/draft_rules.hpp"
#include "models/study/catalogue.hpp"

namespace pftlab {

namespace {

constexpr Type kPlainType{34};
constexpr Type kPlainQuestion{36, true};
constexpr double kPlainScale = 46 * kMm;
constexpr double kFarZ = 2.5;

Phrase verdict_on(const ResultRow& row) {
  const auto score = row.score(row.value);
  if (!score) return "Your doctor will explain this value.";
  if (!row.is_abnormal(row.value)) return "That is within the usual range for someone like you.";
  const bool is_far = std::abs(row.z(row.value).value_or(0)) > kFarZ;
  if (score->low())
    return is_far ? "That is clearly less than is usual for someone like you."
                  : "That is less than is usual for someone like you.";
  return is_far ? "That is clearly more than is usual for someone like you."
                : "That is more than is usual for someone like you.";
}

/// With the value after a bronchodilator, where the table has one.
Phrase answer_for(const ResultTable& table, const ResultRow& row) {
  const auto amount = [&](std::optional<double> value) {
    return index_info(row.index).is_share()
               ? phrase("{:.0f} %", 100 * *value)
               : Phrase::verbatim(
                     (NumberText().value(row.index, value) + " " + NumberText().unit(row.index))
                         .trimmed()
                         .toStdString());
  };
  const bool was_treated = row.later && table.later->phase == Phase::post && table.stage == Stage();
  return in_turn(
      {phrase("Your result is {}.", amount(row.value)), verdict_on(row),
       was_treated ? phrase("After the inhaler it was {}.", amount(row.later)) : Phrase()});
}

void draw_answer(Document& document, const Phrase& question, const ResultTable& table,
                 const ResultRow& row) {
  const double width = document.width() - kPlainScale - 5 * kMm;
  const QString answer = shown(answer_for(table, row));
  const double upper = document.height_of(shown(question), width, kPlainQuestion);
  const double height = upper + document.height_of(answer, width, kPlainType) + 4 * kMm;
  document.need(height);
  document.rule(0, document.width(), document.y());
  document.wrapped({0, document.y() + 2 * kMm}, width, shown(question), kPlainQuestion);
  document.wrapped({0, document.y() + 2 * kMm + upper}, width, answer, kPlainType);
  if (const auto z = row.z(row.value))
    draw_z_scale(
        document.painter(),
        {document.width() - kPlainScale, document.y() + height / 2 - 3 * kMm, kPlainScale, 6 * kMm},
        z, {}, document.style());
  document.advance(height);
}

const char* opening_for(const Interpretation& read) {
  if (read.is_urgent())
    return "A doctor should see these results today. If no one has spoken to you about them, "
           "please ask before you leave.";
  if (read.gravity != Gravity::none)
    return "Some of your results are outside the usual range. That alone is not a diagnosis: your "
           "doctor will tell you what it means for you.";
  const bool is_doubted = std::ranges::any_of(read.statements, [](const Statement& one) {
    return rule_of(one.id).part == DraftRule::Part::doubt;
  });
  return read.pattern == Pattern::normal && !is_doubted
             ? "Your main results are within the usual range. Your doctor will tell you what that "
               "means for your symptoms."
             : "Your doctor will tell you what these results mean for you.";
}

}  // namespace

void draw_plain_words(Document& document, const Study& study) {
  document.advance(4 * kMm);
  document.paragraph(shown(opening_for(study.interpretation)), {38, true});
  document.advance(kMm);
  document.paragraph(shown("We compare you with healthy people of your age, sex and height. In "
                           "each picture, the dot is you, and the shaded part is the usual range."),
                     kPlainType);
  document.advance(3 * kMm);

  std::vector<std::string> answered;
  for (const ResultTable& table : result_tables(study)) {
    for (const ResultRow& row : table.rows) {
      const IndexInfo index = index_info(row.index);
      const IndexInfo held = index.view_of.empty() ? index : index_info(index.view_of);
      const std::string_view question = held.plain_question;
      if (question.empty() || !row.value || std::ranges::count(answered, held.id) > 0) continue;
      answered.emplace_back(held.id);
      draw_answer(document, question, table, row);
    }
  }
  document.advance(3 * kMm);
}

}  // namespace pftlab
