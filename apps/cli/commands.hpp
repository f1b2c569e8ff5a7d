#pragma once

#include "apps/cli/terminal/command.hpp"

namespace pftlab {

void declare_analyse(Command program);
void declare_report(Command program);
void declare_interpret(Command program);
void declare_validate(Command program);
void declare_sample_size(Command program);
void declare_protocols(Command program);
void declare_demo(Command program);
void declare_record(Command program);
void declare_dosing(Command program);
void declare_type(Command program);
void declare_live(Command program);
void declare_quality(Command program);
void declare_patients(Command program);
void declare_studies(Command program);
void declare_archive(Command program);
void declare_exchange(Command program);
void declare_reference(Command program);
void declare_service(Command program);
void declare_accounts(Command program);
void declare_store(Command program);

}  // namespace pftlab
