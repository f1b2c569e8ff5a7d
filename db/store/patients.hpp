#pragma once

#include <map>
#include "db/store/access/session.hpp"
#include "models/study/identity.hpp"

namespace pftlab {

struct Patient {
  std::string record_id;  ///< The hospital's own number, by which commands name them.
  std::string name;
  std::string birth_date;  ///< YYYY-MM-DD, or empty.
  std::string sex;         ///< male, female, or empty.
  std::string group;

  Identity identity() const;
  bool operator==(const Patient&) const = default;
};

/// Returns those who may be the same person: born the same day, with a name in common.
std::vector<Patient> add_patient(Session& session, const Patient& patient);
/// Sets the fields of `changes` that are not empty. Signed reports keep what they had, and their
/// studies are flagged for a physician, unless this is only the `new_name` of the same person.
void edit_patient(Session& session, const std::string& record_id, const Patient& changes,
                  bool new_name = false);
/// By the record id, or by any parts of the name, whatever their case and accents. 50 at most.
std::vector<Patient> find_patients(Session& session, const std::string& words);
/// The duplicate's studies move, and its record id leads to the kept patient from then on.
void merge_patients(Session& session, const std::string& duplicate, const std::string& kept,
                    const std::string& reason = "");

// For the other stores, which have checked the role.

/// The row's key. Throws InputError if there is no such patient.
std::string patient_key(Database& database, const std::string& record_id);
/// The letter case of a record id counts only between two that differ in nothing else.
std::optional<std::string> find_patient_key(Database& database, const std::string& record_id);
void seal_patient(Database& database, const std::string& key);
/// The number that this one was merged into, or else itself.
std::string live_number(Database& database, const std::string& record_id);
/// The keys of those who were born on that day.
std::vector<std::string> born_on(Database& database, Date day);
/// By their keys, for a list. A damaged one is left out.
std::map<std::string, Patient> all_patients_by_key(Database& database);
/// Gives a patient back a number that was merged into theirs, and retires the one that they have.
void revive_number(Session& session, const std::string& record_id);
/// Throws Damaged.
Patient read_patient(Database& database, const std::string& key);
std::string insert_patient(Database& database, Patient patient);

}  // namespace pftlab
