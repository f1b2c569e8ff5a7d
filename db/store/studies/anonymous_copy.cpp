#include "db/store/studies/anonymous_copy.hpp"

#include <algorithm>
#include <cmath>

#include "daq/recording/formats/column_names.hpp"
#include "models/study/stage_facts.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

constexpr const char* kWithheld = "withheld";

/// Of `TRIAL[.INDEX]=STATUS:REASON`.
std::string without_reason(const std::string& overrule) {
  return overrule.substr(0, overrule.find(':')) + ":reason withheld";
}

class Veil {
 public:
  /// What may stand for its value. Empty if nothing may.
  std::string over(const Key& key) {
    const FactInfo* declared = find_fact(key.name);
    if (declared == nullptr || declared->use == Use::identifies || key.value.empty()) return {};
    if (declared->identifies()) return stand_in(*declared, key);
    try {
      Facts().check(key);
      if (declared->kind == FactInfo::Kind::numbers) Facts{{key}}.numbers({key.name, ""});
    } catch (const InputError&) {
      return {};  // It is not what its declaration says, and so could be anything.
    }
    return key.value;
  }

  void draw_over(std::vector<Key>& keys) {
    for (Key& key : keys) key.value = over(key);
    std::erase_if(keys, [](const Key& key) { return key.value.empty(); });
  }

 private:
  std::string stand_in(const FactInfo& declared, const Key& key) {
    const auto is = [&](const FactInfo& one) { return &declared == &one; };
    if (is(fact::kOverrule)) {
      std::vector<std::string> overrules = split(key.value, "|");
      std::ranges::transform(overrules, overrules.begin(), without_reason);
      return joined(overrules, "|");
    }
    if (is(fact::kSmoking)) return never_smoked(key.value) ? "never" : "";
    if (is(fact::kPosture)) {
      const std::string posture = posture_of({{key}});
      return posture.empty() ? "upright" : posture == kSupine ? posture : numbered(posture);
    }
    if (is(fact::kStage))
      return Stage{.name = key.value}.minutes() ? key.value : numbered(key.value);
    // The words of the standards are no one's own.
    const auto is_among = [&](std::string_view words) {
      return std::ranges::count(split(words, " "), case_folded(key.value)) > 0;
    };
    if (is_among(declared.words)) return key.value;
    return is(fact::kAgent) || is(fact::kDosingAgent) ? numbered(key.value) : kWithheld;
  }

  /// A lab's own words for stages become numbers, which still tell the stages apart.
  std::string numbered(const std::string& words) {
    add_once(own_words_, folded(words));
    return fmt::format("number {}",
                       std::ranges::find(own_words_, folded(words)) - own_words_.begin() + 1);
  }

  std::vector<std::string> own_words_;
};

}  // namespace

Pseudonym Pseudonym::of(Database& database, const std::string& patient_key) {
  constexpr unsigned kSpanOfShifts_d = 3650;
  const unsigned long draw =
      std::stoul(database.key().signature({"shift", patient_key}).substr(0, 8), nullptr, 16);
  return {"S" + database.key().signature({"pseudonym", patient_key}).substr(0, 12),
          std::chrono::days(366 + draw % kSpanOfShifts_d)};
}

StoredStudy anonymous_copy(const StoredStudy& study, const Pseudonym& pseudonym) {
  Facts facts{study.facts};
  if (const auto tested = facts.date(fact::kTestDate); tested && !study.patient.birth_date.empty())
    facts.set(fact::kAge,
              std::floor(10 * age_between(parse_date(study.patient.birth_date), *tested)) / 10);
  const std::string id = new_uuid();
  StoredStudy copy{
      id,
      0,
      std::min(study.state, StudyState::awaiting_reading),
      1,
      {"anonymous-" + pseudonym.code, "Anonymous", "", study.patient.sex, study.patient.group},
      {},
      facts.keys,
      "",
      study.trials};
  Veil veil;
  veil.draw_over(copy.facts);
  if (const auto tested = facts.date(fact::kTestDate))
    copy.facts.push_back(
        fact::kTestDate(to_string(Date(std::chrono::sys_days(*tested) - pseudonym.shift))));
  // Without its date, an earlier visit that was typed would pass for today's.
  std::erase_if(copy.trials, [](const StoredTrial& trial) {
    return trial.recording.has(kTypedChannel) && trial.recording.text(fact::kVisitDate);
  });
  for (StoredTrial& trial : copy.trials) {
    trial.id = new_uuid();
    trial.stamp = {};
    trial.recording.start_s = 0;  // Some devices count from 1970.
    veil.draw_over(trial.recording.keys);
    std::erase_if(trial.recording.channels,
                  [](const Channel& channel) { return !is_declared_channel(channel.name); });
    for (std::string& text : trial.overrules) {
      const auto edit = edit_in(text);
      text = edit ? edit_text({edit->name, veil.over(*edit)}) : without_reason(text);
    }
  }
  return copy;
}

}  // namespace pftlab
