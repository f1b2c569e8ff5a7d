#include <fmt/core.h>

#include "apps/services/report/sections.hpp"
#include "apps/services/study/views/study_remarks.hpp"
#include "models/interpretation/draft_rules.hpp"
#include "models/study/facts.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

constexpr double kHeadingHeight = 7 * kMm;
constexpr double kSignatureHeight = 8 * kMm;
constexpr Type kHeadline{30, true};

/// The headline and what is urgent are set in bold, as long as the physician has left them as
/// drafted. A physician's own words are never shortened.
std::pair<QString, QString> interpretation_of(const Study& study, const ReportOptions& options) {
  const QString draft = to_qt(study.interpretation.draft());
  const QString text = options.interpretation ? to_qt(*options.interpretation) : draft;
  const QString headline = shown(study.interpretation.statements.front().text);
  if (!text.startsWith(headline)) return {"", text};

  const Statement* urgent = study.interpretation.statement("urgent");
  const QString with_urgency = urgent == nullptr ? headline : headline + '\n' + shown(urgent->text);
  const QString strong = text.startsWith(with_urgency) ? with_urgency : headline;
  const bool is_whole =
      options.layout.has(Layout::Part::interpretation) || text.trimmed() != draft.trimmed();
  return {strong, is_whole ? text.mid(strong.size()).trimmed() : ""};
}

/// What no layout may leave out, unless it stands elsewhere on the report.
QString safeguards_of(const Study& study, const ReportOptions& options) {
  const auto [headline, rest] = interpretation_of(study, options);
  QString elsewhere = headline + rest;
  for (const ResultTable& table : tables_for(study, options.layout))
    elsewhere += shown(in_turn(table.remarks));

  QStringList lines;
  for (const Statement& one : study.interpretation.statements) {
    // A physician who has rewritten the draft has weighed its doubts.
    if (rest.isEmpty() && !headline.isEmpty() &&
        (rule_of(one.id).part == DraftRule::Part::doubt || one.id == "unreadable"))
      lines << shown(one.text);
  }
  for (const Section& section : study.sections) {
    for (const Withholding& one : section.result.withheld) {
      if (const Phrase reason = one.reason.without_asides(); !elsewhere.contains(shown(reason)))
        lines << shown("Withheld ({}): {}", section.title(), reason);
    }
  }
  if (study.dosing && !options.layout.has(Layout::Part::dosing) &&
      !options.layout.has(Layout::Part::interpretation))
    lines << shown("{}: {}", study.dosing->title, study.dosing->outcome);
  if (options.signature && options.signature->version > 1)
    lines << shown("Version {} replaces the one before: {}", options.signature->version,
                   options.signature->amendment);
  return lines.join(u'\n');
}

bool is_legal_case(const Study& study) { return said_of_all(study, fact::kLegalCase) == true; }

/// The patient owns the report as theirs, and the operator the test (South African standard, H.4).
void draw_witness_lines(Document& document) {
  document.need(kSignatureHeight);
  const double half = document.width() / 2;
  const double bottom = document.y() + kSignatureHeight;
  for (const auto& [left, words] : {std::pair(0.0, shown("This report is mine. Patient:")),
                                    {half + 2 * kMm, shown("I conducted this test. Operator:")}}) {
    document.line({left, bottom - 4.2 * kMm, half, 4.2 * kMm}, words, kSmall);
    document.painter().drawLine(QLineF(left + document.width_of(words, kSmall) + 2 * kMm,
                                       bottom - 0.6 * kMm, left + half - 2 * kMm,
                                       bottom - 0.6 * kMm));
  }
  document.advance(kSignatureHeight);
}

void draw_signature(Document& document, const Study& study, const ReportOptions& options) {
  document.need(kSignatureHeight);
  const QRectF box(0, document.y() + kSignatureHeight - 4.2 * kMm, document.width(), 4.2 * kMm);
  const double middle = document.width() * 0.42;
  if (const auto names = study.stated(fact::kTechnician); !names.empty())
    document.line(box.adjusted(0, 0, middle - box.width() - 3 * kMm, 0),
                  shown("Technician: {}", joined(names)));
  const QRectF right = box.adjusted(middle, 0, 0, 0);
  if (options.signature) {
    document.line(
        right,
        shown(options.is_extract ? "From the report signed by {}, {}" : "Signed by {}, {}",
              options.signature->physician, options.signature->time),
        kStrong, Qt::AlignRight);
  } else {
    const QString words = shown("Preliminary until signed. Physician:");
    document.line(right, words, kSmall);
    document.painter().drawLine(QLineF(middle + document.width_of(words, kSmall) + 2 * kMm,
                                       box.bottom() - 0.6 * kMm, box.right(),
                                       box.bottom() - 0.6 * kMm));
  }
  document.advance(kSignatureHeight);
}

}  // namespace

double closing_height(const Document& document, const Study& study, const ReportOptions& options) {
  const auto [headline, rest] = interpretation_of(study, options);
  const double width = document.width();
  return document.height_of(safeguards_of(study, options), width) + kHeadingHeight +
         document.height_of(headline, width, kHeadline) + document.height_of(rest, width) +
         (is_legal_case(study) ? 2 : 1) * kSignatureHeight + 0.5 * kMm;
}

void draw_closing(Document& document, const Study& study, const ReportOptions& options) {
  // A signature must not stand on a page without the words that it signs.
  constexpr double kLongestKeptTogether = 150 * kMm;
  if (const double height = closing_height(document, study, options) - 0.5 * kMm;
      height < kLongestKeptTogether)
    document.need(height);

  const auto [headline, rest] = interpretation_of(study, options);
  const Phrase scheme = scheme_title(study.reading.scheme);
  document.heading(
      options.layout.has(Layout::Part::plain) ? "For your doctor" : "Interpretation",
      options.signature ? scheme : phrase("{} · a draft for the physician to review", scheme));
  document.paragraph(headline, kHeadline);
  document.paragraph(rest);
  document.paragraph(safeguards_of(study, options));
  draw_signature(document, study, options);
  if (is_legal_case(study)) draw_witness_lines(document);
}

}  // namespace pftlab
