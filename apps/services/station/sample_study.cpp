#include "apps/services/station/sample_study.hpp"

#include <QTemporaryDir>
#include "apps/services/station/virtual_study.hpp"
#include "apps/services/study/views/study_plots.hpp"

namespace pftlab {

Study sample_study() {
  const QTemporaryDir scratch;
  const std::filesystem::path folder = scratch.path().toStdString();
  const Protocol protocol = find_protocol("full");
  virtual_lab::VirtualLab lab({});
  Station station(lab, {folder, "Virtual technician"});
  commission(station, lab, folder, inputs_for(protocol, lab.info()));
  const Study made =
      run_virtual_study(station, lab, virtual_lab::find_patient("copd"), protocol, folder);

  StudyRules rules;
  for (const int years : {2, 1}) {
    Visit& visit = rules.earlier.emplace_back(
        visit_of(made, Stamp::at(system_time() - std::chrono::days(365 * years)).day()));
    *visit.subject.age_y -= years;
    visit.after = {};
    for (const char* index : {"FEV1", "FVC"})
      visit.values.set(index, visit.values.at(index) * (1 + 0.03 * years));
  }
  std::vector<Recording> recordings;
  for (const Section& section : made.sections)
    std::ranges::copy(section.recordings, std::back_inserter(recordings));
  recordings.front().set(std::vector<Key>{fact::kComment("A virtual patient, who did as asked"),
                                          fact::kCondition("copd"),
                                          fact::kMedication("Tiotropium")});
  return analyse_study(std::move(recordings), rules);
}

}  // namespace pftlab
