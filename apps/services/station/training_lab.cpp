#include "apps/services/station/training_lab.hpp"

#include <fmt/core.h>

#include <QTemporaryDir>
#include <cmath>
#include <map>

#include <QSettings>
#include <fstream>
#include <sstream>
#include "apps/services/station/lab_folder.hpp"
#include "apps/services/station/virtual_study.hpp"
#include "calibration/tool_register.hpp"
#include "daq/recording/files.hpp"
#include "daq/recording/output_file.hpp"
#include "db/store/access/accounts.hpp"
#include "db/store/keys/key_ring.hpp"
#include "models/study/facts.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

namespace fs = std::filesystem;
using std::chrono::days;
using virtual_lab::Physiology;
using virtual_lab::VirtualLab;

constexpr std::string_view kIdPrefix = "V-";
constexpr std::array kPatients{"healthy", "child", "fibrosis", "copd", "asthma"};
constexpr std::string_view kAwaitsReading = "copd";
// Enough for the weekly and the daily control charts, with the weekly checks about to fall due.
constexpr std::array kChecksDaysAgo{34, 27, 20, 13, 6, 5, 4, 3, 2, 1, 0};
constexpr double kYear_d = 365.25;

std::string day_of(Moment time) { return to_string(Stamp::at(time).day()); }
std::string record_id(const Physiology& lungs) { return fmt::format("{}{}", kIdPrefix, lungs.id); }
Moment years_ago(double years) { return system_time() - days(std::lround(years * kYear_d)); }

Physiology as_it_was(Physiology lungs, double years) {
  const bool grows = lungs.age_y < kAdultAge_y;
  const double scale = grows ? 1 - 0.1 * years : 1 + 0.012 * years;
  for (double* size : {&lungs.rv_L, &lungs.frc_L, &lungs.tlc_L}) *size *= scale;
  if (grows) {
    lungs.height_cm -= 6 * years;
    lungs.weight_kg -= 3 * years;
  }
  lungs.age_y -= years;
  return lungs;
}

int order(Session& session, const Physiology& lungs) {
  return order_study(session, record_id(lungs),
                     {.requester = "Virtual clinic", .request = std::string(lungs.description)},
                     {fact::kHeight(lungs.height_cm), fact::kWeight(lungs.weight_kg)});
}

class Furnisher {
 public:
  explicit Furnisher(fs::path folder) : folder_(std::move(folder)) {}

  void add_accounts() {
    Database database(store_address(folder_, true));
    const auto account = [](Role role) {
      return Account{std::string(to_string(role)), fmt::format("Virtual {}", to_string(role)),
                     role};
    };
    add_first_administrator(database, account(Role::administrator), kTrainingPassword);
    Session session(database, "administrator", kTrainingPassword);
    for (const Role role : {Role::technician, Role::physician, Role::engineer})
      add_account(session, account(role), kTrainingPassword);
    change_settings(folder_, {{"report", "lab", "Virtual lab"}});
  }

  void check_instruments(int days_ago) {
    Station station(lab_, {folder_, "Virtual engineer", {}, [days_ago] {
                             return system_time() - days(days_ago);
                           }});
    if (registered_tools(station.log()).empty()) register_tools(station);
    commission(station, lab_, scratch());
  }

  void add_patient(const Physiology& lungs) {
    pftlab::add_patient(physician().session,
                        {record_id(lungs), fmt::format("Virtual patient ({})", lungs.id),
                         day_of(years_ago(lungs.age_y + 0.02)), std::string(to_string(lungs.sex))});
    for (const double years : {2.0, 1.0}) {
      const int number = add_visit(as_it_was(lungs, years), years_ago(years), false);
      physician().sign({number, open_study(physician().session, number).revision}, "", {});
    }
    if (lungs.id == kAwaitsReading) add_visit(lungs, system_time() - days(1), true);
  }

  void order_for_today() {
    Session& session = physician().session;
    visit_time_.reset();
    if (!list_studies(session, "ordered", "").empty()) return;
    for (const char* id : kPatients) order(session, virtual_lab::find_patient(id));
  }

 private:
  void register_tools(Station& station) {
    std::map<std::string, Tool> tools;
    for (const Check& check : all_checks()) {
      if (!can_run(check, false, station.device())) continue;
      for (const Step& step : check.procedure(station.device()).steps) {
        const auto value = step.question && !step.question->certified.empty()
                               ? lab_.reference_reading(step.question->key)
                               : std::nullopt;
        if (value)
          tools[std::string(check.tool)].certified.push_back(
              {step.question->key, fmt::format("{:g}", *value)});
      }
    }
    tools[std::string(tool::kSyringe)].certified.push_back(fact::kSyringe(3));
    for (int number = 0; auto& [use, one] : tools) {
      one.serial = fmt::format("VIRTUAL-{}", ++number);
      one.expires = Stamp::at(years_ago(-1)).day();
      station.note(registration_of(one, station.device()));
    }
  }

  fs::path scratch() const { return scratch_.path().toStdString(); }

  Records& physician() {
    if (!physician_) {
      physician_.emplace(folder_, store_address(folder_, true), [this](Database& database) {
        return Session(database, "physician", kTrainingPassword,
                       [this] { return visit_time_.value_or(system_time()); });
      });
    }
    return *physician_;
  }

  int add_visit(const Physiology& lungs, Moment time, bool whole) {
    // On a copy of the station, so that today's logbook does not hold the trials of years ago.
    for (const LabKey& key : keys_in(folder_)) KeyRing({store_file_in(scratch(), true)}).add(key);
    fs::copy_file(store_file_in(folder_, true), store_file_in(scratch(), true),
                  fs::copy_options::skip_existing);
    Station station(lab_, {scratch(), "Virtual technician"});
    Protocol protocol = find_protocol(kUsualProtocol);
    if (!whole)
      protocol.stages = {{.tests = {&Registry::installed().test(TestInfo::Role::forced)}}};
    const Study study = run_virtual_study(station, lab_, lungs, protocol, scratch());
    std::vector<Recording> recordings;
    for (const Section& section : study.sections) {
      for (Recording recording : section.recordings) {
        recording.set(fact::kPatientId, "");
        recording.set(fact::kTestDate, day_of(time));
        recording.set(fact::kRecordedAt, moment_text(time));
        recordings.push_back(std::move(recording));
      }
    }
    Session& session = physician().session;
    visit_time_ = time;
    session.confirm_clock();
    const int number = order(session, lungs);
    add_recordings(session, number, recordings);
    finish_stored(session, number);
    return number;
  }

  fs::path folder_;
  QTemporaryDir scratch_;
  VirtualLab lab_{{}};
  std::optional<Moment> visit_time_;
  std::optional<Records> physician_;
};

/// False if there is none, or if this computer's clock is earlier than its making.
bool copy_installed_lab(const fs::path& folder) {
  const fs::path installed = installation_folder() / "share/pftlab/training";
  if (!fs::exists(installed)) return false;
  for (const fs::path& file : fs::directory_iterator(installed)) {
    if (fs::is_regular_file(file))
      write_whole_file(
          folder / file.filename(),
          (std::ostringstream() << std::ifstream(file, std::ios::binary).rdbuf()).str());
  }
  Database database(store_address(folder, true));
  return QualityStore(database).latest_time() <= system_time();
}

QSettings lungs_file(const fs::path& folder) {
  return {QString::fromStdString(folder / "lungs.ini"), QSettings::IniFormat};
}

/// The same kind of lungs in another body: each volume keeps its share of what is predicted.
Physiology fitted(Physiology lungs, const Subject& subject) {
  const Subject own{lungs.sex, lungs.age_y, lungs.height_cm};
  Subject wanted = subject;
  wanted.sex = subject.sex.value_or(lungs.sex);
  wanted.age_y = std::clamp(subject.age_y.value_or(lungs.age_y), 5.0, 80.0);
  const auto predicted = [](const Subject& one) {
    return References().predicted_values({"FVC", "FEV1_FVC", "RV", "FRC"}, one);
  };
  const Values from = predicted(own);
  const Values to = predicted(wanted);
  if (!to.has("FVC") || !to.has("RV")) return lungs;
  const auto scale = [&](const char* index) { return to.at(index) / from.at(index); };

  const double reserve = (lungs.frc_L - lungs.rv_L) / lungs.vc_L();
  const double vc_L = lungs.vc_L() * scale("FVC");
  lungs.rv_L *= scale("RV");
  lungs.trapped_L *= scale("RV");
  lungs.frc_L = lungs.rv_L + reserve * vc_L;
  lungs.tlc_L = lungs.rv_L + vc_L;
  for (virtual_lab::Compartment& part : lungs.compartments)
    part.emptying_s *= std::log(1 - from.at("FEV1_FVC")) / std::log(1 - to.at("FEV1_FVC"));

  const double size = std::pow(*wanted.height_cm / lungs.height_cm, 2);
  lungs.raw_kPa_s_L /= scale("FRC");
  lungs.tidal_L *= std::min(size, scale("FVC") * 1.2);
  lungs.uptake_L_min *= size;
  lungs.weight_kg = subject.weight_kg.value_or(lungs.weight_kg * size);
  lungs.sex = *wanted.sex;
  lungs.age_y = subject.age_y.value_or(lungs.age_y);
  lungs.height_cm = *wanted.height_cm;
  return lungs;
}

}  // namespace

void make_training_lab(const fs::path& folder, const Progress& progress) {
  Furnisher furnisher(folder);
  furnisher.add_accounts();
  for (std::size_t k = 0; k < kChecksDaysAgo.size(); ++k) {
    furnisher.check_instruments(kChecksDaysAgo.at(k));
    progress(0.5 * (k + 1) / kChecksDaysAgo.size());
  }
  for (std::size_t k = 0; k < kPatients.size(); ++k) {
    furnisher.add_patient(virtual_lab::find_patient(kPatients.at(k)));
    progress(0.5 + 0.5 * (k + 1) / kPatients.size());
  }
}

void furnish_training_lab(const fs::path& folder, const Progress& progress) {
  if (!fs::exists(folder)) {
    // Beside its place, so that a program that is closed halfway leaves no half of a lab.
    const fs::path draft = folder.string() + ".part";
    fs::remove_all(draft);
    if (!copy_installed_lab(draft)) {
      fs::remove_all(draft);
      make_training_lab(draft, progress);
    }
    fs::rename(draft, folder);
  }
  Furnisher furnisher(folder);
  furnisher.check_instruments(0);
  furnisher.order_for_today();
}

void choose_lungs(const fs::path& folder, const std::string& record_id, std::string_view kind) {
  lungs_file(folder).setValue(QString::fromStdString(folded(record_id)),
                              QString::fromStdString(std::string(kind)));
}

std::string chosen_lungs(const fs::path& folder, const std::string& record_id) {
  if (record_id.empty()) return "healthy";
  return lungs_file(folder)
      .value(QString::fromStdString(folded(record_id)), "healthy")
      .toString()
      .toStdString();
}

Physiology lungs_of(const fs::path& folder, const Patient& patient, const Subject& subject) {
  for (const Physiology& lungs : virtual_lab::all_patients()) {
    if (same_name(record_id(lungs), patient.record_id)) return lungs;
  }
  const std::string kind = chosen_lungs(folder, patient.record_id);
  return fitted(virtual_lab::find_patient(
                    kind == "healthy" && subject.age_y.value_or(kAdultAge_y) < 13 ? "child" : kind),
                subject);
}

}  // namespace pftlab
