#include "apps/gui/engineer/equipment.hpp"

#include <utility>
#include "apps/gui/core/translation.hpp"
#include "apps/gui/engineer/bench_traces.hpp"
#include "apps/services/report/logbook.hpp"
#include "apps/services/report/number_text.hpp"
#include "apps/services/report/plot/plot_style.hpp"
#include "calibration/biological_control.hpp"
#include "calibration/control_chart.hpp"
#include "calibration/rig_notes.hpp"
#include "calibration/tool_register.hpp"
#include "daq/recording/formats/readers.hpp"
#include "models/study/facts.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

using Due = CheckStatus::State;

constexpr qsizetype kMostNamed = 20;

int tone_of(Due state) {
  return std::array{tone::None, tone::None, tone::Good, tone::Open, tone::Fair, tone::Bad}.at(
      static_cast<std::size_t>(state));
}

QString local(Moment time) { return figure(Stamp::at(time).local().substr(0, 16)); }

QString detail_of(const CheckStatus& status) {
  if (status.state == Due::failed) return Equipment::tr("The tests that depend on it are blocked");
  if (status.state == Due::off) return shown(status.detail);
  if (status.state == Due::on_demand) return Equipment::tr("Never done, and not asked for");
  if (status.next_by)
    return (status.blocks() ? Equipment::tr("Since %1") : Equipment::tr("Next by %1"))
        .arg(local(*status.next_by));
  return status.blocks() ? sentence(status.detail).chopped(1)
                         : Equipment::tr("Stands until a check fails");
}

}  // namespace

Equipment::Equipment(Backstage& backstage, LiveRun& run, Training& training)
    : backstage_(backstage), run_(run), training_(training) {
  connect(&backstage, &Backstage::stationChanged, this, [this] {
    state_ = {};
    check_ = nullptr;
    show();
    refresh();
  });
  connect(&backstage, &Backstage::busyChanged, this, [this] { is_starting_ &= backstage_.busy(); });
  connect(&run, &LiveRun::stepChanged, this, [this] {
    if (traces_.count() == 0 || !run_.running()) return;
    Plot plot = traces_.at(0)->plot;
    add_stroke_target(plot, run_.frame().step);
    traces_.set_background(0, std::move(plot));
  });
}

Reply Equipment::read_state(Station& station) {
  State state{station.log(), station.statuses()};
  state.round = plan_round(state.statuses, station.device());
  const auto rank = [&](const CheckStatus& status) {
    const auto stop = std::ranges::find_if(state.round, [&](const RoundStop& one) {
      return std::ranges::count(one.checks, status.check) > 0;
    });
    return std::pair(status.state, state.round.end() - stop);
  };
  std::ranges::stable_sort(state.statuses, std::greater(), rank);
  for (const CheckStatus& status : state.statuses) {
    const auto& records = state.log.checks;
    const auto last =
        std::ranges::find(records.rbegin(), records.rend(), status.check->id, &CheckRecord::check);
    if (last != records.rend()) state.in_doubt[status.check] = station.files_in_doubt(*last);
  }
  return [this, state] {
    state_ = state;
    traces_.set({});
    // What has fallen due meanwhile takes the place of a check that no one has picked.
    if ((chosen() < 0 || check_ == suggested_) && !state_.statuses.empty())
      check_ = suggested_ = state_.statuses.front().check;
    show();
    emit refreshed();
  };
}

void Equipment::refresh() {
  if (backstage_.device && !run_.running())
    backstage_.station(
        [this](Station& station, Device& /*device*/) { return read_state(station); });
}

void Equipment::show() {
  QList<Rows::Row> checks;
  for (const CheckStatus& status : state_.statuses) {
    const auto chart = control_chart(state_.log, status.check->id);
    const bool drifts = chart && !chart->warnings.empty() && !status.blocks();
    checks << Rows::Row{shown(status.check->title),
                        drifts                        ? tr("Drifting")
                        : status.state == Due::failed ? tr("Failed")
                                                      : label_of(to_string(status.state)),
                        drifts ? tone::Fair : tone_of(status.state), detail_of(status)};
  }
  checks_.set(std::move(checks));

  QList<Rows::Row> figures;
  if (const CheckRecord* record = latest()) {
    for (const Figure& figure : record->figures) {
      figures << Rows::Row{
          shown(figure.name),
          pftlab::figure(reading_text(figure, false)),
          pftlab::figure(reading_text(figure, true)),
          NumberText::fixed(figure.value, 2, figure.two_sided) + " " + shown(Phrase(figure.unit)),
          shown(limit_text(figure)),
          shown(figure.clause),
          figure.passed() ? tone::Good : tone::Bad};
    }
  }
  figures_.set(std::move(figures));
  const auto chart = check_ == nullptr ? std::nullopt : control_chart(state_.log, check_->id);
  chart_.set(chart ? std::vector{chart->plot("Control chart")} : std::vector<Plot>());
  emit changed();
}

void Equipment::audited(const Reply& then, Action action) {
  backstage_.records([then, action, id = check_->id](Records& records) {
    records.session.act(action, "", [&](Database& /*database*/, AuditEntry& entry) {
      entry.detail = "began " + std::string(id);
    });
    return then;
  });
}

void Equipment::start(bool calibrate, const QString& tools, const QString& syringe_litres) {
  if (check_ != nullptr && !usesStudy()) run({{check_}, calibrate}, tools, syringe_litres);
}

void Equipment::goOnWithRound(const QString& tools) {
  if (state_.round.empty() || is_starting_) return;
  check_ = state_.round.front().checks.front();
  show();
  run(state_.round.front(), tools, {});
}

void Equipment::run(const RoundStop& stop, const QString& tools, const QString& syringe_litres) {
  if (std::exchange(is_starting_, true)) return;
  suggested_ = nullptr;
  Facts keys{.source = tr("The syringe").toStdString()};
  keys.set(fact::kSyringe, syringe_litres.trimmed().toStdString());
  const auto job = [this, stop, keys, tools = tools.trimmed().toStdString(),
                    stage = training_.for_bench()](Station& station, Device& device) -> Reply {
    keys.number(fact::kSyringe);
    stage(device);
    const std::vector<CheckRecord> records = station.run_stop(stop, tools, keys.keys);
    const auto failed = std::ranges::find(records, false, &CheckRecord::passed);
    return [this, take = read_state(station),
            shown_id = (failed == records.end() ? records.front() : *failed).check] {
      is_starting_ = false;
      check_ = known_check(shown_id);
      take();
      backstage_.records([](Records& stored) {
        stored.catch_up();
        return Reply();
      });
    };
  };
  audited([this, job, stop] {
    std::vector<Trace> traces = bench_traces(stop.procedure(*backstage_.device));
    traces_.set_frames(traces);
    run_.start(traces_, std::move(traces), job, [this](const QString& /*cause*/) { refresh(); });
  });
}

bool Equipment::is_due() const {
  return chosen() >= 0 && state_.statuses.at(chosen()).state == Due::due;
}

QString Equipment::nextInRound() const {
  if (state_.round.empty() || chosen() < 0) return {};
  const RoundStop& next = state_.round.front();
  const Due state = state_.statuses.at(chosen()).state;
  if (state == Due::failed || (state == Due::due && std::ranges::count(next.checks, check_) == 0))
    return {};
  return tr("Go on with the round");
}

QString Equipment::roundNote() const {
  if (nextInRound().isEmpty()) return {};
  const RoundStop& next = state_.round.front();
  const Date today = Stamp::at(system_time()).day();
  const std::vector<Tool> tools =
      tools_for(*next.checks.front(), next.procedure(*backstage_.device), state_.log, today);
  QStringList parts{tr("Next, of %1 to go: %2.").arg(state_.round.size()).arg(shown(next.title()))};
  const Check* last =
      state_.log.checks.empty() ? nullptr : known_check(state_.log.checks.back().check);
  if (!next.tool().empty())
    parts << (last == check_ && last->tool == next.tool() && !is_due() ? tr("Keep in place: %1.")
                                                                       : tr("You need: %1."))
                 .arg(shown(next.tool()));
  for (const Tool& tool : tools)
    parts << to_qt(tool.serial) + " (" + shown(certified_words(tool, *backstage_.device)) + ").";
  for (const Phrase& notice : expiry_notices(tools, today)) parts << shown(notice);
  return parts.join(' ');
}

bool Equipment::maySwitch() const {
  return verifies() && chosen() >= 0 &&
         (isOff() ||
          (backstage_.may(Action::waive) && state_.statuses.at(chosen()).state != Due::failed));
}

const Check* Equipment::first_remedy() const {
  if (latest() == nullptr || !backstage_.device) return nullptr;
  // Not one that has been made since.
  for (const Check* remedy : remedies_for(*latest(), *backstage_.device)) {
    if (std::ranges::none_of(state_.log.checks, [&](const CheckRecord& other) {
          return other.calibrates && other.check == remedy->id && other.time > latest()->time;
        }))
      return remedy;
  }
  return nullptr;
}

QString Equipment::remedy() const {
  return first_remedy() == nullptr ? "" : shown(first_remedy()->title);
}

void Equipment::mend(const QString& tools, const QString& syringe_litres) {
  if (first_remedy() == nullptr || is_starting_) return;
  check_ = first_remedy();
  show();
  start(true, tools, syringe_litres);
}

bool Equipment::isOff() const {
  return chosen() >= 0 && state_.statuses.at(chosen()).state == Due::off;
}

void Equipment::switchOff(const QString& reason) {
  if (check_ == nullptr) return;
  audited(
      [this, check = check_, why = reason.simplified().toStdString()] {
        backstage_.station([this, check, why](Station& station, Device& /*device*/) {
          if (why.empty())
            station.switch_on(*check);
          else
            station.switch_off(*check, why);
          return read_state(station);
        });
      },
      reason.simplified().isEmpty() ? Action::calibrate : Action::waive);
}

QString Equipment::rigNotice() const {
  if (!backstage_.device || state_.statuses.empty()) return {};
  return shown(in_turn(
      {in_turn(safety_notices(state_.log, *backstage_.device)),
       in_turn(expiry_notices(registered_tools(state_.log), Stamp::at(system_time()).day()))}));
}

void Equipment::keep_control(const Study& study, const QString& subject) {
  backstage_.station([this, values = study.baseline().values, simulated = study.simulated,
                      who = subject.simplified().toStdString()](Station& station, Device& device) {
    if (simulated != device.info().simulated)
      throw InputError("real and simulated records never share a logbook");
    for (const CheckRecord& record : judge_controls(values, who, station.log()))
      station.keep(record, nullptr);
    return read_state(station);
  });
}

void Equipment::judgeStudy(int number, const QString& subject) {
  audited([this, number, subject] {
    backstage_.records([this, number, subject](Records& records) -> Reply {
      return [this, subject, study = analyse_stored(open_study(records.session, number))] {
        keep_control(study, subject);
      };
    });
  });
}

void Equipment::judgeFiles(const QList<QUrl>& files, const QString& subject) {
  audited([this, files, subject] {
    backstage_.aside([this, files, subject]() -> Reply {
      std::vector<Recording> recordings;
      for (const QUrl& file : files)
        std::ranges::move(read_recordings(file.toLocalFile().toStdString()),
                          std::back_inserter(recordings));
      return
          [this, subject, study = analyse_study(recordings, {})] { keep_control(study, subject); };
    });
  });
}

QString Equipment::in_the_way_of(Inputs needs) const {
  QStringList titles;
  for (const CheckStatus& status : blocking(state_.statuses, needs))
    titles << shown(status.check->title);
  return titles.join(", ");
}

int Equipment::tone() const {
  if (state_.statuses.empty()) return tone::Open;
  return state_.statuses.front().blocks() ? tone_of(state_.statuses.front().state) : tone::Good;
}

QString Equipment::summary() const {
  if (!problem().isEmpty()) return problem();
  if (state_.statuses.empty()) return tr("Reading the logbook…");
  const auto count = [&](Due state) {
    return std::ranges::count(state_.statuses, state, &CheckStatus::state);
  };
  if (count(Due::failed) > 0) return tr("Checks that have failed: %1").arg(count(Due::failed));
  if (count(Due::due) > 0) return tr("Checks that are due: %1").arg(count(Due::due));
  return tr("Every check has passed");
}

QString Equipment::absorber() const {
  if (!backstage_.device || !backstage_.device->has_circuit()) return {};
  return shown("The CO2 absorber has taken {:.1f} of its {:g} L.", absorber_used_L(state_.log),
               backstage_.device->apparatus.absorber_capacity_L);
}

int Equipment::chosen() const {
  const auto found = std::ranges::find(state_.statuses, check_, &CheckStatus::check);
  return found == state_.statuses.end() ? -1 : static_cast<int>(found - state_.statuses.begin());
}

void Equipment::choose(int place) {
  suggested_ = nullptr;
  if (run_.running() || place < 0 || place >= checks_.count() || place == chosen()) return;
  check_ = state_.statuses.at(place).check;
  show();
}

const CheckRecord* Equipment::latest() const {
  if (check_ == nullptr) return nullptr;
  const auto& records = state_.log.checks;
  const auto found =
      std::ranges::find(records.rbegin(), records.rend(), check_->id, &CheckRecord::check);
  return found == records.rend() ? nullptr : &*found;
}

QString Equipment::title() const { return check_ == nullptr ? "" : shown(check_->title); }

QString Equipment::outcome() const {
  const CheckRecord* record = latest();
  if (record == nullptr) return tr("Never done");
  if (is_due()) return tr("Due. It was last done on %1").arg(local(record->time));
  return (record->passed() ? tr("Passed on %1, by %2") : tr("Failed on %1, by %2"))
      .arg(local(record->time), to_qt(record->operator_name));
}

int Equipment::outcomeTone() const {
  if (latest() == nullptr) return tone::Open;
  if (is_due()) return tone::Fair;
  return !latest()->passed() ? tone::Bad : moved_far(*latest()) ? tone::Fair : tone::Good;
}

QString Equipment::advice() const {
  const CheckRecord* record = latest();
  if (record == nullptr) return {};
  QStringList lines;
  if (!record->passed()) lines << shown(record->cause);
  if (record->calibrates) lines << tr("Its gains are in force.");
  for (const Phrase& remark : record->remarks) lines << shown(remark);
  if (const auto chart = control_chart(state_.log, check_->id); chart && record->passed()) {
    for (const Phrase& warning : chart->warnings)
      lines << tr("Control chart: %1.").arg(shown(warning));
  }
  if (moved_far(*record)) lines << tr("That is a large move.");
  if (const auto doubtful = state_.in_doubt.find(check_);
      doubtful != state_.in_doubt.end() && !doubtful->second.empty()) {
    QStringList places;
    for (const LogEntry& entry : doubtful->second) places << shown(entry.text).section('/', -1);
    places.removeDuplicates();
    if (const qsizetype more = places.size() - kMostNamed; more > 0)
      places = places.first(kMostNamed) << tr("and %1 more in the logbook").arg(more);
    lines << tr("These files were made since it last passed, and so are in doubt: %1.")
                 .arg(places.join(", "));
  }
  return lines.join(" ");
}

}  // namespace pftlab
