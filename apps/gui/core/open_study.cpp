#include "apps/gui/core/open_study.hpp"

#include <QCoreApplication>
#include <cmath>

#include <fmt/core.h>
#include "apps/gui/core/translation.hpp"
#include "apps/services/report/plot/plot_style.hpp"
#include "models/study/facts.hpp"
#include "modules/host/run_test.hpp"

namespace pftlab {
namespace {

/// A study without trials still has a person, whom its first trial needs.
Person person_before_testing(const StoredStudy& stored) {
  Facts keys;
  keys.set(keys_for_trial(stored));
  if (!keys.text(fact::kTestDate))
    keys.set(fact::kTestDate, to_string(Stamp::at(system_time()).day()));
  return person_of(keys);
}

std::vector<Plot> curves_of_last_visit(Session& session, const OpenStudy& open) {
  if (open.earlier.empty()) return {};
  const Visit last = std::ranges::max(open.earlier, {}, &Visit::date);
  if (last.study == 0) return {};
  const Study study = analyse_stored(open_study(session, last.study));
  const Section* forced = study.section(TestInfo::Role::forced, study.main.before);
  std::vector<Plot> plots = forced == nullptr ? std::vector<Plot>() : forced->plots();
  std::erase_if(plots, [](const Plot& plot) { return !plot.summary || plot.series.empty(); });
  for (Plot& plot : plots)
    plot.series.front().label = Phrase::verbatim(to_string(*study.person.test_date));
  return plots;
}

OpenStudy analysed(StoredStudy stored, const std::vector<Key>& changes,
                   std::vector<Visit> earlier) {
  OpenStudy open{.stored = std::move(stored), .earlier = std::move(earlier)};
  open.protocol = protocol_of(open.facts(), &open.protocol_problem);
  open.study = analyse_stored(open.stored, changes, open.earlier);
  if (open.study.sections.empty()) open.study.person = person_before_testing(open.stored);
  for (const Section& section : open.study.sections) open.plots.push_back(section.plots());
  return open;
}

}  // namespace

std::size_t OpenStudy::recording_of(const Section& section, const Trial& trial) const {
  return std::ranges::find(stored.trials, section.recordings.at(trial.recording).source,
                           [](const StoredTrial& one) { return one.recording.source; }) -
         stored.trials.begin();
}

std::function<void(Session&, Seen)> OpenStudy::overruling(const Section& section,
                                                          const Trial& trial, const QString& index,
                                                          int status, const QString& reason) const {
  const auto manoeuvre = static_cast<unsigned>(
      std::count_if(section.result.trials.data(), &trial + 1,
                    [&](const Trial& other) { return other.recording == trial.recording; }));
  const std::string text = fmt::format(
      "{}{}{}={}:{}", recording_of(section, trial) + 1, index.isEmpty() ? "" : ".",
      index.toStdString(), status < 0 ? kRestored : to_string(static_cast<Status>(status)),
      reason.simplified().toStdString());
  return [text, manoeuvre](Session& session, Seen as_seen) {
    overrule_stored(session, as_seen, text, manoeuvre);
  };
}

StudyPointer load_study(Session& session, int number) {
  const StoredStudy stored = open_study(session, number);
  OpenStudy open = analysed(stored, {}, earlier_visits(session, stored));
  open.last_visit = curves_of_last_visit(session, open);
  return std::make_shared<const OpenStudy>(std::move(open));
}

StudyPointer reanalysed(const OpenStudy& before, StoredStudy stored,
                        const std::vector<Key>& changes) {
  OpenStudy open = analysed(std::move(stored), changes, before.earlier);
  open.last_visit = before.last_visit;
  return std::make_shared<const OpenStudy>(std::move(open));
}

QString person_line(const OpenStudy& open) {
  const Person& person = open.study.person;
  const Subject& subject = person.subject;
  QStringList parts{to_qt(open.stored.patient.record_id)};
  if (!open.stored.patient.birth_date.empty())
    parts << QCoreApplication::translate("Person", "born %1")
                 .arg(figure(open.stored.patient.birth_date));
  if (subject.sex) parts << shown(to_string(*subject.sex));
  if (subject.age_y)
    parts << QCoreApplication::translate("Person", "%1 years").arg(std::floor(*subject.age_y));
  if (subject.height_cm) parts << shown("{:.4g} cm", *subject.height_cm);
  if (person.subject.weight_kg) parts << shown("{:.4g} kg", *person.subject.weight_kg);
  parts << QCoreApplication::translate("Person", "study %1").arg(open.stored.number);
  return parts.join(" · ");
}

}  // namespace pftlab
