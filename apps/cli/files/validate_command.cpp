#include <algorithm>

#include "apps/cli/commands.hpp"
#include "apps/cli/terminal/shared_options.hpp"
#include "calibration/validation/validation.hpp"

namespace pftlab {
namespace {

struct ValidateOptions {
  std::string folder;
};

void run_validation(const ValidateOptions& options) {
  const Validation validation =
      validate(plugins().test(TestInfo::Role::forced),
               options.folder.empty() ? built_in_waveforms() : waveforms_in(options.folder));
  print(validation.report);
  if (!validation.passed) throw Failure("some readings are outside their limits");
}

}  // namespace

void declare_validate(Command program) {
  Command command = program.add(
      "validate", "Test the analysis, not the sensor, by ISO 26782 annex B and ATS 1987");
  command.option("FOLDER", "", command.runs(run_validation).folder,
                 "Standard .wf waveforms; without one, built-in profiles");
}

}  // namespace pftlab
