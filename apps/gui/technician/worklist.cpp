#include "apps/gui/technician/worklist.hpp"

#include "apps/gui/core/translation.hpp"
#include "apps/gui/results/study_rows.hpp"
#include "apps/services/report/plot/plot_style.hpp"
#include "models/study/facts.hpp"
#include "models/words/parse.hpp"

namespace pftlab {
namespace {

constexpr Range kTestableAge_y{2, 115};

}  // namespace

Worklist::Worklist(Backstage& backstage)
    : backstage_(backstage), studies_(study_roles()), history_(study_roles()) {
  connect(&backstage, &Backstage::accountChanged, this, [this] {
    for (Rows* rows : {&studies_, &found_, &history_}) rows->set({});
    loaded_ = false;
  });
}

void Worklist::refresh() {
  backstage_.records([this](Records& records) -> Reply {
    std::vector<StudyLine> lines = list_studies(records.session, "in-progress", "");
    const std::vector<StudyLine> waiting = list_studies(records.session, "ordered", "");
    lines.insert(lines.end(), waiting.rbegin(), waiting.rend());
    return [this, rows = study_rows(lines)] {
      studies_.set(rows);
      loaded_ = true;
      emit changed();
    };
  });
}

void Worklist::search(const QString& words) {
  backstage_.records([this, words = words.toStdString()](Records& records) -> Reply {
    QList<Rows::Row> rows;
    for (const Patient& patient : find_patients(records.session, words)) {
      rows << Rows::Row{to_qt(patient.record_id), to_qt(patient.name), to_qt(patient.birth_date),
                        to_qt(patient.sex), to_qt(patient.group)};
    }
    return [this, rows] { found_.set(rows); };
  });
}

void Worklist::lookAt(const QString& record_id) {
  history_.set({});
  backstage_.records([this, id = record_id.toStdString()](Records& records) -> Reply {
    return [this, rows = study_rows(list_studies(records.session, "", id))] { history_.set(rows); };
  });
}

QString Worklist::birthProblem(const QString& typed) {
  try {
    const Date today(std::chrono::floor<std::chrono::days>(system_time()));
    const Date born = parse_date(typed.toStdString());
    if (born > today) return tr("That date is in the future.");
    const double age_y = age_between(born, today);
    return kTestableAge_y.holds(age_y)
               ? ""
               : tr("That makes the patient %1 years old.").arg(static_cast<int>(age_y));
  } catch (const InputError& problem) {
    return sentence(words_of(problem));
  }
}

void Worklist::savePatient(const QString& known_id, const QString& record_id, const QString& name,
                           const QString& born, const QString& sex, const QString& group) {
  const Patient patient{record_id.trimmed().toStdString(), name.trimmed().toStdString(),
                        born.trimmed().toStdString(), sex.toStdString(), group.toStdString()};
  backstage_.records([this, patient, known = known_id.toStdString()](Records& records) -> Reply {
    QStringList alike;
    if (known.empty()) {
      for (const Patient& other : add_patient(records.session, patient))
        alike << to_qt(other.name + " (" + other.record_id + ")");
    } else {
      edit_patient(records.session, known, patient);
    }
    return [this, alike, id = to_qt(patient.record_id)] {
      emit patientSaved(id);
      if (!alike.isEmpty())
        emit backstage_.failed(
            tr("Saved, but this may be the same person as %1.").arg(alike.join(", ")));
    };
  });
}

void Worklist::merge(const QString& duplicate, const QString& kept, const QString& reason) {
  backstage_.records(
      [this, duplicate, kept, why = reason.simplified().toStdString()](Records& records) -> Reply {
        merge_patients(records.session, duplicate.toStdString(), kept.toStdString(), why);
        return [this, duplicate, kept] {
          emit backstage_.told(tr("The studies of %1 now belong to %2.").arg(duplicate, kept));
          search(kept);
          refresh();
        };
      });
}

void Worklist::order(const QString& record_id, const QString& requester, const QString& request,
                     int protocol) {
  const Order wanted{.requester = requester.toStdString(), .request = request.toStdString()};
  const std::vector<Key> facts{fact::kProtocol(protocols_.ids.at(protocol))};
  backstage_.records([this, wanted, facts,
                      id = record_id.toStdString()](Records& records) -> Reply {
    return
        [this, number = order_study(records.session, id, wanted, facts)] { emit ordered(number); };
  });
}

QStringList Worklist::groups() {
  return {"",         "caucasian", "african_american", "mexican_american",
          "ne_asian", "se_asian",  "other_mixed"};
}

QStringList Worklist::groupLabels() {
  return {tr("Not stated"),       tr("Caucasian"),        tr("African American"),
          tr("Mexican American"), tr("North-East Asian"), tr("South-East Asian"),
          tr("Other or mixed")};
}

}  // namespace pftlab
