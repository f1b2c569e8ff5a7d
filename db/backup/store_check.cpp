#include "db/backup/store_check.hpp"
#include <set>
#include "db/store/access/accounts.hpp"
#include "db/store/keys/key_ring.hpp"
#include "db/store/quality_store.hpp"
#include "db/store/samples/packed_recording.hpp"
#include "db/store/seals.hpp"
#include "db/store/studies/stored_study.hpp"
#include "db/store/visits/visit_store.hpp"

namespace pftlab {
namespace {

void attempt(std::vector<Damage>& damage, int study, const std::function<void()>& read) {
  try {
    read();
  } catch (const Unreachable&) {
    throw;
  } catch (const KeyIsMissing&) {
    throw;
  } catch (const std::exception& problem) {
    const bool names_it = study == 0 || dynamic_cast<const Damaged*>(&problem) != nullptr;
    damage.push_back(
        {names_it ? words_of(problem) : phrase("study {}: {}", study, words_of(problem)), study});
  }
}

void check_structure(Database& database, std::vector<Damage>& damage) {
  for (const DbRow& row : database.query("PRAGMA integrity_check(5)")) {
    if (row.text(0) != "ok")
      damage.push_back(
          {phrase("the file is damaged: {}", row.text(0)), 0, Damage::Part::structure});
  }
  if (!database.query("PRAGMA foreign_key_check").empty())
    damage.push_back({"some records have lost their patient or study"});
}

/// A patient with studies is checked with those.
void check_people(Database& database, std::vector<Damage>& damage) {
  const std::size_t before = damage.size();
  for (const DbRow& row :
       database.query("SELECT id FROM patients WHERE id NOT IN (SELECT patient FROM studies)"))
    attempt(damage, 0, [&] { database.snapshot([&] { read_patient(database, row.text(0)); }); });
  database.snapshot([&] {
    for (const DbRow& row : database.query("SELECT login FROM accounts")) {
      if (!account_is_sound(database, row.text(0)))
        damage.push_back(
            {phrase("the account {} is damaged, or was changed outside pftlab", row.text(0))});
    }
  });
  for (Damage& one : std::span(damage).subspan(before)) one.part = Damage::Part::person;
}

void check_calibrations(Database& database, std::vector<Damage>& damage) {
  for (const std::string& id : QualityStore(database).damaged())
    damage.push_back(
        {phrase("check {}: the stored figures are damaged", id), 0, Damage::Part::check});
  database.each_row(
      "SELECT id, recording FROM checks WHERE recording IS NOT NULL", {}, [&](DbRow& row) {
        const std::size_t before = damage.size();
        attempt(damage, 0, [&] { unpack(row.at(1).toByteArray(), "check " + row.text(0)); });
        if (damage.size() > before) damage.back().part = Damage::Part::check;
      });
}

}  // namespace

std::vector<int> study_numbers(Database& database) {
  std::vector<int> numbers;
  database.each_row("SELECT number FROM studies ORDER BY number", {},
                    [&](DbRow& row) { numbers.push_back(row.whole(0)); });
  return numbers;
}

std::vector<Damage> damage_in(Database& database, const std::vector<int>& studies,
                              const std::stop_token& stop) {
  std::vector<Damage> damage;
  for (const int number : studies) {
    if (stop.stop_requested()) throw Stopped();
    attempt(damage, number, [&] {
      for (const StoredTrial& trial : read_study(database, number).trials) {
        if (!trial.damage.empty()) damage.push_back({trial.damage, number});
      }
    });
  }
  return damage;
}

std::vector<Damage> damage_in(Database& database, const std::stop_token& stop) {
  std::vector<Damage> damage;
  if (database.is_sqlite()) attempt(damage, 0, [&] { check_structure(database, damage); });
  attempt(damage, 0, [&] {
    if (const auto broken = audit_problem(database)) damage.push_back({*broken});
  });
  attempt(damage, 0, [&] { check_calibrations(database, damage); });
  attempt(damage, 0, [&] { check_people(database, damage); });
  attempt(damage, 0, [&] {
    for (const std::string& id : damaged_visits(database))
      damage.push_back(
          {phrase("the imported visit {} is damaged, and is left out of its trend", id)});
  });
  std::set<int> numbers;
  attempt(damage, 0, [&] {
    // A study whose number was changed is still known by its seal.
    for (const DbRow& row :
         database.query("SELECT subject FROM seals WHERE subject LIKE 'study %'"))
      numbers.insert(row.at(0).toString().section(' ', 1).toInt());
    for (const int number : study_numbers(database)) numbers.insert(number);
  });
  std::ranges::move(damage_in(database, {numbers.begin(), numbers.end()}, stop),
                    std::back_inserter(damage));
  return damage;
}

std::vector<Phrase> words_of(const std::vector<Damage>& damage) {
  std::vector<Phrase> words(damage.size());
  std::ranges::transform(damage, words.begin(), &Damage::what);
  return words;
}

std::vector<Phrase> check_store(const StoreAddress& address) {
  std::error_code absent;
  if (address.postgres.empty() && (!std::filesystem::is_regular_file(address.file, absent) ||
                                   std::filesystem::is_empty(address.file, absent)))
    return {phrase("{} is missing or empty", address.file.string())};
  try {
    Database database(address);
    return words_of(damage_in(database));
  } catch (const std::exception& problem) {
    return {words_of(problem)};
  }
}

}  // namespace pftlab
