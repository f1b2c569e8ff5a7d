#include "apps/gui/administrator/safekeeping.hpp"

#include <QDateTime>
#include <QDir>
#include <QLocale>

#include "apps/gui/core/translation.hpp"
#include "apps/services/report/plot/plot_style.hpp"
#include "apps/services/station/service.hpp"
#include "apps/services/station/status.hpp"
#include "db/backup/mending.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

QList<Rows::Row> backups_in(const std::filesystem::path& folder) {
  QList<Rows::Row> rows;
  for (const QFileInfo& file : QDir(folder).entryInfoList({"*.sqlite"}, QDir::Files, QDir::Time))
    rows << Rows::Row{file.fileName(),
                      QLocale().formattedDataSize(file.size(), 1, QLocale::DataSizeSIFormat)};
  return rows;
}

}  // namespace

Safekeeping::Safekeeping(Backstage& backstage) : backstage_(backstage) {
  connect(&worker_, &Worker::busyChanged, this, &Safekeeping::changed);
  connect(&backstage, &Backstage::signedIn, this, &Safekeeping::backUpIfDue);
  connect(&rounds_, &QTimer::timeout, this, [this] {
    if (!busy()) backUpIfDue();
  });
  rounds_.start(std::chrono::minutes(1));
}

Safekeeping::~Safekeeping() {
  stop_.request_stop();
  worker_.wait();
}

void Safekeeping::work(const Job& job) {
  if (!backstage_.account) return;
  const auto round = [this, job, with_status = backstage_.may(Action::maintain),
                      signed_in = backstage_.session, address = backstage_.address,
                      settings = backstage_.settings]() -> Reply {
    Database database(address);
    Session session(database, *signed_in);
    const QString news = job ? job(session, database, settings, stop_.get_token()) : "";
    const Moment now = system_time();
    const BackupChain chain = latest_chain_of(database, settings.backups.local, now);
    const auto latest = chain.empty() ? std::nullopt : std::optional(chain.back().time);
    QList<Rows::Row> status;
    for (const StatusLine& line :
         with_status ? lab_status(database, settings, now) : std::vector<StatusLine>())
      status << Rows::Row{shown(line.title), shown(line.words), line.is_well};
    return [this, news, status, damage = known_damage(settings.backups.local),
            overdue = !address.simulated && is_overdue(latest, settings, now)
                          ? age_of_backup(latest, now)
                          : Phrase(),
            rows = backups_in(settings.backups.local)] {
      if (!status.empty()) status_.set(status);
      damage_ = damage;
      overdue_ = sentence(overdue);
      backups_.set(rows);
      emit changed();
      if (!news.isEmpty()) emit backstage_.told(news);
    };
  };
  worker_.post(round, [this](const QString& cause) {
    emit backstage_.failed(tr("The upkeep of the records failed. %1").arg(cause));
  });
}

void Safekeeping::backUpIfDue() {
  work([](Session& /*session*/, Database& database, const Settings& settings,
          const std::stop_token& stop) {
    if (service_is_running(database.address().file.parent_path())) return QString();
    return sentence(in_turn(back_up_and_prove(database, settings, stop).notices, "; "));
  });
}

void Safekeeping::backUp() {
  work([](Session& session, Database& database, const Settings& settings,
          const std::stop_token& stop) {
    const auto path =
        settings.backups.local / QDateTime::currentDateTimeUtc()
                                     .toString("'by-hand-'yyyy-MM-dd'T'HHmmss'Z.sqlite'")
                                     .toStdString();
    note_maintenance(session, "backup to " + path.string());
    const std::vector<Damage> found = back_up(database, path, stop);
    const Phrase not_copied = catch_up_elsewhere(database, settings.backups, system_time());
    note_damage(settings.backups.local, found);
    return found.empty()
               ? (tr("The backup is made and verified.") + " " + sentence(not_copied)).trimmed()
               : QString();
  });
}

void Safekeeping::checkStore() {
  work([](Session& session, Database& database, const Settings& settings,
          const std::stop_token& stop) {
    note_maintenance(session, "checked");
    const std::vector<Damage> found = damage_in(database, stop);
    std::filesystem::create_directories(settings.backups.local);
    note_damage(settings.backups.local, found);
    return found.empty() ? tr("Sound: the structure, the audit chain, every recording and every "
                              "signed report.")
                         : QString();
  });
}

void Safekeeping::mend() {
  work([](Session& session, Database& database, const Settings& settings,
          const std::stop_token& /*stop*/) {
    const Mending mending = mend_store(session, database, settings.backups.files());
    note_damage(settings.backups.local, mending.left);
    return tr("Records mended: %1. Still damaged: %2.")
        .arg(mending.mended.size())
        .arg(mending.left.size());
  });
}

QString Safekeeping::damage() const {
  constexpr std::size_t most_named = 3;
  if (damage_.empty()) return {};
  std::vector<Phrase> words = words_of(damage_);
  const std::size_t count = words.size();
  words.resize(std::min(count, most_named));
  return tr("Damaged records: %1. %2").arg(count).arg(sentence(in_turn(words, "; ")));
}

QString Safekeeping::worry() const {
  if (!damage().isEmpty())
    return tr("Some stored records are damaged. Work can go on; tell the administrator.");
  return overdue_.isEmpty() ? "" : overdue_ + " " + tr("Tell the administrator.");
}

}  // namespace pftlab
