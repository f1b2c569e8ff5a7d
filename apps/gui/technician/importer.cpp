#include "apps/gui/technician/importer.hpp"

#include <QFileInfo>

#include "apps/gui/core/translation.hpp"
#include "apps/services/report/plot/plot_style.hpp"
#include "daq/recording/formats/readers.hpp"
#include "models/study/facts.hpp"

namespace pftlab {

Importer::Importer(StudyDesk& desk) : desk_(desk) {
  connect(&desk.backstage, &Backstage::accountChanged, this, [this] { files_.clear(); });
}

void Importer::take(const QList<QUrl>& files) {
  if (!desk_.open || share() < 1) return;
  files_.clear();
  for (const QUrl& file : files) files_.push_back({file.toLocalFile()});
  profile_ = date_order_ = expiration_ = 0;
  vouched_ = false;
  stage_ = shown_stage_;
  desk_.backstage.aside([this]() -> Reply {
    QStringList names{tr("Recognise it")};
    for (const Profile& profile : installed_profiles()) names << to_qt(profile.name);
    return [this, names] {
      profiles_ = names;
      emit profilesChanged();
      emit changed();
    };
  });
  emit began();
  retry();
}

void Importer::retry() {
  for (std::size_t place = 0; place < files_.size(); ++place) {
    if (files_[place].tone == tone::Bad) import_file(place);
  }
  desk_.reload();
}

std::vector<Key> Importer::answers() const {
  std::vector<Key> keys;
  if (date_order_ > 0)
    keys.push_back(fact::kDateOrder(date_order_ == 1 ? "day-first" : "month-first"));
  if (expiration_ > 0)
    keys.push_back(fact::kExpiration(expiration_ == 1 ? "positive" : "negative"));
  if (stage_ != Stage()) std::ranges::copy(keys_of(stage_), std::back_inserter(keys));
  if (vouched_) {
    for (const FactInfo* key : FactList{&fact::kPatientId, &fact::kName, &fact::kBirthDate,
                                        &fact::kSex, &fact::kTestDate, &fact::kAge, &fact::kHeight})
      keys.push_back((*key)(""));
  }
  // Whatever is brought into the virtual lab becomes part of a simulated study.
  if (desk_.backstage.simulated) keys.push_back(fact::kSimulated("yes"));
  return keys;
}

void Importer::import_file(std::size_t place) {
  settle(place, tone::Open, tr("Waiting"));
  const auto job = [this, place, path = files_[place].path.toStdString(), keys = answers(),
                    profile = profile_ > 0 ? profiles_.at(profile_).toStdString() : "",
                    number = desk_.open->stored.number](Records& records) -> Reply {
    ReadOptions options{keys};
    if (!profile.empty()) options.profile = find_profile(profile);
    const std::size_t added =
        add_recordings(records.session, number, read_recordings(path, options));
    return [this, place, added] {
      settle(
          place, tone::Good,
          added == 0 ? tr("It was in the study already.") : tr("Recordings stored: %1").arg(added));
    };
  };
  desk_.backstage.records(job, [this, place](const Cause& cause) {
    if (place >= files_.size()) return;
    // Here the answers are given below the list, not on a command line.
    settle(place, tone::Bad, sentence(cause.words.without_asides()));
  });
}

void Importer::settle(std::size_t place, tone::Level tone, const QString& outcome) {
  files_[place].tone = tone;
  files_[place].outcome = outcome;
  QList<Rows::Row> rows;
  for (const File& file : files_)
    rows << Rows::Row{QFileInfo(file.path).fileName(), file.tone, file.outcome};
  rows_.set(std::move(rows));
  emit changed();
}

QString Importer::stage() const { return shown(stage_.title()); }

double Importer::share() const {
  const double waiting = std::ranges::count(files_, tone::Open, &File::tone);
  return files_.empty() ? 1 : 1 - waiting / files_.size();
}

int Importer::refused() const {
  return static_cast<int>(std::ranges::count(files_, tone::Bad, &File::tone));
}

}  // namespace pftlab
