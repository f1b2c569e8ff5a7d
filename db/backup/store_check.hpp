#pragma once

#include <stop_token>
#include "db/store/access/session.hpp"
#include "models/words/errors.hpp"

namespace pftlab {

struct Damage {
  Phrase what;
  int study = 0;  ///< Its number, if only that study is concerned.
  enum class Part { other, structure, check, person } part = Part::other;

  bool operator==(const Damage&) const = default;
};

/// What is wrong with these studies: their facts, patients, recordings and signed reports.
std::vector<Damage> damage_in(Database& database, const std::vector<int>& studies,
                              const std::stop_token& stop = {});
/// With every study, and with the file's structure, the audit chain and the calibrations.
std::vector<Damage> damage_in(Database& database, const std::stop_token& stop = {});

std::vector<int> study_numbers(Database& database);
std::vector<Phrase> words_of(const std::vector<Damage>& damage);

/// The same for a store that may not even open.
std::vector<Phrase> check_store(const StoreAddress& address);

/// Long work throws this when it is asked to stop.
class Stopped : public Failure {
 public:
  Stopped() : Failure("stopped before the end") {}
};

}  // namespace pftlab
