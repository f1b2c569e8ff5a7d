#include "models/study/questions.hpp"

#include <array>

#include "models/words/text.hpp"

namespace pftlab {
namespace {

constexpr std::string_view kNone = "none";

constexpr auto kContraindications = std::to_array<Precondition>({
    {"heart-attack", "Heart attack in the last week"},
    {"unstable-heart", "Unstable heart, rhythm or blood pressure"},
    {"embolism", "Pulmonary embolism, or uncontrolled pulmonary hypertension"},
    {"fainting", "Has fainted on coughing or forced breathing"},
    {"brain", "Cerebral aneurysm, concussion, or brain surgery in the last 4 weeks"},
    {"eye-or-ear", "Eye, sinus or ear surgery, or an ear infection, in the last week"},
    {"chest-or-abdomen", "Pneumothorax, or chest or abdominal surgery in the last 4 weeks"},
    {"late-pregnancy", "Late pregnancy"},
    {"transmissible", "A transmissible infection, coughing of blood, or mouth lesions"},
});
constexpr auto kShortfalls = std::to_array<Precondition>({
    {"no-rest", "Under 15 min of rest"},
    {"smoked", "Smoked in the last hour"},
    {"meal", "Has just had a meal"},
    {"recent-infection", "Airway infection in the last 6 weeks"},
});

/// Version 0.1 stored the words in place of the id.
const Precondition* precondition_named(std::string_view name) {
  for (const auto list : {contraindications(), shortfalls()}) {
    for (const Precondition& one : list) {
      if (same_name(one.id, name) || one.words == name) return &one;
    }
  }
  return nullptr;
}

}  // namespace

std::span<const Precondition> contraindications() { return kContraindications; }
std::span<const Precondition> shortfalls() { return kShortfalls; }

Answers Answers::in(std::string_view text) {
  const std::size_t bar = text.find('|');
  Answers answers{!trimmed(text).empty()};
  for (const std::string& name : split(text.substr(0, bar), ";")) {
    const Precondition* known = precondition_named(name);
    if (!same_name(name, kNone)) answers.applying.emplace_back(known == nullptr ? name : known->id);
  }
  if (bar != std::string_view::npos) answers.agreed_by = trimmed(text.substr(bar + 1));
  return answers;
}

std::string Answers::text() const {
  if (applying.empty()) return were_given ? std::string(kNone) : "";
  return std::string(trimmed(joined(applying, "; ") + (agreed_by ? " | " + *agreed_by : "")));
}

Phrase Answers::words() const {
  std::vector<Phrase> parts;
  for (const std::string& name : applying) {
    const Precondition* known = precondition_named(name);
    parts.push_back(known == nullptr ? Phrase::verbatim(name) : known->words);
  }
  if (parts.empty()) return were_given ? "none" : "";
  return agreed_by.value_or("").empty()
             ? in_turn(parts, "; ")
             : phrase("{} (agreed by {})", in_turn(parts, "; "), *agreed_by);
}

}  // namespace pftlab
