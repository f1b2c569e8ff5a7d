#include "apps/gui/physician/archive_room.hpp"

#include "apps/gui/core/translation.hpp"
#include "apps/gui/physician/rule_choice.hpp"
#include "apps/services/archive/archive_table.hpp"
#include "apps/services/archive/comparison.hpp"
#include "apps/services/report/plot/plot_style.hpp"
#include "daq/recording/output_file.hpp"
#include "db/backup/store_check.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

std::optional<Date> typed_day(const QString& text) {
  return text.trimmed().isEmpty() ? std::nullopt : std::optional(parse_date(text.toStdString()));
}

QList<Rows::Row> rows_of(const LabQuality& quality) {
  QList<Rows::Row> rows;
  for (const auto& [title, groups] : {std::pair("Month", &quality.by_month),
                                      {"Technician", &quality.by_technician},
                                      {"Test", &quality.by_test}}) {
    if (groups->empty()) continue;
    const auto cells = quality_rows(title, *groups);
    const auto& heads = cells.front();
    rows << Rows::Row{true, shown(heads[0]), shown(heads[1]), shown(heads[2]), shown(heads[4]),
                      0.0,  shown(heads[5])};
    std::size_t place = 0;
    for (const auto& [name, tally] : *groups) {
      const auto& row = cells[++place];
      rows << Rows::Row{false,         to_qt(name),   to_qt(row[1]),
                        to_qt(row[2]), to_qt(row[4]), tally.good_percent().value_or(0) / 100,
                        to_qt(row[5])};
    }
  }
  return rows;
}

}  // namespace

ArchiveRoom::ArchiveRoom(Backstage& backstage) : backstage_(backstage) {
  connect(&worker_, &Worker::busyChanged, this, &ArchiveRoom::changed);
  connect(&backstage, &Backstage::accountChanged, this, [this] {
    stop();
    worker_.forget();
    clear();
  });
}

ArchiveRoom::~ArchiveRoom() {
  stop();
  worker_.wait();
}

void ArchiveRoom::clear() {
  changes_.set({});
  quality_rows_.set({});
  status_.clear();
  left_out_.clear();
  share_ = 0;
  emit changed();
}

void ArchiveRoom::ask(const Question& question) {
  if (!backstage_.account || busy()) return;
  clear();
  stop_ = {};
  const auto progress = [this](std::size_t done, std::size_t all) {
    QMetaObject::invokeMethod(
        this, [this, done, all] { show_progress(done, all); }, Qt::QueuedConnection);
  };
  const auto job = [this, question, progress, from = from_, to = to_, token = stop_.get_token(),
                    signed_in = backstage_.session, address = backstage_.address]() -> Reply {
    Database database(address);
    Session session(database, *signed_in);
    try {
      return question(session, {typed_day(from), typed_day(to), progress, token});
    } catch (const Stopped&) {
      return [this] { conclude(tr("Stopped before the end. Nothing was saved or altered."), {}); };
    }
  };
  worker_.post(job, [this](const QString& cause) {
    clear();
    emit backstage_.failed(cause);
  });
}

void ArchiveRoom::show_progress(std::size_t done, std::size_t all) {
  if (stop_.stop_requested()) return;
  share_ = static_cast<double>(done) / static_cast<double>(all);
  status_ = tr("%1 of %2 studies").arg(done).arg(all);
  emit changed();
}

void ArchiveRoom::conclude(const QString& outcome, const Coverage& coverage) {
  constexpr std::size_t most_named = 3;
  std::vector<Phrase> named = coverage.left_out;
  named.resize(std::min(named.size(), most_named));
  status_ = outcome;
  left_out_ = named.empty() ? ""
                            : tr("Studies that were left out: %1. %2")
                                  .arg(coverage.left_out.size())
                                  .arg(sentence(in_turn(named, "; ")));
}

void ArchiveRoom::compare(int reference, int standard, int scheme) {
  std::vector<Key> rules;
  for (const auto& [choice, place] : {std::pair(RuleChoice::reference(), reference),
                                      {RuleChoice::standard(), standard},
                                      {RuleChoice::scheme(), scheme}}) {
    if (place >= 0) rules.push_back(choice.at(place));
  }
  ask([this, rules](Session& session, const Survey& survey) -> Reply {
    return [this, found = compare_archive(session, rules, survey)] {
      QList<Rows::Row> rows;
      for (const auto& [number, study] : found.changed)
        rows << Rows::Row{number, to_qt(study.record_id), figure(to_string(study.day)),
                          to_qt(joined(study.changes, "; "))};
      changes_.set(std::move(rows));
      conclude(tr("%1 of %2 studies would change. Nothing was altered.")
                   .arg(found.changed.size())
                   .arg(found.coverage.studies),
               found.coverage);
    };
  });
}

void ArchiveRoom::saveTable(const QUrl& file, bool anonymous) {
  ask([this, anonymous, path = file.toLocalFile()](Session& session,
                                                   const Survey& survey) -> Reply {
    const ArchiveTable table = tabulate_archive(session, !anonymous, survey);
    write_output(path.toStdString(), table.csv);
    return [this, path, coverage = table.coverage] {
      conclude(tr("Studies in the table: %1. It is in %2").arg(coverage.studies).arg(path),
               coverage);
    };
  });
}

void ArchiveRoom::surveyQuality() {
  ask([this](Session& session, const Survey& survey) -> Reply {
    return [this, found = survey_quality(session, survey)] {
      quality_ = found;
      quality_rows_.set(rows_of(found));
      const auto percent = found.all.good_percent();
      conclude(percent ? tr("Studies: %1. Grades A and B: %2 %.")
                             .arg(found.coverage.studies)
                             .arg(qRound(*percent))
                       : tr("No test was graded on those days."),
               found.coverage);
    };
  });
}

void ArchiveRoom::saveQuality(const QUrl& file) {
  backstage_.aside([this, quality = quality_, letterhead = backstage_.settings.letterhead,
                    path = file.toLocalFile()]() -> Reply {
    write_output(path.toStdString(), render_quality(quality, letterhead));
    return [this, path] { emit backstage_.told(tr("The quality report is in %1").arg(path)); };
  });
}

}  // namespace pftlab
