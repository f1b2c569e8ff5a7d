#include "db/backup/backup_notes.hpp"

#include <fstream>
#include "daq/recording/files.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

using std::filesystem::path;

constexpr const char* kDamageFile = "damage.txt";
constexpr const char* kProofFile = "proof.txt";

std::string on_one_line(const Phrase& words) { return joined(split(words.stored(), "\n"), " "); }

}  // namespace

std::vector<Damage> known_damage(const path& folder) {
  std::vector<Damage> damage;
  std::ifstream file(folder / kDamageFile);
  int study = 0;
  for (std::string line; file >> study >> std::ws && std::getline(file, line);)
    damage.push_back({Phrase::from_stored(line), study});
  return damage;
}

void note_damage(const path& folder, const std::vector<Damage>& damage) {
  std::string text;
  for (const Damage& one : damage) text += fmt::format("{} {}\n", one.study, on_one_line(one.what));
  if (text.empty())
    std::filesystem::remove(folder / kDamageFile);
  else
    write_whole_file(folder / kDamageFile, text);
}

std::optional<Proof> last_proof(const path& folder) {
  std::ifstream file(folder / kProofFile);
  Moment::rep time = 0;
  if (!(file >> time)) return std::nullopt;
  std::string fault;
  std::getline(file >> std::ws, fault);
  return Proof{Moment(Moment::duration(time)), Phrase::from_stored(fault)};
}

void note_proof(const path& folder, const Proof& proof) {
  write_whole_file(
      folder / kProofFile,
      fmt::format("{} {}\n", proof.time.time_since_epoch().count(), on_one_line(proof.fault)));
}

}  // namespace pftlab
