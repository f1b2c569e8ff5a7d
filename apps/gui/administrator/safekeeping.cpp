#include "apps/gui/administrator/safekeeping.hpp"

#include <QDateTime>
#include <QDir>
#include <QLocale>

#include "apps/gui/core/translation.hpp"
#include "apps/services/report/plot/plot_style.hpp"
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
  connect(&backstage, &Backstage::signedIn, this, &Safekeeping::back_up_if_due);
  connect(&hourly_, &QTimer::timeout, this, &Safekeeping::back_up_if_due);
  hourly_.start(std::chrono::hours(1));
}

Safekeeping::~Safekeeping() {
  stop_.request_stop();
  worker_.wait();
}

void Safekeeping::work(const Job& job) {
  if (!backstage_.account) return;
  const auto round = [this, job, signed_in = backstage_.session, address = backstage_.address,
                      settings = backstage_.settings]() -> Reply {
    Database database(address);
    Session session(database, *signed_in);
    const QString news = job ? job(session, database, settings, stop_.get_token()) : "";
    return [this, news, status = backup_status(database, settings.backup_folder, system_time()),
            rows = backups_in(settings.backup_folder)] {
      status_ = status;
      backups_.set(rows);
      if (!news.isEmpty()) emit backstage_.told(news);
    };
  };
  worker_.post(round, [this](const QString& cause) {
    emit backstage_.failed(tr("The upkeep of the records failed. %1").arg(cause));
  });
}

void Safekeeping::back_up_if_due() {
  work([](Session& /*session*/, Database& database, const Settings& settings,
          const std::stop_token& stop) {
    back_up_by_schedule(database, settings, stop);
    return QString();
  });
}

void Safekeeping::backUp() {
  work([](Session& session, Database& database, const Settings& settings,
          const std::stop_token& stop) {
    const auto path =
        settings.backup_folder / QDateTime::currentDateTimeUtc()
                                     .toString("'by-hand-'yyyy-MM-dd'T'HHmmss'Z.sqlite'")
                                     .toStdString();
    note_maintenance(session, "backup to " + path.string());
    const std::vector<Damage> found = back_up(database, path, stop);
    note_damage(settings.backup_folder, found);
    return found.empty() ? tr("The backup is made and verified.") : QString();
  });
}

void Safekeeping::checkStore() {
  work([](Session& session, Database& database, const Settings& settings,
          const std::stop_token& stop) {
    note_maintenance(session, "checked");
    const std::vector<Damage> found = damage_in(database, stop);
    std::filesystem::create_directories(settings.backup_folder);
    note_damage(settings.backup_folder, found);
    return found.empty() ? tr("Sound: the structure, the audit chain, every recording and every "
                              "signed report.")
                         : QString();
  });
}

void Safekeeping::mend() {
  work([](Session& session, Database& database, const Settings& settings,
          const std::stop_token& /*stop*/) {
    const Mending mending =
        mend_store(session, database, latest_backups_first(settings.backup_folder));
    note_damage(settings.backup_folder, mending.left);
    return tr("Records mended: %1. Still damaged: %2.")
        .arg(mending.mended.size())
        .arg(mending.left.size());
  });
}

QString Safekeeping::age() const {
  if (!status_) return {};
  if (backstage_.simulated) return tr("The virtual lab makes no regular backups.");
  if (!status_->latest) return tr("No regular backup has been made yet.");
  const auto hours =
      std::chrono::floor<std::chrono::hours>(system_time() - *status_->latest).count();
  if (hours < 1) return tr("The last good backup is less than an hour old.");
  return hours < 48 ? tr("The last good backup is %1 h old.").arg(hours)
                    : tr("The last good backup is %1 days old.").arg(hours / 24);
}

bool Safekeeping::overdue() const {
  const std::chrono::hours every = backstage_.settings.backup_every;
  return status_ && !backstage_.simulated && every.count() > 0 && !busy() &&
         (!status_->latest || system_time() - *status_->latest > 2 * every);
}

QString Safekeeping::damage() const {
  constexpr std::size_t most_named = 3;
  if (!status_ || status_->damage.empty()) return {};
  std::vector<Phrase> words = words_of(status_->damage);
  const std::size_t count = words.size();
  words.resize(std::min(count, most_named));
  return tr("Damaged records: %1. %2").arg(count).arg(sentence(in_turn(words, "; ")));
}

QString Safekeeping::worry() const {
  if (!damage().isEmpty())
    return tr("Some stored records are damaged. Work can go on; tell the administrator.");
  return overdue() ? age() + " " + tr("Tell the administrator.") : "";
}

}  // namespace pftlab
