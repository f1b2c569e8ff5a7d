#pragma once

#include "apps/services/station/records.hpp"
#include "daq/virtual/patients.hpp"

namespace pftlab {

// The virtual lab as the lab program offers it: furnished, and in a folder of its own.

/// Of the four accounts, each named after its role. They guard nothing but simulations.
constexpr const char* kTrainingPassword = "virtual lab";

inline std::filesystem::path training_folder(const std::filesystem::path& home) {
  return home / "training";
}

using Progress = std::function<void(double share)>;

/// Makes the accounts, a month of checks, the patients and their earlier visits. It takes so long
/// that the build does it, and the result is installed.
void make_training_lab(const std::filesystem::path& folder, const Progress& progress);

/// Copies that lab unless the folder is there. Then does the checks that are due, and fills an
/// empty worklist.
void furnish_training_lab(const std::filesystem::path& folder, const Progress& progress);

/// The lungs behind a patient of the virtual lab. Those of one whom a user has entered fit their
/// age and size, and are healthy unless another kind was chosen.
virtual_lab::Physiology lungs_of(const std::filesystem::path& folder, const Patient& patient,
                                 const Subject& subject);

/// `kind` is the id of a virtual patient.
void choose_lungs(const std::filesystem::path& folder, const std::string& record_id,
                  std::string_view kind);
std::string chosen_lungs(const std::filesystem::path& folder, const std::string& record_id);

}  // namespace pftlab
