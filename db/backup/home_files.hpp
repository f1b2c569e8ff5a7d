#pragma once

#include <filesystem>
#include "db/store/keys/encrypted_file.hpp"

namespace pftlab {

/// What a new computer needs beside the store: settings, wiring, phrases, protocols, profiles,
/// translations, and any equations, certificates and logo that lie in the home folder.
Enclosures home_files(const std::filesystem::path& home);

/// Writes those that `home` lacks, and returns their names.
std::vector<std::string> put_back_home_files(const Enclosures& files,
                                             const std::filesystem::path& home);

}  // namespace pftlab
