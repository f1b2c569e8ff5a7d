#include "apps/services/report/plot/qt_text.hpp"
#include "apps/services/report/sections.hpp"
#include "apps/services/study/views/study_remarks.hpp"

namespace pftlab {

namespace {

constexpr Type kNoteType{26};
constexpr double kNoteIndent = 22 * kMm;
constexpr double kOverNote = 0.5 * kMm;

struct NoteText {
  Phrase label;
  std::vector<Phrase> sentences;

  QString words() const {
    QStringList parts;
    for (const Phrase& one : sentences)
      parts << shown(one) + (shown(one).endsWith(u'.') ? "" : ".");
    return parts.join(u' ');
  }
};

std::vector<Phrase> with_sex_in_order(std::vector<Phrase> remarks, const Study& study) {
  const auto sex = study.person.subject.sex;
  for (const std::string& stated : study.stated(fact::kAdministrativeSex)) {
    if (sex && parse_sex(stated) != sex && stated != "U")
      remarks.push_back(phrase(
          "Predictions use the sex at birth ({}), which is not the sex in the hospital's order.",
          Phrase(to_string(*sex))));
  }
  return remarks;
}

NoteText note_of(const Study& study, const ReportOptions& options, Layout::Part part) {
  switch (part) {
    case Layout::Part::comment: return {"Comments", remarks_on(study).comments};
    case Layout::Part::history: return {"History", remarks_on(study).history};
    case Layout::Part::drugs: return {"Drugs", remarks_on(study).drugs};
    case Layout::Part::testing:
      return {"Testing", with_sex_in_order(remarks_on(study).testing, study)};
    case Layout::Part::earlier:
      return {"Earlier",
              earlier_values(options.earlier, std::min(options.layout.earlier_visits, 3))};
    default: return {};
  }
}

}  // namespace

double note_height(const Document& document, const Study& study, const ReportOptions& options,
                   Layout::Part part) {
  const NoteText note = note_of(study, options, part);
  return note.sentences.empty()
             ? 0
             : kOverNote +
                   document.height_of(note.words(), document.width() - kNoteIndent, kNoteType);
}

void draw_note(Document& document, const Study& study, const ReportOptions& options,
               Layout::Part part) {
  const NoteText note = note_of(study, options, part);
  if (note.sentences.empty()) return;
  const double line = document.height_of("X", kNoteIndent, kNoteType);
  document.need(kOverNote + line);
  document.advance(kOverNote);
  document.line({0, document.y(), kNoteIndent - kMm, line}, shown(note.label),
                {kNoteType.size, true});
  document.paragraph(note.words(), kNoteType, kNoteIndent);
}

}  // namespace pftlab
