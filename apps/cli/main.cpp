#include "apps/cli/commands.hpp"

int main(int argc, char** argv) {
  using namespace pftlab;
  return Command::run(argc, argv, [](Command program) {
    declare_analyse(program);
    declare_report(program);
    declare_interpret(program);
    declare_validate(program);
    declare_demo(program);
    declare_record(program);
    declare_live(program);
    declare_quality(program);
    declare_patients(program);
    declare_studies(program);
    declare_exchange(program);
    declare_admin(program);
    declare_reference(program);
  });
}
