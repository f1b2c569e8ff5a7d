#include <fmt/core.h>

#include <QTemporaryDir>

#include "apps/cli/commands.hpp"
#include "apps/cli/terminal/shared_options.hpp"
#include "apps/services/report/document.hpp"
#include "apps/services/station/language.hpp"
#include "apps/services/station/virtual_dosing.hpp"
#include "apps/services/station/virtual_study.hpp"
#include "apps/services/study/views/study_json.hpp"
#include "daq/recording/files.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

namespace fs = std::filesystem;

struct DemoOptions {
  std::string patient = "copd";
  std::string protocol = kUsualProtocol;
  std::string rig = "automatic";
  unsigned seed = 1;
  std::string out;
  std::string layout;
  std::string language;
};

/// An earlier demo's trials would pass for this one's. Anything else there is someone's own.
void clear_earlier_demo(const fs::path& folder) {
  std::error_code absent;
  const std::vector<fs::path> files(fs::directory_iterator(folder, absent), {});
  for (const fs::path& file : files) {
    TextLines lines = TextLines::open(file);
    bool from_demo = false;
    while (!from_demo && lines.next() && lines.line().starts_with('#'))
      from_demo = lines.line().starts_with("# patient_id: VIRTUAL-");
    if (!from_demo) throw InputError(file, 0, "is not from a demo; choose another folder");
  }
  for (const fs::path& file : files) fs::remove(file);
}

void demo(const DemoOptions& options) {
  const virtual_lab::Physiology& patient = virtual_lab::find_patient(options.patient);
  const Protocol protocol = find_protocol(options.protocol);
  const virtual_lab::RigPlan& rig = virtual_lab::find_rig(options.rig);
  use_languages_of_lab(home_folder(), options.language);
  const ReportOptions report{.letterhead = {.lab = "Virtual lab"},
                             .layout = find_layout(home_folder(), options.layout)};
  const fs::path out = options.out;
  clear_earlier_demo(out / "recordings");
  start_headless_qt();
  const QTemporaryDir scratch;
  const fs::path home = scratch.path().toStdString();
  virtual_lab::VirtualLab lab({.seed = options.seed, .rig = rig});
  Station station(lab, {home, "Virtual technician", {}, {}, worded("seed {}", options.seed)},
                  plugins());
  commission(station, lab, home, inputs_for(protocol, lab.info()));

  const Study study = run_virtual_study(station, lab, patient, protocol, out / "recordings");
  write_whole_file(out / "study.json", to_json(study, truth_of(patient, protocol)));
  write_whole_file(out / "report.pdf", render_report(study, report));
  print(worded("{}\nThe simulated report is in {}\n", study.interpretation.draft(),
               (out / "report.pdf").string()));
}

}  // namespace

void declare_demo(Command program) {
  Command command =
      program.add("demo", "Calibrate the virtual lab, and run a whole study on a virtual patient");
  DemoOptions& options = command.runs(demo);
  command.option("--out!", "DIR", options.out, "For report.pdf, study.json and the recordings")
      .option("--patient", "ID", options.patient,
              "healthy, copd (default), asthma, fibrosis, mixed, child, central, obese, emphysema "
              "or weak")
      .option("--protocol", "ID", options.protocol,
              "As 'pftlab protocols' lists them; standard by default")
      .option("--rig", "ID", options.rig,
              phrase("{}; the first by default", joined(virtual_lab::rig_names())))
      .option("--layout", "NAME", options.layout,
              "full, summary, follow-up, patient, one of the lab's own, or a file")
      .option("--language", "CODE", options.language,
              "Word the report in this language, such as de")
      .option("--seed", "N", options.seed, "The same seed gives the same study");
}

}  // namespace pftlab
