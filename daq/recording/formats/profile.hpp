#pragma once

#include <string>
#include <vector>

#include "daq/recording/text/table_reader.hpp"

namespace pftlab {

/// Where a channel's samples stand in a table, and what turns them into the channel's unit.
struct ColumnUse {
  std::string column;
  std::string channel;
  double scale = 1;
};

/// A number that a device writes into its header row, and the key that it gives.
struct HeaderKey {
  std::string name;
  std::string key;
  double scale = 1;
  bool is_prefix = false;  ///< The value is text, and follows the name without a sign.
};

/// How to read another device's table as a recording. docs/files.md has the format.
struct Profile {
  std::string name;
  std::string description;
  std::vector<std::string> recognised_by;  ///< Header cells that no other device writes.
  std::vector<std::string> columns;        ///< For a file without a header.
  bool one_row = false;                    ///< All samples stand in one row.
  std::vector<ColumnUse> uses;
  std::vector<Key> keys;
  std::string encoding;
  std::vector<HeaderKey> header_keys;
};

/// The lab's own, from `profiles` in the home folder, then those that come with the program.
std::vector<Profile> installed_profiles();

/// An installed profile by name, or a TOML file.
Profile find_profile(const std::string& name_or_path);

}  // namespace pftlab
