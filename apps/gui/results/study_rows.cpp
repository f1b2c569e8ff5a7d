#include "apps/gui/results/study_rows.hpp"

#include <QCoreApplication>
#include <QDateTime>
#include "apps/gui/core/translation.hpp"
#include "apps/services/report/plot/plot_style.hpp"
#include "models/study/facts.hpp"
#include "models/study/stage_facts.hpp"
#include "modules/api/dosing.hpp"

namespace pftlab {

namespace {

/// What a patient who has been left in the middle of a study is waiting for.
QString whereabouts(const StudyLine& line) {
  const Facts facts{line.facts};
  if (line.state > StudyState::in_progress || line.state == StudyState::withdrawn) return {};
  const StageStart start = StageStart::in_study(facts, {Phase::post});
  if (start.time && Stamp::at(*start.time).day() == Stamp::at(system_time()).day())
    return QCoreApplication::translate("Studies", "After the bronchodilator: ready at %1.")
        .arg(to_qt(*start.time).addSecs(qRound(60 * start.wait_min.value_or(0))).toString("HH:mm"));
  return facts.text(fact::kLastDose) && !start.time
             ? QCoreApplication::translate("Studies", "Has had a dose, and no bronchodilator yet.")
             : "";
}

}  // namespace

QByteArrayList study_roles() {
  return {"number", "name", "detail", "request", "ordered", "status", "tone", "finished"};
}

QList<Rows::Row> study_rows(const std::vector<StudyLine>& lines) {
  const std::string today = to_string(Stamp::at(system_time()).day());
  QList<Rows::Row> rows;
  for (const StudyLine& line : lines) {
    const Patient patient = line.patient.value_or(Patient());
    QStringList detail{to_qt(patient.record_id), figure(patient.birth_date), shown(patient.sex)};
    detail.removeAll("");

    const std::string ordered = line.ordered.local();
    rows << Rows::Row{
        line.number,
        to_qt(patient.name),
        detail.join(" · "),
        !whereabouts(line).isEmpty() ? whereabouts(line)
        : !line.flagged.empty()      ? shown(line.flagged)
        : line.summary.empty()       ? to_qt(line.request)
                                     : shown(line.summary),
        to_qt(ordered.starts_with(today) ? ordered.substr(11, 5) : ordered.substr(0, 10)),
        label_of(line.voided            ? "voided"
                 : line.is_urgent       ? "urgent"
                 : line.is_in_doubt     ? "in doubt"
                 : line.flagged.empty() ? to_string(line.state)
                                        : "flagged"),
        line.state >= StudyState::signed_off        ? tone::Good
        : line.is_urgent                            ? tone::Bad
        : line.flagged.empty() && !line.is_in_doubt ? tone::Open
                                                    : tone::Fair,
        line.state >= StudyState::awaiting_reading || line.state == StudyState::withdrawn};
  }
  return rows;
}

}  // namespace pftlab
