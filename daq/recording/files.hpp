#pragma once

#include <filesystem>
#include <string_view>

#include "models/words/phrase.hpp"

namespace pftlab {

/// The folder above the running program's, which holds `lib/pftlab` and `share/pftlab`.
std::filesystem::path installation_folder();

/// Where settings and records live: PFTLAB_HOME, or pftlab in the user's data folder.
std::filesystem::path home_folder();

/// Leaves the old file or the whole new one, even if the power fails. Makes missing folders.
void write_whole_file(const std::filesystem::path& path, std::string_view bytes);

/// Throws InputError for more than `most_bytes`.
std::string read_whole_file(const std::filesystem::path& path, std::size_t most_bytes);

/// False, and nothing is changed, if `to` exists.
bool rename_unless_taken(const std::filesystem::path& from, const std::filesystem::path& to);

/// The usual ones can be translated. Any other is in the system's words.
Phrase system_problem(int error_number);

}  // namespace pftlab
