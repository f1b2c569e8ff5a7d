#include "apps/gui/engineer/logbook_view.hpp"

#include "apps/gui/core/translation.hpp"
#include "apps/services/report/logbook.hpp"
#include "apps/services/report/number_text.hpp"
#include "apps/services/report/plot/plot_style.hpp"
#include "calibration/tool_register.hpp"
#include "daq/recording/output_file.hpp"

namespace pftlab {
namespace {

constexpr std::size_t kMostShown = 300;

template <typename Item>
std::span<const Item> latest_of(const std::vector<Item>& items) {
  return std::span(items).last(std::min(items.size(), kMostShown));
}

}  // namespace

Logbook::Logbook(Backstage& backstage, Equipment& equipment)
    : backstage_(backstage), equipment_(equipment) {
  connect(&equipment, &Equipment::refreshed, this, &Logbook::show);
}

void Logbook::show() {
  std::multimap<Moment, Rows::Row, std::greater<>> by_time;
  const auto add = [&](Moment time, const QString& what, const std::string& who,
                       const QString& words, int level) {
    by_time.emplace(time, Rows::Row{figure(Stamp::at(time).local().substr(0, 16)), what, to_qt(who),
                                    words, level});
  };
  for (const CheckRecord& record : latest_of(equipment_.log().checks)) {
    add(record.time, shown(check_title(record.check)), record.operator_name,
        !record.passed() ? tr("Failed. %1").arg(shown(record.cause))
        : record.calibrates && record.settings.has(kMoved)
            ? tr("Calibrated. It moved readings by %1 %.")
                  .arg(NumberText::fixed(record.settings.at(kMoved), 1, true))
        : record.calibrates ? tr("Calibrated")
                            : tr("Passed"),
        record.passed() ? tone::Good : tone::Bad);
  }
  for (const LogEntry& entry : latest_of(equipment_.log().entries))
    add(entry.time, label_of(entry.kind), entry.operator_name, shown(words_of_entry(entry)),
        tone::None);
  QList<Rows::Row> rows;
  for (const auto& entry : by_time) rows << entry.second;
  rows.resize(std::min<qsizetype>(rows.size(), kMostShown));
  entries_.set(std::move(rows));
}

QStringList Logbook::kinds() {
  QStringList labels;
  for (const std::string& kind : event_kinds()) labels << label_of(kind);
  return labels;
}

void Logbook::note(int kind, const QString& text) {
  const auto enter = [this, kind = event_kinds().at(kind), words = text.simplified().toStdString()](
                         Station& station, Device& /*device*/) -> Reply {
    station.note(kind, words);
    return [this] { equipment_.refresh(); };
  };
  backstage_.records([this, enter, kind = event_kinds().at(kind)](Records& records) -> Reply {
    records.session.act(
        kind == kNoWatchdog ? Action::waive : Action::calibrate, "",
        [&](Database& /*database*/, AuditEntry& entry) { entry.detail = "entered " + kind; });
    return [this, enter] { backstage_.station(enter); };
  });
}

void Logbook::save(const QUrl& file) {
  backstage_.station([this, path = file.toLocalFile()](Station& station, Device& device) -> Reply {
    write_output(path.toStdString(),
                 path.endsWith(".csv", Qt::CaseInsensitive)
                     ? logbook_csv(station.log())
                     : logbook_pdf(station.log(), device.info().name, device.info().simulated));
    return [this, path] { emit backstage_.told(tr("The logbook is in %1").arg(path)); };
  });
}

}  // namespace pftlab
