#include "apps/cli/commands.hpp"
#include "apps/cli/terminal/store_options.hpp"
#include "apps/cli/terminal/text_table.hpp"
#include "db/store/patients.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

struct PatientOptions {
  StoreOptions store;
  Patient patient;
  std::string id;
  std::vector<std::string> words;
};

std::string table_of(const std::vector<Patient>& patients) {
  std::vector<TextRow> rows(patients.size());
  std::ranges::transform(patients, rows.begin(), [](const Patient& one) {
    return TextRow{one.record_id, one.name, one.birth_date, one.sex, one.group};
  });
  return aligned(rows);
}

void add_one_patient(const PatientOptions& options) {
  with_store(options.store, [&](Session& session) {
    const std::vector<Patient> alike = add_patient(session, options.patient);
    print(worded("Added.\n"));
    if (!alike.empty())
      print(worded(
          "WARNING: this may be the same person as below. If so, use 'pftlab patient merge'.\n{}",
          table_of(alike)));
  });
}

void edit(const PatientOptions& options) {
  with_store(options.store,
             [&](Session& session) { edit_patient(session, options.id, options.patient); });
}

void find(const PatientOptions& options) {
  with_store(options.store, [&](Session& session) {
    const std::vector<Patient> found = find_patients(session, joined(options.words, " "));
    print(found.empty() ? worded("No one was found.\n") : table_of(found));
  });
}

void merge(const PatientOptions& options) {
  with_store(options.store, [&](Session& session) {
    merge_patients(session, options.id, options.patient.record_id);
  });
}

void declare_fields(Command& command, PatientOptions& options, const char* name_option) {
  Patient& patient = options.patient;
  command.option(name_option, "NAME", patient.name, "As reports will show it")
      .option("--born", "DATE", patient.birth_date, "YYYY-MM-DD")
      .option("--sex", "SEX", patient.sex, "male or female")
      .option("--group", "GROUP", patient.group, "Ancestry, for the equations that ask");
  options.store.declare(command);
}

}  // namespace

void declare_patients(Command program) {
  Command patients = program.group("patient", "Add, find, correct and merge patients");
  Command adding = patients.add("add", "Add a patient, with a warning if they may be here already");
  PatientOptions& added = adding.runs(add_one_patient);
  declare_fields(
      adding.option("ID!", "", added.patient.record_id, "The hospital's number for them"), added,
      "--name!");

  Command editing = patients.add("edit", "Correct a patient; signed reports stay as they are");
  PatientOptions& edited = editing.runs(edit);
  declare_fields(editing.option("ID!", "", edited.id, "Their present id")
                     .option("--new-id", "ID", edited.patient.record_id, "Another id"),
                 edited, "--name");

  Command finding = patients.add("find", "Find by id, or by parts of the name");
  PatientOptions& sought = finding.runs(find);
  sought.store.declare(finding.option("WORDS!", "", sought.words, "An id, or parts of the name"));

  Command merging = patients.add("merge", "Give a duplicate's studies to the patient who is kept");
  PatientOptions& merged = merging.runs(merge);
  merged.store.declare(merging.option("DUPLICATE!", "", merged.id, "The id that is given up")
                           .option("KEPT!", "", merged.patient.record_id, "The id that stays"));
}

}  // namespace pftlab
