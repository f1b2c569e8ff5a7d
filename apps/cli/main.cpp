#include "apps/cli/commands.hpp"
#include "apps/services/station/language.hpp"
#include "daq/recording/files.hpp"
#include "db/store/files/workbench.hpp"
#include "modules/host/registry.hpp"

int main(int argc, char** argv) {
  using namespace pftlab;
  const auto prepare = [] {
    use_languages_of_lab(home_folder());
    clear_workbenches(home_folder());
    // What they add must be known before any file is read, or any help is written.
    Registry::installed();
  };
  return Command::run(argc, argv, prepare, [](Command program) {
    declare_analyse(program);
    declare_report(program);
    declare_interpret(program);
    declare_validate(program);
    declare_sample_size(program);
    declare_protocols(program);
    declare_demo(program);
    declare_record(program);
    declare_dosing(program);
    declare_type(program);
    declare_live(program);
    declare_quality(program);
    declare_patients(program);
    declare_studies(program);
    declare_archive(program);
    declare_exchange(program);
    declare_service(program);
    declare_accounts(program);
    declare_store(program);
    declare_reference(program);
  });
}
