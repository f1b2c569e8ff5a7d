#pragma once

#include "db/backup/store_check.hpp"

namespace pftlab {

/// Checks the role, and leaves the audit entry. `study` is its number, if only one is concerned.
void note_maintenance(Session& session, const std::string& what, int study = 0);

struct Mending {
  std::vector<Phrase> mended;
  std::vector<Damage> left;
};

/// Takes what is damaged from the first of the `backups` that has it sound. A record is replaced
/// only if its checksum or its seal then holds, so no later work is undone. The backups are only
/// read.
Mending mend_store(Session& session, Database& database,
                   const std::vector<std::filesystem::path>& backups);

/// Takes a study and its patient as they now are, where no backup has them. The study is flagged.
void accept_study(Session& session, int number, const std::string& reason);

}  // namespace pftlab
