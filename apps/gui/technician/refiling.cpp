#include "apps/gui/technician/refiling.hpp"

#include <algorithm>

#include "apps/gui/core/translation.hpp"
#include "apps/services/report/plot/plot_style.hpp"
#include "apps/services/study/workflow/corrections.hpp"
#include "db/store/studies/refiling.hpp"
#include "models/study/catalogue.hpp"

namespace pftlab {
namespace {

QString main_value(const TestInfo& test, const Trial& trial) {
  for (const std::string& index : test.main_indices) {
    if (const auto value = trial.values.find(index))
      return ": " + shown(index_info(index).label) + " " + figure(format_with_unit(index, *value));
  }
  return {};
}

QString title_of_recording(const OpenStudy& open, std::size_t place) {
  const QString time = to_qt(open.stored.trials[place].stamp.local().substr(11, 5));
  for (const Section& section : open.study.sections) {
    int number = 0;
    for (const Trial& trial : section.result.trials) {
      ++number;
      if (open.recording_of(section, trial) == place)
        return Refiling::tr("%1, trial %2, at %3")
                   .arg(shown(section.title()), QString::number(number), time) +
               main_value(section.info(), trial);
    }
  }
  return Refiling::tr("A recording that cannot be read, at %1").arg(time);
}

}  // namespace

void Refiling::refresh() {
  chosen_.clear();
  list_recordings();
  desk_.backstage.records([this, own = desk_.open->stored.number](Records& records) -> Reply {
    std::vector<int> numbers;
    QStringList titles;
    for (const char* state : {"in-progress", "ordered"}) {
      for (const StudyLine& line : list_studies(records.session, state, "")) {
        if (line.number == own || !line.patient) continue;
        numbers.push_back(line.number);
        titles << to_qt(fmt::format("{} · {} · {}", line.patient->name, line.patient->record_id,
                                    line.patient->birth_date));
      }
    }
    return [this, numbers, titles] {
      targets_ = numbers;
      target_titles_ = titles;
      emit targetsChanged();
    };
  });
}

void Refiling::list_recordings() {
  QList<Rows::Row> rows;
  const std::vector<StoredTrial>& trials = desk_.open->stored.trials;
  for (std::size_t k = 0; k < trials.size(); ++k)
    rows << Rows::Row{title_of_recording(*desk_.open, k),
                      std::ranges::count(chosen_, trials[k].id) > 0};
  recordings_.set(std::move(rows));
  emit chosenChanged();
}

void Refiling::toggle(int place) {
  const std::string& id = desk_.open->stored.trials.at(place).id;
  if (std::erase(chosen_, id) == 0) chosen_.push_back(id);
  list_recordings();
}

void Refiling::move(int target, const QString& reason) {
  std::vector<std::string> ids;
  for (const StoredTrial& trial : desk_.open->stored.trials) {
    if (std::ranges::count(chosen_, trial.id) > 0) ids.push_back(trial.id);
  }
  desk_.change([ids, to = targets_.at(target), why = reason.simplified().toStdString(),
                seen = desk_.open->seen()](
                   Records& records) { refile_trials(records.session, seen, ids, to, why); },
               [this, whose = target_titles_.at(target)] {
                 emit desk_.backstage.told(tr("The trials are now those of %1.").arg(whose));
               });
}

void Refiling::voidStudy(const QString& reason) {
  desk_.change([why = reason.simplified().toStdString(), seen = desk_.open->seen()](
                   Records& records) { void_study(records.session, seen, why); },
               [this] { emit voided(); });
}

}  // namespace pftlab
