#pragma once

#include "apps/services/exchange/imports/found_visit.hpp"

namespace pftlab {

/// How the files of one system are read, as a user states it.
struct ImportProfile {
  std::vector<std::string> columns;
  std::vector<std::string> sex_codes;
  std::string date_order;
  std::string encoding;
  std::string sheet;
  std::string method;
  bool is_after_bronchodilator = false;

  /// Throws InputError.
  ReadingOfFiles reading() const;
  /// With what it does not say itself taken from `saved`.
  ImportProfile over(const ImportProfile& saved) const;

  // In the folder profiles/archive of the home folder.
  static ImportProfile read(const std::filesystem::path& home, const std::string& name);
  void save(const std::filesystem::path& home, const std::string& name) const;
  static std::vector<std::string> names(const std::filesystem::path& home);
};

}  // namespace pftlab
