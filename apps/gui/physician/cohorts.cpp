#include "apps/gui/physician/cohorts.hpp"

#include "apps/gui/core/translation.hpp"
#include "daq/recording/output_file.hpp"
#include "models/words/text.hpp"
#include "modules/host/registry.hpp"

namespace pftlab {
namespace {

std::vector<std::string> followed_indices() {
  std::vector<std::string> ids{"FVC", "FEV1", "FEV1_FVC"};
  for (const auto& test : Registry::installed().tests()) {
    for (const std::string& index : section_of(test->info()).trends) add_once(ids, index);
  }
  return ids;
}

}  // namespace

Cohorts::Cohorts(Backstage& backstage, ReportPreview& preview)
    : backstage_(backstage), preview_(preview) {
  connect(&worker_, &Worker::busyChanged, this, &Cohorts::changed);
  connect(&backstage, &Backstage::accountChanged, this, [this] {
    worker_.forget();
    show({});
    course_.set({});
    setProperty("status", QString());
  });
}

QStringList Cohorts::conditions() {
  QStringList titles{tr("Any")};
  for (const std::string& word : split(fact::kCondition.words, " ")) titles << label_of(word);
  return titles;
}

QStringList Cohorts::tests() {
  QStringList titles{tr("Any")};
  for (const auto& test : Registry::installed().tests()) titles << shown(test->info().title);
  return titles;
}

QStringList Cohorts::indices() {
  QStringList titles{tr("Any")};
  for (const std::string& id : followed_indices())
    titles << shown(FactInfo{.label = index_info(id).label, .unit = index_info(id).unit}.prompt());
  return titles;
}

void Cohorts::show(std::vector<CohortMember> found) {
  found_ = std::move(found);
  QList<Rows::Row> rows;
  for (const auto& [patient, day, finding] : found_)
    rows << Rows::Row{to_qt(patient.record_id), to_qt(patient.name),
                      day.ok() ? figure(to_string(day)) : "", shown(finding)};
  members_.set(std::move(rows));
  setProperty("status", tr("Patients found: %1").arg(found_.size()));
}

void Cohorts::pick(int condition, int test, int index, const QVariantMap& typed) {
  std::map<std::string, std::string> words;
  for (const auto& [name, value] : typed.asKeyValueRange())
    words[name.toStdString()] = value.toString().toStdString();
  if (condition > 0) words["condition"] = split(fact::kCondition.words, " ").at(condition - 1);
  if (test > 0) words["test"] = Registry::installed().tests()[test - 1]->info().id;
  if (index > 0) words["index"] = followed_indices().at(index - 1);
  worker_.post(
      [this, words, signed_in = backstage_.session, address = backstage_.address]() -> Reply {
        Database database(address);
        Session session(database, *signed_in);
        return [this, found = pick_cohort(session, CohortQuestion::from_words(words))] {
          show(found);
        };
      },
      [this](const QString& cause) { emit backstage_.failed(cause); });
}

void Cohorts::find(const QString& words) {
  backstage_.records([this, words](Records& records) -> Reply {
    std::vector<CohortMember> found;
    for (const Patient& patient : find_patients(records.session, words.toStdString()))
      found.push_back({patient, {}, Phrase::verbatim(patient.birth_date)});
    return [this, found] { show(found); };
  });
}

void Cohorts::save(const QUrl& file) {
  backstage_.records([this, found = found_, path = file.toLocalFile()](Records& records) -> Reply {
    records.session.act(Action::survey_archive, "", [&](Database& /*database*/, AuditEntry& entry) {
      write_output(path.toStdString(), cohort_csv(found));
      entry.detail = "exported a cohort with identities";
    });
    return [this, path] { emit backstage_.told(tr("The list is in %1").arg(path)); };
  });
}

void Cohorts::openCourse(const QString& record_id) {
  record_id_ = record_id.toStdString();
  course_.set({});
  backstage_.records([this, id = record_id_](Records& records) -> Reply {
    QList<Rows::Row> rows;
    for (const PastVisit& visit : course_of(records.session, id))
      rows.prepend(Rows::Row{to_qt(visit.id), figure(to_string(visit.day)),
                             to_qt(visit.facts.written(fact::kTypedFrom)),
                             shown(values_text(visit)), visit.has_pdf});
    return [this, rows] { course_.set(rows); };
  });
}

void Cohorts::openPdf(const QString& visit) {
  preview_.show([id = record_id_, visit](Records& records) {
    return imported_pdf(records.session, id, visit.toStdString());
  });
}

}  // namespace pftlab
