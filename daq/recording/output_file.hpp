#pragma once

#include <filesystem>
#include <string_view>

namespace pftlab {

/// Writes a file that a user has named. Throws InputError, and changes nothing, where that would
/// destroy the store, a key, a backup, a recording, or a file of another kind.
void write_output(const std::filesystem::path& path, std::string_view bytes);

}  // namespace pftlab
