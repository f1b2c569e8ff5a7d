#pragma once

#include "apps/services/station/settings.hpp"

namespace pftlab {

struct StatusLine {
  std::string id;  ///< orders, results or backup
  Phrase title;
  Phrase words;
  bool is_well = true;
};

/// Whether orders come in, results go out, and the last backup restores. It names no patient.
std::vector<StatusLine> lab_status(Database& database, const Settings& settings, Moment now);

/// Such as "the last good backup is 3 h old".
Phrase age_of_backup(std::optional<Moment> latest, Moment now);
bool is_overdue(std::optional<Moment> latest, const Settings& settings, Moment now);

}  // namespace pftlab
