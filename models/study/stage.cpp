#include "models/study/stage.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <tuple>

#include "models/study/facts.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

Phrase dose_words(double dose_ug) {
  return dose_ug >= 5000 ? phrase("{:g} mg", dose_ug / 1000) : phrase("{:g} µg", dose_ug);
}

}  // namespace

std::string_view to_string(Phase phase) {
  static const std::vector<std::string> words = split(fact::kPhase.words, " ");
  return words.at(static_cast<std::size_t>(phase));
}

std::string Stage::id() const {
  std::vector<std::string> parts{phase == Phase::pre ? "" : std::string(to_string(phase)), agent,
                                 dose_ug ? fmt::format("{:g}", *dose_ug)
                                 : concentration_mg_mL
                                     ? fmt::format("{:g} mg mL", *concentration_mg_mL)
                                     : "",
                                 posture, name};
  std::erase(parts, "");
  return parts.empty() ? "pre" : joined(split(joined(parts, " "), " "), "-");
}

Phrase Stage::title() const {
  const Phrase given = agent.empty() ? Phrase("the dose")
                       : std::ranges::count(split(fact::kAgent.words, " "), agent) > 0
                           ? Phrase(agent)
                           : Phrase::verbatim(agent);
  const Phrase state = phase == Phase::pre    ? Phrase()
                       : phase == Phase::post ? Phrase("after bronchodilator")
                       : dose_ug == 0.0       ? Phrase("after the diluent")
                       : dose_ug              ? phrase("after {} {}", given, dose_words(*dose_ug))
                       : concentration_mg_mL
                           ? phrase("after {} {:g} mg/mL", given, *concentration_mg_mL)
                           : phrase("after {}", given);
  return in_turn(
      {state, supine() ? "lying down" : Phrase::verbatim(posture), Phrase::verbatim(name)}, ", ");
}

Phrase Stage::heading() const {
  if (!name.empty()) return Phrase::verbatim(name);
  if (dose_ug) return *dose_ug == 0 ? Phrase("Diluent") : dose_words(*dose_ug);
  if (concentration_mg_mL) return phrase("{:g} mg/mL", *concentration_mg_mL);
  if (!posture.empty() && !supine()) return Phrase::verbatim(posture).capitalised();
  return supine() ? "Lying" : phase == Phase::pre ? "Before" : "After";
}

std::optional<double> Stage::minutes() const {
  constexpr auto kUnits =
      std::to_array<std::pair<std::string_view, double>>({{"s sec seconds", 1.0 / 60},
                                                          {"m min mins minute minutes", 1},
                                                          {"h hr hrs hour hours", 60},
                                                          {"d day days", 1440}});
  const std::size_t end = std::min(name.find_first_not_of("+0123456789.,"), name.size());
  const auto number = parse_number(name.substr(0, end));
  for (const auto& [words, in_minutes] : kUnits) {
    if (number && std::ranges::count(split(words, " "), folded(name.substr(end))) > 0)
      return *number * in_minutes;
  }
  return std::nullopt;
}

bool Stage::comes_before(const Stage& other) const {
  const auto rank = [](const Stage& stage) {
    return std::tuple(std::array{0, 2, 1}.at(static_cast<std::size_t>(stage.phase)), stage.agent,
                      stage.dose_ug.value_or(stage.concentration_mg_mL.value_or(-1)), stage.posture,
                      !stage.name.empty(), stage.minutes().value_or(HUGE_VAL));
  };
  return rank(*this) < rank(other);
}

Phrase in_stage(const Phrase& what, const Stage& stage) {
  return in_turn({what, stage.title()}, ", ");
}

Phrase first_heading(const Stage& stage, const Stage& later) {
  return !later.posture.empty() && stage == Stage() ? "Upright" : stage.heading();
}

MainStages main_stages(std::span<const Stage> stages) {
  MainStages main;
  for (const Stage& stage : stages) {
    if (!main.before && (stage.phase == Phase::pre || stage.dose_ug == 0.0)) main.before = stage;
    if (!main.after && stage.phase == Phase::post &&
        (!main.before || main.before->posture == stage.posture))
      main.after = stage;
  }
  return main;
}

}  // namespace pftlab
