#include "db/store/studies/anonymous_copy.hpp"
#include "db/store/studies/study_file.hpp"
#include "modules/host/registry.hpp"
#include "terminal.hpp"
#include "tests/store/test_store.hpp"

namespace pftlab::testing {
namespace {

constexpr const char* kSecret = "4417723";

/// Keys that no one declared, and declared ones that take any text, each with the secret in it.
std::vector<Key> telling_keys(std::mt19937& random) {
  std::vector<Key> keys{{"ward_number", kSecret}, {"birth_year", "1950"}};
  for (int count = 0; count < 5; ++count)
    keys.push_back(
        {fmt::format("{}_{}",
                     std::array{"room", "FEV1", "helium", "order", "typed_in"}.at(random() % 4),
                     random() % 100),
         kSecret});
  for (const FactInfo* one : known_facts()) {
    const bool is_prose = one->kind == FactInfo::Kind::text && one->identifies() &&
                          one->scope != Scope::person && one->scope != Scope::lab;
    if (is_prose && one != &fact::kOverrule && random() % 4 == 0)
      keys.push_back({one->name("flow"), fmt::format("Ward {}", kSecret)});
  }
  return keys;
}

std::string all_words_of(const StoredStudy& study) {
  std::string words = inputs_text(study);
  for (const StoredTrial& trial : study.trials) {
    for (const Key& key : trial.recording.keys) words += key.name + ": " + key.value + "\n";
    for (const Channel& channel : trial.recording.channels) words += channel.name + "\n";
  }
  return words;
}

}  // namespace

TEST_CASE("An anonymous copy identifies no one, and has the same values and grades") {
  Registry::installed();
  const unsigned seed = GENERATE(range(1U, 41U));
  INFO("seed " << seed);
  std::mt19937 random(seed);
  StoredStudy study{
      .patient = {kSecret, std::string("Virtual ") + kSecret, "1950-03-25", "male"},
      .facts = {{"test_date", "2024-05-02"}, {"height_cm", "176"}, {"comment", kSecret}}};
  const auto add = [&](Recording recording, const std::vector<Key>& keys) {
    recording = with_keys(with_keys(std::move(recording), telling_keys(random)), keys);
    recording.set_channel(std::string("bed_") + kSecret, recording.channels.front().signal);
    study.trials.push_back({.id = new_uuid(), .recording = recording});
  };
  add(Blow{4.6}.as_flow(100), {{"overrule", fmt::format("1=rejected:seen by {}", kSecret)}});
  for (int count = 0; count < 3; ++count) add(Blow{4 + 0.001 * (random() % 200)}.as_flow(100), {});
  add(Blow{4.3}.as_flow(100), {{"phase", "post"}});
  add(Dilution().recording(), {{"test", "helium"},
                               {"dry_seal", random() % 2 == 0 ? "yes" : "no"},
                               {"helium_uptake", random() % 2 == 0 ? "yes" : "no"}});

  const StoredStudy copy = anonymous_copy(study, {"S1", std::chrono::days(400)});
  CHECK_THAT(all_words_of(copy), !Contains(kSecret) && !Contains("birth_year") &&
                                     !Contains("1950-03-") && !Contains("2024-05-"));
  const Study named = analyse_stored(study);
  const Study anonymous = analyse_stored(copy);
  REQUIRE(anonymous.sections.size() == named.sections.size());
  for (std::size_t k = 0; k < named.sections.size(); ++k) {
    const TestResult& own = named.sections[k].result;
    const TestResult& theirs = anonymous.sections[k].result;
    CHECK(theirs.grades == own.grades);
    CHECK(std::ranges::equal(theirs.values, own.values));
  }
}

}  // namespace pftlab::testing
