#include "apps/gui/physician/past_import.hpp"

#include "apps/gui/core/translation.hpp"
#include "apps/services/exchange/imports/archive_import.hpp"
#include "apps/services/exchange/imports/doubtful_visits.hpp"
#include "db/backup/store_check.hpp"

namespace pftlab {
namespace {

QList<Rows::Row> rows_of_import(const ImportOutcome& outcome) {
  QList<Rows::Row> rows;
  for (const auto& [level, list] : {std::pair(tone::Open, &outcome.notes),
                                    {tone::Fair, &outcome.doubts},
                                    {tone::Bad, &outcome.refusals}}) {
    for (const Phrase& words : *list) rows << Rows::Row{level, shown(words)};
  }
  return rows;
}

}  // namespace

PastImport::PastImport(Backstage& backstage) : backstage_(backstage) {
  connect(&worker_, &Worker::busyChanged, this, &PastImport::changed);
  connect(&backstage, &Backstage::accountChanged, this, [this] {
    stop();
    worker_.forget();
    files_.clear();
    status_.clear();
    ready_ = false;
    for (Rows* rows : {&findings_, &imports_, &doubts_}) rows->set({});
    emit changed();
  });
}

PastImport::~PastImport() {
  stop();
  worker_.wait();
}

QString PastImport::files() const {
  std::vector<std::string> names(files_.size());
  std::ranges::transform(files_, names.begin(), [](const std::filesystem::path& file) {
    return file.filename().string();
  });
  return to_qt(joined(names)).left(200);
}

QVariantMap PastImport::options() const {
  return {{"columns", to_qt(joined(profile_.columns, "; "))},
          {"sexCodes", to_qt(joined(profile_.sex_codes))},
          {"dateOrder", to_qt(profile_.date_order)},
          {"sheet", to_qt(profile_.sheet)},
          {"method", to_qt(profile_.method)}};
}

void PastImport::refresh() {
  if (!backstage_.may(Action::import_archive)) return;
  backstage_.records([this](Records& records) -> Reply {
    QList<Rows::Row> imports;
    for (const ImportLine& line : list_imports(records.session))
      imports << Rows::Row{line.number, to_qt(line.source),
                           tr("%1 · %2 · %3 · visits: %4")
                               .arg(figure(line.stamp.local().substr(0, 16)), to_qt(line.login),
                                    label_of(line.state))
                               .arg(line.visits),
                           line.state != "undone"};
    QList<Rows::Row> doubts;
    for (const DoubtfulPerson& one : list_doubts(records.session))
      doubts << Rows::Row{to_qt(one.id), to_qt(person_text(one.claimed)),
                          one.candidate ? to_qt(person_text(one.candidate->identity())) : "",
                          static_cast<int>(one.days.size())};
    return [this, imports, doubts, names = ImportProfile::names(records.folder)] {
      imports_.set(imports);
      doubts_.set(doubts);
      profiles_ = to_qt(joined(names, "/")).split('/', Qt::SkipEmptyParts);
      emit changed();
    };
  });
}

void PastImport::choose(const QList<QUrl>& files) {
  files_.clear();
  for (const QUrl& file : files) files_.push_back(file.toLocalFile().toStdString());
  run(true);
}

void PastImport::setOption(const QString& name, const QString& value) {
  if (options().value(name) == value) return;
  const std::string text = value.trimmed().toStdString();
  if (name == "columns") profile_.columns = split(text, ";");
  if (name == "sexCodes") profile_.sex_codes = split(text, ",;");
  if (name == "dateOrder") profile_.date_order = text;
  if (name == "sheet") profile_.sheet = text;
  if (name == "method") profile_.method = text;
  run(true);
}

void PastImport::useProfile(const QString& name) {
  backstage_.aside([this, name, home = backstage_.folder]() -> Reply {
    return [this, saved = ImportProfile::read(home, name.toStdString())] {
      profile_ = saved;
      run(true);
    };
  });
}

void PastImport::saveProfile(const QString& name) {
  backstage_.aside([this, name, profile = profile_, home = backstage_.folder]() -> Reply {
    profile.save(home, name.trimmed().toStdString());
    return [this] {
      emit backstage_.told(tr("The profile is saved."));
      refresh();
    };
  });
}

void PastImport::run(bool is_dry_run) {
  if (!is_dry_run && !ready_) return;
  ready_ = false;
  emit changed();
  if (files_.empty()) return;
  std::exchange(stop_, {}).request_stop();
  const auto progress = [this](std::size_t rows) {
    QMetaObject::invokeMethod(
        this, [this, rows] { setProperty("status", tr("Rows read: %1").arg(rows)); },
        Qt::QueuedConnection);
  };
  const auto job = [this, is_dry_run, progress, paths = files_, source = files().toStdString(),
                    profile = profile_, exchange = backstage_.settings.exchange,
                    token = stop_.get_token(), signed_in = backstage_.session,
                    address = backstage_.address]() -> Reply {
    Database database(address);
    Session session(database, *signed_in);
    ReadingOfFiles reading = profile.reading();
    reading.facility = exchange.facility;
    reading.takes_tests = exchange.is_for_testing;
    try {
      ArchiveImport import(session, {.source = source,
                                     .reading = reading,
                                     .is_dry_run = is_dry_run,
                                     .progress = progress,
                                     .stop = token});
      for (const std::string& file : paths) import.read(file);
      return [this, is_dry_run, token, outcome = import.finish()] {
        status_ = shown(outcome.summary(!is_dry_run));
        ready_ = is_dry_run && !token.stop_requested() && outcome.visits + outcome.waiting > 0;
        findings_.set(rows_of_import(outcome));
        refresh();
      };
    } catch (const Stopped&) {
      return [this, is_dry_run] {
        status_ = is_dry_run ? QString()
                             : tr("Stopped. Import the same files again to go on, or undo it.");
        refresh();
      };
    }
  };
  worker_.post(job, [this](const QString& cause) { emit backstage_.failed(cause); });
}

void PastImport::undo(int number) {
  backstage_.records([this, number](Records& records) -> Reply {
    return [this, removed = undo_import(records.session, number)] {
      emit backstage_.told(
          tr("Visits removed: %1. Patients removed: %2.").arg(removed.first).arg(removed.second));
      refresh();
    };
  });
}

void PastImport::decide(const QString& doubt, const QString& whose, const QString& record_id) {
  backstage_.records([=, this](Records& records) -> Reply {
    decide_doubt(records.session, doubt.toStdString(),
                 whose == "same"  ? Whose::same_person
                 : whose == "new" ? Whose::new_patient
                                  : Whose::drop,
                 record_id.trimmed().toStdString());
    return [this] { refresh(); };
  });
}

}  // namespace pftlab
