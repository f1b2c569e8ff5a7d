#pragma once

#include <stop_token>
#include <unordered_map>
#include <unordered_set>
#include "apps/services/exchange/imports/found_visit.hpp"
#include "db/store/visits/visit_store.hpp"

namespace pftlab {

/// What an import did, or would do.
struct ImportOutcome {
  int number = 0;  ///< 0 if nothing was stored.
  std::vector<Phrase> notes;
  std::size_t visits = 0;
  std::size_t known = 0;  ///< Here already.
  std::size_t joined = 0;
  std::size_t waiting = 0;  ///< For a person to say whose they are.
  std::size_t new_patients = 0;
  std::size_t matched_patients = 0;
  std::vector<Phrase> doubts;  ///< One for each person.
  std::vector<Phrase> refusals;

  Phrase summary(bool is_done) const;
};

/// Takes visits in, a thousand in each transaction.
class ArchiveImport {
 public:
  struct Options {
    std::string source;  ///< For the list of imports.
    ReadingOfFiles reading{};
    bool is_dry_run = false;
    bool is_from_a_device =
        false;  ///< It needs no physician, and a visit may join the day's study.
    std::function<void(std::size_t rows)> progress{};
    std::function<void(const Phrase&)> on_note{};
    std::stop_token stop{};
  };

  ArchiveImport(Session& session, Options options);

  /// For a reader.
  Findings findings();
  /// A file that cannot be read on is one more refusal.
  void read(const std::filesystem::path& file);
  ImportOutcome finish();

 private:
  struct Owner {
    std::string key;  ///< Empty while they are not stored.
    Patient patient;
    bool is_new = false;
    bool is_counted = false;
    Phrase doubt{};
  };

  void store_batch();
  Owner& owner_of(Database& database, const PastVisit& visit);
  Owner look_up(Database& database, const Identity& claimed, const PastVisit& visit);
  StoredVisit place(Database& database, PastVisit visit, const std::string& order_id);

  Session& session_;
  Options options_;
  ImportOutcome outcome_;
  std::vector<FoundVisit> batch_;
  std::size_t rows_ = 0;
  std::unordered_map<std::string, Owner>
      owners_;  ///< By their number, or by all that a doubtful row says.
  std::map<Date, std::vector<std::pair<std::string, Patient>>>
      born_before_;  ///< Those who were here first, by their date of birth.
  std::unordered_set<std::string> seen_;
};

}  // namespace pftlab
