#include "apps/gui/live/training.hpp"

#include "apps/gui/core/translation.hpp"
#include "apps/services/station/training_lab.hpp"
#include "apps/services/station/virtual_dosing.hpp"
#include "daq/virtual/virtual_lab.hpp"

namespace pftlab {
namespace {

using virtual_lab::VirtualLab;

constexpr std::array kSpeeds{1.0, 2.0, 5.0, 20.0, 200.0};

}  // namespace

Training::Training(Backstage& backstage) : backstage_(backstage) {
  connect(this, &Training::changed, this,
          [this] { backstage_.feed.set_speed(kSpeeds.at(speed_)); });
}

double Training::time_factor() const { return backstage_.simulated ? kSpeeds.at(speed_) : 1; }

Training::Staging Training::for_bench() const {
  return [fault = fault_](Device& device) {
    auto* lab = dynamic_cast<VirtualLab*>(&device);
    if (lab == nullptr) return;
    lab->seat(std::nullopt);
    lab->faults() = {};
    if (fault > 0) lab->faults().add(virtual_lab::fault_names().at(fault - 1));
  };
}

Training::Staging Training::for_trial(const OpenStudy& open, const Stage& stage) {
  const virtual_lab::Physiology usual =
      lungs_of(backstage_.folder, open.stored.patient, open.study.person.subject);
  const auto mistake = virtual_lab::mistake_names().at(std::exchange(mistake_, 0));
  emit changed();
  return [bench = for_bench(), mistake, lungs = body_in(usual, stage)](Device& device) {
    bench(device);
    if (auto* lab = dynamic_cast<VirtualLab*>(&device)) {
      lab->seat(lungs);
      lab->patient().plan(mistake);
    }
  };
}

QStringList Training::lungs() {
  QStringList names;
  for (const virtual_lab::Physiology& kind : virtual_lab::all_patients())
    names << shown(kind.description);
  return names;
}

int Training::lungsOf(const QString& record_id) const {
  const auto kinds = virtual_lab::all_patients();
  return static_cast<int>(
      (std::ranges::find(kinds, chosen_lungs(backstage_.folder, record_id.toStdString()),
                         &virtual_lab::Physiology::id) -
       kinds.begin()) %
      kinds.size());
}

void Training::giveLungs(const QString& record_id, int place) {
  if (backstage_.simulated)
    choose_lungs(backstage_.folder, record_id.toStdString(), virtual_lab::all_patients()[place].id);
}

QStringList Training::mistakes() {
  QStringList names;
  for (const std::string& name : virtual_lab::mistake_names()) names << label_of(name);
  return names;
}

QStringList Training::faults() {
  QStringList names{label_of("none")};
  for (const std::string& name : virtual_lab::fault_names()) names << label_of(name);
  return names;
}

QStringList Training::speeds() {
  QStringList names;
  for (const double speed : kSpeeds)
    names << (speed == 1 ? tr("Real time") : tr("%1 times as fast").arg(speed));
  return names;
}

QStringList Training::rigs() {
  QStringList names;
  for (const std::string& name : virtual_lab::rig_names()) names << label_of(name);
  return names;
}

int Training::rig() const {
  return static_cast<int>(rigs().indexOf(label_of(backstage_.virtual_rig)));
}

void Training::setRig(int place) {
  if (!backstage_.uses_instruments()) {
    backstage_.virtual_rig = virtual_lab::rig_names().at(place);
    backstage_.open_station();
  }
  emit changed();
}

}  // namespace pftlab
