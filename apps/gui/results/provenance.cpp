#include "apps/gui/results/provenance.hpp"

#include "apps/gui/core/translation.hpp"
#include "apps/services/report/plot/plot_style.hpp"
#include "daq/recording/signals.hpp"
#include "models/study/facts.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

QString title_of_channel(const std::string& name) {
  if (name == "flow_L_s") return Provenance::tr("Flow (L/s)");
  if (name == "flow_V") return Provenance::tr("Flow sensor (V)");
  if (name == "oxygen_L") return Provenance::tr("Oxygen supplied (L)");
  for (const InputInfo& info : known_inputs()) {
    if (info.channel == name) return shown(info.label) + " (" + to_qt(info.unit) + ")";
  }
  return label_of(name);
}

const Section* source_of(const Study& study, const ResultRows::Origin& origin, bool later) {
  const auto found = std::ranges::find_if(study.sections, [&](const Section& section) {
    return section.info().id == origin.row.test &&
           section.stage() == (later ? origin.table.later : origin.table.stage);
  });
  return found == study.sections.end() ? nullptr : &*found;
}

QString rule_of(const Study& study, const Section& section, const ResultRow& row) {
  QStringList lines{
      section.result.typed_from.empty()
          ? Provenance::tr("Judged, chosen and graded by %1.").arg(to_qt(section.standard_title()))
          : Provenance::tr("Typed from: %1.").arg(shown(section.result.typed_from))};
  const NumberText numbers;
  if (const auto margin = section.result.margins.find(row.index))
    lines << Provenance::tr("Its 95 % interval is ± %1.").arg(numbers.value(row.index, margin));
  if (const EquationSet* set =
          study.reading.references.set_for(row.index, naming_of(section.info()).name);
      set && row.prediction) {
    QStringList parts;
    for (const auto& [part, words] :
         {std::pair(&Prediction::predicted, Provenance::tr("predicted %1")),
          {&Prediction::lln, Provenance::tr("lower limit %1")},
          {&Prediction::uln, Provenance::tr("upper limit %1")}}) {
      if (row.expected(part)) parts << words.arg(numbers.value(row.index, row.expected(part)));
    }
    lines << Provenance::tr("By %1 (%2): %3.")
                 .arg(to_qt(set->title), to_qt(set->citation), parts.join(", "));
  }
  for (const Phrase& note : section.result.notes) lines << shown(note);
  return lines.join("\n");
}

QString conditions_of(const Recording& recording) {
  QStringList lines;
  for (const auto& [key, words] :
       {std::pair<const FactInfo*, QString>(&fact::kDevice, Provenance::tr("Recorded on %1.")),
        {&fact::kTechnician, Provenance::tr("Technician: %1.")},
        {&fact::kCalibration, Provenance::tr("Checks then: %1.")},
        {&fact::kCalibrationOverride, Provenance::tr("Tested anyway, because: %1.")},
        {&fact::kConditions, Provenance::tr("Gas conditions: %1.")},
        {&fact::kTemperature, Provenance::tr("Room: %1 °C.")},
        {&fact::kPressure, Provenance::tr("Barometer: %1 kPa.")}}) {
    if (const auto value = recording.text(*key))
      lines << words.arg(key == &fact::kCalibration ? shown(Phrase::from_stored(*value))
                                                    : to_qt(*value));
  }
  if (!recording.text(fact::kCalibrationRecords))
    lines << Provenance::tr("This recording names no calibration.");
  return lines.join(" ");
}

}  // namespace

Provenance::Provenance(Backstage& backstage) : backstage_(backstage) {
  connect(&trials_, &TrialTable::changed, this, &Provenance::show_trial);
}

void Provenance::open(const StudyPointer& open, const ResultRows::Origin& origin, bool later) {
  const Section* section = source_of(open->study, origin, later);
  if (section == nullptr) return;
  const ResultRow& row = origin.row;
  const NumberText numbers;
  const auto value = later ? row.later : row.value;
  title_ = QStringList{shown(row.label),
                       numbers.value(row.index, value),
                       numbers.unit(row.index),
                       "·",
                       shown(section->info().title),
                       shown(section->stage().title())}
               .join(" ")
               .simplified();
  rule_ = rule_of(open->study, *section, row);
  trials_.show(open, section, section->info(), row.index);
  const auto& trials = section->result.trials;
  const auto giver = std::ranges::find(
      trials, value, [&](const Trial& one) { return value_of(one.values, row.index); });
  trials_.choose(static_cast<int>(giver != trials.end() ? giver - trials.begin()
                                                        : section->result.best_trial.value_or(0)));
  emit opened();
}

void Provenance::show_trial() {
  if (trials_.trial() == nullptr) return;
  const Recording& recording = trials_.section()->recordings.at(trials_.trial()->recording);
  std::vector<Plot> plots;
  channels_.clear();
  for (const auto& [name, signal] : recording.channels) {
    if (name == kTypedChannel) continue;
    channels_ << title_of_channel(name);
    plots.push_back(
        {Plot::Kind::free,
         tr("%1 samples at %2 Hz").arg(signal.size()).arg(1 / signal.period_s).toStdString(),
         "Time (s)",
         channels_.back().toStdString(),
         {{.points = time_points(signal, 0, signal.duration_s())}}});
  }
  samples_.set(std::move(plots));
  calibration_ = conditions_of(recording);
  emit changed();

  const auto ids = split(recording.written(fact::kCalibrationRecords), ", ");
  backstage_.records([this, ids, text = calibration_](Records& records) -> Reply {
    QStringList lines{text};
    for (const CheckRecord& record : QualityStore(records.database).log().checks) {
      if (std::ranges::count(ids, record.id) == 0) continue;
      lines << tr("%1: %2, by %3.")
                   .arg(shown(check_title(record.check)),
                        figure(Stamp::at(record.time).local().substr(0, 16)),
                        to_qt(record.operator_name));
    }
    return [this, lines] {
      calibration_ = lines.join("\n");
      emit changed();
    };
  });
}

}  // namespace pftlab
