#pragma once

#include "db/store/database.hpp"

namespace pftlab {

/// Throws Failure if it cannot be reached, or does not prove its name. No password is sent then.
bool directory_accepts(const Directory& directory, const std::string& login,
                       const std::string& password);

/// Whether it can stand in the directory's names as it is.
bool is_fit_for_directory(const std::string& login);

}  // namespace pftlab
